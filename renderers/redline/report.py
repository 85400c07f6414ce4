"""What every format tells its reader around the marked text: notices, a summary, and a word on each clause."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from inforce.base.text import Lang, Text
from inforce.comparison import Clause, Comparison, Departure
from inforce.comparison.blocks import block_text
from inforce.engine.model.document import Provision

from .lines import LevelClauses, level_lines
from .messages import say

KINDS = ("modified", "inserted", "deleted", "moved", "renumbered", "unchanged")
_NAME_WIDTH = 40
_MOST_NAMED = 12


Marks = Callable[[str | None, str | None], str]
"""From a clause's key in each version to `changes_decisions`, `wording_only`, `not_proved` or `not_encoded`."""


class Notice(NamedTuple):
    kind: str
    text: str
    warning: bool


class ChangeCount(NamedTuple):
    """The clauses of one kind, each with the number of its line."""

    kind: str
    clauses: list[tuple[int, Clause]]


@dataclass(frozen=True, slots=True)
class LanguageColumn:
    """One language's share of a report."""

    lang: Lang
    comparison: Comparison
    notices: list[Notice]
    tallies: list[ChangeCount]
    partly_official: bool
    arrivals: dict[int | None, int]
    """The line at which each moved clause arrived, by its place in the old document."""
    departures: dict[int | None, int]
    """Likewise, the line that it left."""
    clean: bool
    marks: Marks | None = None

    @property
    def subject(self) -> str:
        """What is shown, in a few words."""
        old, new = self.comparison.old, self.comparison.new
        return self.say("version", name=new.name) if self.clean else self.say("from_to", old=old.name, new=new.name)

    @property
    def subtitle(self) -> str:
        status = self.comparison.new.status
        return f"{self.subject}, {status}" if self.clean and status else self.subject

    def say(self, key: str, **arguments: object) -> str:
        return say(key, **arguments)[self.lang]

    def name(self, clause: Clause) -> str:
        return _name(clause, self.lang)

    def listed(self, clause: Clause) -> str:
        """Its name in the summary, after its former citation."""
        former = clause.old.citation if clause.old and clause.renumbered else ""
        return f"{former} → {self.name(clause)}" if former not in ("", clause.provision.citation) else self.name(clause)

    def verdict(self, clause: Clause) -> str:
        """What became of it, in a few words."""
        parts = [self.say(kind_of(clause))]
        if clause.moved and clause.reworded:
            parts.append(self.say("moved_and_amended"))
        if former := former_citation(clause):
            parts.append(self.say("formerly", citation=former))
        elif clause.old and clause.new and clause.old.depth != clause.new.depth:
            parts.append(self.say("level_changed"))
        return ", ".join(filter(None, [*parts, self.aside(clause)]))

    def destination(self, departure: Departure) -> str:
        clause = departure.clause
        citation = clause.provision.citation if former_citation(clause) else ""
        return self.say("moved_to", citation=citation) if citation else self.say("moved_away")

    def impact(self, clause: Clause) -> str | None:
        return _impact(clause, self.marks)

    def aside(self, clause: Clause) -> str:
        """Said of a change that needs no caution."""
        return self.say("wording_only") if self.impact(clause) == "wording_only" else ""

    def cautions(self, line: LevelClauses, clause: Clause) -> list[str]:
        keys = [f"only_{self.lang}"] if line.changed_only_in == self.lang else []
        if (mark := self.impact(clause)) and mark != "wording_only":
            keys.insert(0, mark if clause.changed else f"{mark}_unworded")
        if self.partly_official and not all(provision.official for provision in _worded(clause)):
            keys.append("mixed_clause" if _is_mixed(clause) else "restated_clause")
        return [self.say(key) for key in keys]


