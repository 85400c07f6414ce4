"""What `check` finds in a version's wording: citations that lead nowhere, and English and French that disagree."""

from collections import Counter
from collections.abc import Iterator

from inforce.base.diagnostics import Problem, quoted
from inforce.base.text import LANGS, Lang
from inforce.engine.checking.acknowledgements import Fault
from inforce.engine.model.program import Program
from inforce.grammar import syntax

from .agreement import Mismatch, mismatches
from .cues import cued
from .messages import say
from .partial_changes import partial_changes
from .passages import Passage, Reader, span_within
from .places import is_in_place
from .shifts import shifts

_EXACT = ("money", "percent", "date", "time")


def faults_of_wording(reader: Reader, base: Reader | None) -> Iterator[Fault]:
    version = reader.version
    for citation, clause in version.clauses.items():
        earlier = (clause.formerly.text if clause.formerly else citation) if base else None
        earlier = next((each for each in (earlier, citation) if base and each in base.version.clauses), None)
        before = base.passages(earlier) if base and earlier else []
        written = [lang for lang in LANGS if _has_wording(clause, lang)]
        # A published text is not held word for word to a restatement, except in what a draft brings to it.
        lenient = reader.is_mixed(citation)
        drafted = version.status == "draft" and _texts(before) != _texts(reader.passages(citation))
        known = {_key(each) for passage in before for each in mismatches(passage)} if lenient else set()
        for passage in reader.passages(citation):
            yield from _dangling(passage, citation, reader, lenient and not drafted)
            for each in mismatches(passage) if len(written) != 1 else ():
                strict = not lenient or (drafted and _key(each) not in known)
                yield from _mismatch(each, passage, citation, reader, strict)
        if len(written) == 1:
            # Under a heading, a published text may hold a note of its amendments, which a restatement leaves out.
            if not (lenient and clause.heading and not drafted):
                yield from _untranslated(clause, written[0], reader)
        elif base and earlier:
            yield from _amended(clause, reader, base.version.clauses[earlier], base)
            yield from partial_changes(citation, earlier, reader, base)
            if _texts(before) != _texts(reader.passages(citation)):
                yield from _crossed(clause, earlier, reader, base)


def _crossed(clause: syntax.Clause, earlier: str, reader: Reader, base: Reader) -> Iterator[Fault]:
    """Both languages have the new figures, but each puts another in the place of the same old one."""
    citation = clause.citation.text
    if any(mismatch for each in reader.passages(citation) for mismatch in mismatches(each)):
        return
    texts = {lang: (cued(base, earlier, lang), cued(reader, citation, lang)) for lang in LANGS}
    lone = [each.cues for each in shifts(texts, {}) if len(each.cues) == 1 and all(each.figures) and is_in_place(each)]
    for old, new in (each["en"] for each in lone if "en" in each):
        for former, french in (each["fr"] for each in lone if "fr" in each):
            if old and new and former and french and old.means(former):
                span = span_within(french.written, clause.wording["fr"].span) if "fr" in clause.wording else None
                problem = say.problem(
                    "languages_differ",
                    span or clause.citation.span,
                    clause=reader.version.cite(citation),
                    english=new.written,
                    french=french.written,
                )
                yield Fault("difference", citation, (new.written, french.written), problem)


def faults_of_notes(program: Program, reader: Reader) -> Iterator[Fault]:
    """Readings, notes and the reasons of gates are not the rule, so a slip in them is only a warning."""
    version = program.version
    notes = [*version.declared(syntax.Note).values(), *(n for each in version.clauses.values() for n in each.notes)]
    texts = [(each.text, each.clause, each.name.span, quoted(each.name.text)) for each in notes]
    texts += [(each.reason, each.clause, each.span, quoted(each.span.text)) for each in program.gates if each.reason]
    for text, citation, span, name in texts:
        for english, french in mismatches(reader.passage(text, citation, span)):
            if english and french:
                subjects = english.written, french.written
                problem = say.problem("languages_differ", span, clause=name, english=subjects[0], french=subjects[1])
                yield Fault("difference", citation, subjects, problem.as_warning())


