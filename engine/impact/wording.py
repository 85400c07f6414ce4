"""Hold the changes of wording to the decisions that were found to differ, and mark each clause by the result."""

from dataclasses import replace
from functools import partial

from inforce.base.diagnostics import InforceError
from inforce.engine.concordance.acknowledged import with_own_reasons, with_reasons
from inforce.engine.concordance.amendments import Amendment, amendments
from inforce.engine.concordance.passages import Reader
from inforce.engine.concordance.rewording import reworded
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook

from .findings import Findings, strongest
from .version_pair import PinnedVersion


def hold_wording(old: PinnedVersion, new: PinnedVersion, findings: Findings) -> None:
    """It comes last, since it reads the marks that the logic has earned."""
    readers = Reader(findings.programs[0]), Reader(findings.programs[1])
    written = amendments(readers)
    found = [weighed for each in written if (weighed := _weighed(each, findings))]
    steps = partial(_step, old.book), partial(_step, new.book)
    findings.amendments = with_reasons(found, (old.version, new.version), steps)
    findings.reworded = reworded(readers, findings.amendments)
    for each in findings.amendments:
        for marks, citation in zip(findings.marks, each.citations, strict=True):
            if citation:
                marks[citation] = strongest(each.effect or "not_encoded", marks.get(citation))


def _weighed(amendment: Amendment, findings: Findings) -> Amendment | None:
    if amendment.state != "followed":
        return amendment
    marks = {findings.marks[side].get(clause) for side, own in enumerate(amendment.carried_by) for clause in own}
    at_margin = any("" in each for each in amendment.carried_by)
    declared = amendment.declared
    for each in findings.differences:
        if declared.intersection(each.names) or (at_margin and each.kind == "admission" and not any(each.clauses)):
            marks.add("changes_decisions")
        elif (declared or at_margin or each.kind == "other") and not any(each.clauses):
            marks.add("not_proved" if _may_bear(amendment, each.names, findings) else None)
    if (declared or at_margin) and any(not any(each.clauses) for each in findings.undecided):
        marks.add("not_proved")
    # A calendar has no difference of its own: it shows in the rules that count days on it.
    if any(declared.intersection(each.calendars) for each in findings.programs):
        marks.add("changes_decisions" if findings.differences else "not_proved" if findings.undecided else None)
    if "changes_decisions" in marks:
        return replace(amendment, effect="changes_decisions")
    return replace(amendment, effect="not_proved") if "not_proved" in marks else amendment.without_effect()


def _may_bear(amendment: Amendment, names: list[str], findings: Findings) -> bool:
    """Whether a difference that cites no clause lies in something that rests on what the amendment declares."""
    variables = [each.variables[name] for each in findings.programs for name in names if name in each.variables]
    under = {fact for each in variables for fact in (*each.facts, each.name.partition(".")[0])}
    return not variables or not amendment.declared.isdisjoint(under)


def _step(book: Rulebook, version: Version) -> list[Amendment]:
    """A version on the way that has errors gives no reasons, and does not stop the comparison of two that have none."""
    assert version.base
    try:
        programs = book.program(version.base), book.program(version)
    except InforceError:
        return []
    return with_own_reasons(amendments((Reader(programs[0]), Reader(programs[1]))), version)
