"""Warn of rows that plainly belong together, and are each decided alone."""

from collections.abc import Iterable, Iterator, Sequence

from inforce.base.diagnostics import quoted
from inforce.base.text import LANGS
from inforce.engine.messages import say
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.program import Variable
from inforce.engine.replay.account import ReadingNote

from .members import Asked, Member

ROWS_EXAMINED = 5_000
_SHORTEST_WORD = 4


def ungrouped(members: Iterable[Member]) -> Iterator[ReadingNote]:
    by_decision: dict[tuple[str, str], list[Member]] = {}
    for member in members:
        if asked := member.asked:
            by_decision.setdefault((asked.event.rulebook.name, asked.event.decision), []).append(member)
    for own in by_decision.values():
        asked = own[0].asked
        assert asked
        yield from _items_as_events(own[0], asked)
        if fact := asked.group_list:
            alone = [each for each in own if fact.name not in each.record]
            yield from _of_one_day(alone, fact) if fact.grouped_given else _of_one_name(alone, fact, asked)


def _warning(kind: str, **words: object) -> ReadingNote:
    return ReadingNote(kind, say(kind, **words), hint=say.hint(kind, **words))


def _items_as_events(member: Member, asked: Asked) -> Iterator[ReadingNote]:
    """The file has a column for each field that one of the decision's lists needs, as a tape has."""
    columns = {matching_key(each.key or each.heading) for each in member.row[1].columns}
    for fact in asked.program.facts_of(asked.question):
        needed = [name for name, each in fact.fields.items() if not (each.default or each.optional)]
        if (
            needed
            and not (fact.optional or fact.name in member.record)
            and columns.issuperset(map(matching_key, needed))
        ):
            yield _warning("rows_are_items", label=fact.label, list=fact.name)
            return


def _of_one_day(members: Sequence[Member], fact: Variable) -> Iterator[ReadingNote]:
    """Rows that agree in what kind of thing they are about, and differ in which one."""
    kinds = [name for name, each in fact.fields.items() if each.type.kind == "one of" and not each.optional]
    names = [name for name, each in fact.fields.items() if each.type.kind in ("date", "month", "text")]
    named = [each for each in members if any(each.name(name) for name in names)]
    if pair := _alike(named, kinds, differing=names):
        yield _warning("ungrouped_day", **pair, label=fact.label, name=quoted(fact.grouped_given))


def _of_one_name(members: Sequence[Member], fact: Variable, asked: Asked) -> Iterator[ReadingNote]:
    """A column that the list's label speaks of is the one. Failing that, any that holds names and repeats one."""
    headings = list(dict.fromkeys(heading for member in members for heading in member.carried_columns()))
    label = {word for lang in LANGS for word in matching_key(fact.label[lang]).split() if len(word) >= _SHORTEST_WORD}
    label -= set(matching_key(fact.name).split())
    spoken_of = [each for each in headings if label.intersection(matching_key(each).split())]
    others = [each for each in headings if matching_key(each).replace(" ", "_") not in asked.program.variables]
    for heading in spoken_of or others:
        if pair := _alike([each for each in members if each.name(heading)], [heading]):
            words = {"name": quoted(heading), "heading": heading, "label": fact.label}
            yield _warning("ungrouped_name", **pair, **words)
            return


def _alike(members: Sequence[Member], columns: Sequence[str], differing: Sequence[str] = ()) -> dict[str, int] | None:
    """The lines of the first two rows of one day that agree in some columns."""
    seen: dict[tuple[object, ...], Member] = {}
    for member in members:
        assert member.asked
        first = seen.setdefault((member.asked.event.date, *map(member.name, columns)), member)
        if first is not member and (not differing or any(first.name(each) != member.name(each) for each in differing)):
            return {"first": first.line, "second": member.line}
    return None
