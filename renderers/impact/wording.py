"""What the report says of wording that changes where no decision shows it."""

from collections.abc import Callable
from typing import Any

from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.concordance.amendments import Amendment
from inforce.engine.concordance.counterparts import Citations
from inforce.engine.concordance.unfollowed import by_clause, described
from inforce.engine.impact.findings import Findings

from .messages import say
from .model import ReportLine, Section

_GROUPS: dict[str, Callable[[Amendment], bool]] = {
    "unfollowed": lambda each: each.is_fault,
    "acknowledged": lambda each: bool(each.reasons),
    "not_encoded": lambda each: each.state == "no_logic",
}
_MOST_NAMED = 12


def summary(of_decisions: Text, findings: Findings, names: tuple[str, str]) -> Text:
    """Where the decisions are alike, the wording comes first, and the proof does not open with "no change"."""
    groups = {name: [_cited(own[0].citations, findings) for own in _clauses(findings, name)] for name in _GROUPS}
    sentences = [say(f"wording_{name}", clauses=listing(clauses)) for name, clauses in groups.items() if clauses]
    sentences += _reworded_sentences(findings, _MOST_NAMED)
    if not sentences:
        return of_decisions
    if findings.differences or findings.undecided:
        return joined([of_decisions, *sentences], " ")
    key = "wording_same_logic" if groups["unfollowed"] else "wording_proved_otherwise"
    return joined([*sentences, say(key, old=names[0], new=names[1])], " ")


def sections(findings: Findings, lang: Lang) -> list[Section]:
    lines = [_message(name, own, findings)[lang] for name in _GROUPS for own in _clauses(findings, name)]
    points = (ReportLine.of("point", each) for each in lines)
    found = [Section(say("wording_heading")[lang], 1, (say("wording_intro")[lang], *points))] if lines else []
    # The summary, which opens the report, names them all unless they are many.
    if (every := _reworded_sentences(findings)) != _reworded_sentences(findings, _MOST_NAMED):
        found.append(Section(say("wording_reworded_heading")[lang], 1, tuple(each[lang] for each in every)))
    return found


def as_data(findings: Findings, lang: Lang) -> list[dict[str, Any]]:
    return [
        {
            "status": name,
            "clause": own[0].citation,
            "old_clause": own[0].citations[0],
            "new_clause": own[0].citations[1],
            "changes": [{"kind": e.kind, "old": e.old[lang] or None, "new": e.new[lang] or None} for e in own],
            "reason": _reasons(own)[lang] or None,
            "message": _message(name, own, findings)[lang],
        }
        for name in _GROUPS
        for own in _clauses(findings, name)
    ]


def reworded_as_data(findings: Findings) -> list[dict[str, Any]]:
    return [
        {"clause": new or old, "old_clause": old, "new_clause": new, "impact": findings.mark(old, new)}
        for old, new in _reworded(findings)
    ]


def _reworded(findings: Findings) -> list[Citations]:
    """Less those that the reader is already sent to, for a change of substance."""
    named = {own[0].citations for name in ("unfollowed", "not_encoded") for own in _clauses(findings, name)}
    return [each for each in findings.reworded if each not in named]


def _reworded_sentences(findings: Findings, most: int | None = None) -> list[Text]:
    groups: dict[str, list[Text]] = {"wording_reworded": [], "wording_reworded_with_logic": []}
    for each in _reworded(findings):
        with_logic = findings.mark(*each) in ("changes_decisions", "not_proved")
        groups["wording_reworded_with_logic" if with_logic else "wording_reworded"].append(_cited(each, findings))
    for clauses in groups.values():
        if most and len(clauses) > most + 1:
            clauses[most:] = [say("wording_more_clauses", count=len(clauses) - most)]
    return [say(key, clauses=listing(clauses)) for key, clauses in groups.items() if clauses]


def _clauses(findings: Findings, group: str) -> list[list[Amendment]]:
    return by_clause(filter(_GROUPS[group], findings.amendments))


def _cited(citations: Citations, findings: Findings, numbered: str = "wording_numbered") -> Text:
    citation = citations[1] or citations[0] or ""
    clause = findings.programs[citations[1] is not None].version.cite(citation)
    # A bare number reads as a count, and a clause that is gone may have left its number to another.
    clause = say(numbered, clause=clause) if citation.isdigit() else clause
    reused = citations[1] is None and citation in findings.programs[1].version.clauses
    return say("wording_former", clause=clause) if reused else clause


def _reasons(amendments: list[Amendment]) -> Text:
    return joined(list(dict.fromkeys(reason for each in amendments for reason in each.reasons)), " ")


def _message(group: str, amendments: list[Amendment], findings: Findings) -> Text:
    clause, changes = _cited(amendments[0].citations, findings, "wording_numbered_item"), described(amendments)
    return say(f"wording_item_{group}", clause=clause, changes=changes, reason=_reasons(amendments))
