"""A decision's facts as the fields of a form, and a form's fields as an event."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from urllib.parse import urlencode

from inforce.base.diagnostics import Problem
from inforce.base.text import Lang, listing
from inforce.listing import Rulebook
from inforce.partial_events import PartialEvent, Program, Variable, option_meant, serves_an_exception

from .messages import say
from .pages import url

_MOST_MARKED = 4
"""Needed facts are marked only once there are this few."""
_CELL = re.compile(r"(\w+)\.([0-9]{1,5})\.(\w+)")
_SHARED_NAME = "lang"
"""A fact may bear the name of the workbench's own parameter; its field then takes a prefix."""
_PREFIX = "fact-"


@dataclass(slots=True)
class Field:
    name: str
    label: str
    kind: str
    value: str = ""
    options: dict[str, str] = field(default_factory=dict)
    default: str = ""
    help: str = ""
    format: str = ""
    group: str = "main"
    """`main`, or for what is rarely given, `other` or `exception`."""
    state: str = ""
    """`needed`, `open` for a choice, `assumed`, or nothing."""
    shown: bool = True
    problems: list[Problem] = field(default_factory=list)
    rows: list[list["Field"]] = field(default_factory=list)


class FormValues:
    """What a form sent. A list's cell is named `list.row.field`."""

    def __init__(self, sent: Iterable[tuple[str, str]]) -> None:
        self.values: dict[str, str] = {}
        self.lists: dict[str, dict[int, dict[str, str]]] = {}
        for name, value in sent:
            if name == _SHARED_NAME or not value.strip():
                continue
            if cell := _CELL.fullmatch(name):
                self.lists.setdefault(cell[1], {}).setdefault(int(cell[2]), {})[cell[3]] = value
            else:
                self.values[name.removeprefix(_PREFIX)] = value

    @classmethod
    def of(cls, event: Mapping[str, object]) -> "FormValues":
        def written(value: object) -> str:
            return ("yes" if value else "no") if isinstance(value, bool) else str(value)

        sent = []
        for name, value in event.items():
            if isinstance(value, list) and value:
                cells = ((row, *cell) for row, item in enumerate(value, 1) for cell in item.items())
                sent += [(f"{name}.{row}.{key}", written(cell)) for row, key, cell in cells]
            else:
                sent.append((_field_name(name), written(value)))
        return cls(sent)

    def event(self) -> dict[str, object]:
        return {**self.values, **{name: [rows[at] for at in sorted(rows)] for name, rows in self.lists.items()}}

    def address(self, book: Rulebook) -> str:
        """The address of the page that decides this event."""
        decision = self.values.get("decision") or book.latest.default_decision
        return f"{url('decide', book.name, decision)}?{urlencode(self.query(['rulebook', 'decision']))}"

    def query(self, without: Iterable[str] = ()) -> dict[str, str]:
        left_out = set(without)
        values = {_field_name(name): value for name, value in self.values.items() if name not in left_out}
        lists = {name: rows for name, rows in self.lists.items() if name not in left_out}
        return values | {
            f"{name}.{row}.{key}": cell
            for name, rows in lists.items()
            for row, cells in rows.items()
            for key, cell in cells.items()
        }


def fields(event: PartialEvent, entries: FormValues, lang: Lang) -> list[Field]:
    program, needed, assumed, found = event.facts.program, event.needed, event.assumed, []
    descriptions = event.facts.to_dict(lang)["decisions"][0]["facts"]
    for fact, described in zip(program.facts_of(event.facts.questions[0]), descriptions, strict=True):
        name = fact.name
        each = plain_field(_field_name(name), fact, entries.values.get(name, ""), lang)
        each.default = _default(fact, program, described.get("default", ""), lang)
        is_given = name in entries.values or name in entries.lists
        if fact.exception or (fact.default and serves_an_exception(fact, program)):
            each.group = "exception"
        elif fact.fields and fact.default:
            each.shown = is_given or name in assumed or needed != set()
        elif program.may_be_left_out(fact, event.facts.questions[0]):
            each.group = "main" if fact.fields else "other"
        else:
            each.shown = is_given or needed is None or name in needed
        if name in event.unreadable:
            problems = event.unreadable[name].problems
            each.problems = [problem if fact.fields else replace(problem, place=None) for problem in problems]
        elif name in (needed or ()):
            each.state = "open" if fact.left_to else "needed" if len(needed or ()) <= _MOST_MARKED else ""
        elif name in assumed:
            each.state = "assumed"
        if fact.left_to:
            each.format = say("chosen_by", who=program.authorities[fact.left_to])[lang]
        if fact.fields:
            each.rows = _rows(fact, entries.lists.get(name, {}), described["fields"], lang)
        found.append(each)
    return found


def plain_field(name: str, fact: Variable, value: str, lang: Lang) -> Field:
    type = fact.type
    options = {option: label[lang] for option, label in type.options.items()}
    if type.kind == "yes/no":
        options = {word: say(word)[lang] for word in ("yes", "no")}
    if options and value and value not in options:
        # A link may write a value in another way, or hold one that only another version knows.
        value = option_meant(fact, value) or value
        options.setdefault(value, value)
    currencies = type.currencies
    key = "format_currencies" if type.has_several_currencies else f"format_{type.kind}"
    written = ""
    if key in say.templates:
        written = say(key, currencies=listing(currencies, "or"), last=currencies[-1] if currencies else "")[lang]
    return Field(name, fact.label[lang], type.kind, value, options, "", fact.help[lang] if fact.help else "", written)


def _rows(
    fact: Variable, given: Mapping[int, Mapping[str, str]], described: list[dict[str, str]], lang: Lang
) -> list[list[Field]]:
    """Those given, and a blank one for the next."""
    return [
        [
            replace(
                plain_field(f"{fact.name}.{row}.{key}", column, given.get(row, {}).get(key, ""), lang),
                default=about.get("default", ""),
            )
            for (key, column), about in zip(fact.fields.items(), described, strict=True)
        ]
        for row in (*sorted(given), max(given, default=0) + 1)
    ]


def _default(fact: Variable, program: Program, stated: str, lang: Lang) -> str:
    """A default that depends on other facts is described by their labels."""
    names = sorted(fact.default.names()) if fact.default else []
    return say("from_facts", labels=listing(map(program.label, names)))[lang] if names else stated


def _field_name(fact: str) -> str:
    return _PREFIX + fact if fact == _SHARED_NAME else fact