class RedlineReport:
    def __init__(self, comparisons: Sequence[Comparison], *, clean: bool = False, impact: Marks | None = None) -> None:
        """A clean report shows one version, which each comparison has on both sides."""
        self.clean, self._marks = clean, impact
        self.lines = level_lines(comparisons)
        self.columns = [self._column(comparison) for comparison in comparisons]

    def _column(self, comparison: Comparison) -> LanguageColumn:
        lang = comparison.new.lang
        clauses = [(line.number, entry) for line in self.lines if isinstance(entry := line.entries.get(lang), Clause)]
        tallies = [ChangeCount(kind, [pair for pair in clauses if kind_of(pair[1]) == kind]) for kind in KINDS]
        standings = {provision.official for _, clause in clauses for provision in _worded(clause)}
        notices = [Notice(kind, text[lang], warning) for kind, text, warning in self._notices(comparison, standings)]
        arrivals = {clause.old_index: number for number, clause in clauses if clause.moved}
        entries = ((line.number, line.entries.get(lang)) for line in self.lines)
        departures = {entry.clause.old_index: number for number, entry in entries if isinstance(entry, Departure)}
        return LanguageColumn(
            lang, comparison, notices, tallies, len(standings) > 1, arrivals, departures, self.clean, self._marks
        )

    def _notices(self, comparison: Comparison, standings: set[bool]) -> Iterator[tuple[str, Text, bool]]:
        for name in dict.fromkeys(side.name for side in (comparison.old, comparison.new) if not side.in_force):
            yield "proposal", say("proposal", name=name), True
        old, new = comparison.old, comparison.new
        if old.first_day and new.first_day and new.first_day < old.first_day and old.name != new.name:
            yield "backwards", say("backwards", old=old.name, new=new.name), True
        if any(map(_is_mixed, comparison.clauses)):
            yield "official_against_restated", say("official_against_restated"), True
        if False in standings:
            kind = "partly_restated" if True in standings else "restated"
            yield kind, say(f"clean_{kind}" if self.clean else kind), False
        if names := list(self._changed_in_one_language(comparison.new.lang)):
            yield "one_language", say("one_language_notice", clauses=_listed(names)), True

        if self._marks:
            marks = Counter(_impact(clause, self._marks) for clause in comparison.clauses)
            counts = {name: marks[name] for name in ("changes_decisions", "wording_only", "not_proved")}
            unencoded = [each for each in comparison.clauses if _impact(each, self._marks) == "not_encoded"]
            if names := [_name(each, comparison.new.lang) for each in unencoded]:
                yield "not_encoded", say("not_encoded_notice", count=len(names), clauses=_listed(names)), True
            yield "impact", say("impact_notice", **counts), False

    def _changed_in_one_language(self, lang: Lang) -> Iterator[str]:
        for line in self.lines:
            if line.changed_only_in:
                entry = line.entries.get(lang, line.entries[line.changed_only_in])
                yield _name(entry.clause if isinstance(entry, Departure) else entry, lang)


def _listed(names: list[str]) -> str | Text:
    listed = ", ".join(names[:_MOST_NAMED])
    return say("and_more", clauses=listed, count=len(names) - _MOST_NAMED) if len(names) > _MOST_NAMED else listed


def _impact(clause: Clause, marks: Marks | None) -> str | None:
    """A clause's logic may change while its wording does not, and that is worth a mark too."""
    mark = marks(clause.old.key if clause.old else None, clause.new.key if clause.new else None) if marks else None
    return mark if clause.changed or mark != "wording_only" else None


def kind_of(clause: Clause) -> str:
    """Each clause is counted once: as renumbered only if nothing else befell it."""
    return "renumbered" if clause.renumbered and clause.change == "unchanged" else clause.change


def former_citation(clause: Clause) -> str:
    if not (clause.renumbered and clause.old and clause.new):
        return ""
    old, new = clause.old, clause.new
    return old.citation if old.citation != new.citation else old.label if old.label != new.label else ""


def _name(clause: Clause, lang: Lang) -> str:
    """Its citation, or failing that its first words."""
    provision = clause.provision
    opening = " ".join(" ".join((provision.label, provision.heading, *map(block_text, provision.blocks[:1]))).split())
    if len(opening) > _NAME_WIDTH:
        opening = opening[:_NAME_WIDTH].rsplit(" ", 1)[0] + "…"
    return provision.citation or opening or say("unnumbered")[lang]


def _worded(clause: Clause) -> list[Provision]:
    return [side for side in (clause.old, clause.new) if side and (side.heading or side.blocks)]


def _is_mixed(clause: Clause) -> bool:
    return len({provision.official for provision in _worded(clause)}) > 1
