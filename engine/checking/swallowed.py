"""Of the lines of wording that read as statements, those that speak of what the version declares."""

from collections.abc import Iterator

from inforce.base.diagnostics import Problem, Span
from inforce.engine.model.program import Program
from inforce.engine.model.version import Version
from inforce.grammar import syntax
from inforce.grammar.parsing.swallowed import as_error
from inforce.grammar.syntax import Swallowed

_IN_NO_DECISION = ("wording", "acknowledgement", "example", "under", "after", "formerly")


def swallowed_statements(program: Program) -> Iterator[tuple[Problem, set[str] | None]]:
    """One error for each wording, with the facts and terms that it bears on, or None if it may bear on any."""
    version = program.version
    names = {*program.variables, *version.clauses, *program.notes, *(name for _, name in version.declarations)}
    names.update(word for each in program.variables.values() for word in (*each.type.options, *each.fields))
    by_wording: dict[Span, list[Swallowed]] = {}
    for each in (each for written in version.lineage() for each in written.module.swallowed):
        if names.issuperset(each.needs) and _is_for_a_term(each, program) and _still_stands(each, version):
            by_wording.setdefault(each.wording, []).append(each)
    for found in by_wording.values():
        yield as_error(found[0]), _borne_on(found, version)


def _is_for_a_term(swallowed: Swallowed, program: Program) -> bool:
    """A name with an underscore that is not declared may be a term's, misspelt."""
    variable = program.variables.get(swallowed.term)
    return variable.role == "term" if variable else not swallowed.term or "_" in swallowed.term


def _still_stands(swallowed: Swallowed, version: Version) -> bool:
    """An amendment may have replaced the clause or the declaration that holds it."""
    clauses = version.clauses.values()
    standing = [each.name.span for each in version.declarations.values()] + [each.span for each in version.gates]
    standing += [each.citation.span for each in clauses] + [w.span for each in clauses for w in each.wording.values()]
    reworded = any(
        wording.span == swallowed.wording and all(now.wording.get(lang, wording).span != wording.span for now in same)
        for written in version.lineage()
        for clause in written.module.clauses
        if (same := [each for each in clauses if each.citation.text == clause.citation.text])
        for lang, wording in clause.wording.items()
    )
    is_own = swallowed.span.source in version.sources
    return is_own or (not reworded and any(swallowed.within.holds(each) for each in standing))


def _borne_on(found: list[Swallowed], version: Version) -> set[str] | None:
    declared = version.declared(syntax.Variable)
    terms = {each.term for each in found if each.term}
    holders = {name for name, each in declared.items() if found[0].within.holds(each.name.span)}
    others = {each.kind for each in found} - {"rule", *_IN_NO_DECISION}
    if terms:
        others -= {"when", "despite", "subject_to", "see"}
    if others & {"field", "option", "series_on", "series_as_of", "left_to"} and holders:
        return terms | holders
    return None if others else terms