def _has_wording(clause: syntax.Clause, lang: Lang) -> bool:
    return bool(clause.tables or (lang in clause.wording and clause.wording[lang].blocks))


def _texts(passages: list[Passage]) -> list[str]:
    return [side.text for passage in passages for side in passage.values()]


def _key(mismatch: Mismatch) -> tuple[object, ...]:
    return tuple(figure and figure.senses for figure in mismatch)


def _dangling(passage: Passage, citation: str, reader: Reader, lenient: bool) -> Iterator[Fault]:
    """A citation that both languages make is reported once."""
    found = {lang: [each.figure for each in passage[lang].references if each.dangling] for lang in LANGS}
    for lang, other in (LANGS, LANGS[::-1]):
        for figure in found[lang]:
            twins = [each for each in found[other] if each.equals(figure)]
            if lang == "en" or not twins:
                span, clause = passage[lang].span_of(figure), reader.version.cite(citation)
                problem = say.problem("no_such_clause", span, clause=clause, cited=figure.written)
                doubtful = lenient and not twins
                subjects = (figure.written, *(each.written for each in twins))
                yield Fault("citation", citation, subjects, problem.as_warning() if doubtful else problem)


def _mismatch(mismatch: Mismatch, passage: Passage, citation: str, reader: Reader, strict: bool) -> Iterator[Fault]:
    english, french = mismatch
    figures = [each for each in mismatch if each]
    clause, figure = reader.version.cite(citation), figures[0]
    span = passage["en" if english else "fr"].span_of(figure)
    problem: Problem
    if english and french:
        problem = say.problem("languages_differ", span, clause=clause, english=english.written, french=french.written)
    elif strict or figure.kind in _EXACT:
        key = "only_in_english" if english else "only_in_french"
        problem = say.problem(key, span, clause=clause, figure=figure.written)
        strict = strict and figure.kind in _EXACT
    else:
        return
    subjects = tuple(each.written for each in figures)
    yield Fault("difference", citation, subjects, problem if strict else problem.as_warning())


def _untranslated(clause: syntax.Clause, lang: Lang, reader: Reader) -> Iterator[Fault]:
    """The parser warns of a `clause` that lacks a line. This is for an empty line, or a `reword`."""
    if not any(
        warning.span and warning.span.source is clause.extent.source and warning.span.start == clause.extent.start
        for each in reader.version.lineage()
        for warning in each.module.warnings
    ):
        citation = clause.citation.text
        key = "no_french" if lang == "en" else "no_english"
        problem = say.problem(key, clause.wording[lang].span, clause=reader.version.cite(citation))
        yield Fault("difference", citation, (), problem.as_warning())


def _amended(clause: syntax.Clause, reader: Reader, earlier: syntax.Clause, base: Reader) -> Iterator[Fault]:
    citation, key = clause.citation.text, earlier.citation.text
    new = {lang: reader.text(citation, lang).split() for lang in LANGS}
    old = {lang: base.text(key, lang).split() for lang in LANGS}
    changed = [lang for lang in LANGS if new[lang] != old[lang]]
    # An official text that takes the place of a restatement amends nothing, and a restatement need not follow it.
    texts = [*(each[citation] for each in reader.printed.values()), *(each[key] for each in base.printed.values())]
    comparable = reader.version.status == "draft" or len({each.official for each in texts}) == 1
    if len(changed) == 1 or (changed and not comparable):
        lang = changed[-1]
        added, removed = Counter(new[lang]) - Counter(old[lang]), Counter(old[lang]) - Counter(new[lang])
        words = tuple(word.strip('.,;:()"') or word for word in [*added, *removed] or new[lang])
        span = clause.wording[lang].span if lang in clause.wording else clause.citation.span
        problem = say.problem(
            "amended_in_english_only" if lang == "en" else "amended_in_french_only",
            span,
            clause=reader.version.cite(citation),
            base=quoted(base.version.name),
            word=words[0].replace('"', ""),
        )
        yield Fault("amendment", citation, words, problem.as_warning() if comparable else None)
