"""What each column of a list's table holds: a field, something that says which event a row is of, or nothing."""

import contextlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import LANGS, listing
from inforce.engine.model.event_values import read_value
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.readers.events.clues import hidden_values
from inforce.readers.events.currencies import currency_subject
from inforce.readers.events.names import Mappings, comparable, general_names
from inforce.readers.events.tidying import Conventions, tidier

from .messages import say

_TIMESTAMPS = ("timestamp", "time stamp", "datetime", "date time", "horodatage", "date heure", "date et heure")
_SAMPLES, _RENAMES_SHOWN = 500, 4
_LINKING = frozenset(("of", "the", "de", "d", "du", "l", "la", "transaction"))
_IDENTIFYING = frozenset(("id", "identifier", "identifiant", "no", "n", "num", "number", "numero", "ref", "reference"))


@dataclass(frozen=True, slots=True)
class ListShape:
    """What the columns of a list's table may hold."""

    fact: Variable
    naming: Mapping[str, Variable | None]
    """The event's facts that say which one a row is of, and with None, the other columns grouped by."""

    def variable(self, target: str) -> Variable | None:
        return self.fact.fields.get(target) or self.naming.get(target)

    @property
    def needed(self) -> list[str]:
        """The fields that a table must have a column for."""
        return [name for name, each in self.fact.fields.items() if not (each.default or each.optional)]

    def named(self, text: str) -> str | None:
        """A field wins over a fact of the event. “Trade price” is the price, in a list of trades."""
        written = comparable(text)
        first, _, rest = written.partition(" ")
        lists = (self.fact.name, self.fact.label.en, self.fact.label.fr)
        names = {written, rest} if any(comparable(each) in (first, f"{first}s") for each in lists) else {written}
        variables = (*self.fact.fields.items(), *self.naming.items())
        return next((key for key, each in variables if names & _names(key, each)), None)

    def own_words(self, heading: str) -> set[str]:
        """Those that do more than name the list: `type`, in “Type of trade”."""
        lists = {comparable(each) for each in (self.fact.name, self.fact.label.en, self.fact.label.fr)}
        return {word for word in comparable(heading).split() if not {word, f"{word}s"} & lists} - _LINKING

    def identifies(self, heading: str) -> bool:
        """“Trade ID” does, in a list of trades. “Order ID” does not, since an order may be filled in equal parts."""
        words = self.own_words(heading)
        return len(words) == 1 and words <= _IDENTIFYING and comparable(heading) not in ("n", "no", "num", "number")


def _names(key: str, variable: Variable | None) -> set[str]:
    labels = [variable.label[lang] for lang in LANGS] if variable else []
    general = [name for name, each in general_names().items() if each == key == EVENT_DATE]
    return set(map(comparable, (key, *labels, *general)))


def split_maps(maps: Sequence[str], lists: Iterable[str]) -> tuple[list[str], dict[str, list[str]]]:
    """Those for any file, and those for one list: `trades.Qty=quantity`, or `Qty=trades.quantity`."""
    general, own = [], {name: list[str]() for name in lists}
    for each in maps:
        source, _, target = each.rpartition("=")
        (before, dot, column), (holder, _, field) = source.partition("."), target.strip().partition(".")
        if dot and before.strip() in own:
            own[before.strip()].append(f"{column}={target}")
        elif field and holder in own:
            own[holder].append(f"{source}={field}")
        else:
            general.append(each)
    return general, own


def targets_of(header: Sequence[str], shape: ListShape, own: Mappings, general: Mappings) -> list[str | None]:
    """For each column, a field or a key; empty if it is set aside on purpose; or None."""
    found: list[str | None] = []
    for heading in header:
        target, is_own = own.target(heading), True
        if target is None and shape.named(heading) not in shape.fact.fields:
            target, is_own = general.target(heading), False
        if is_own and target and not shape.named(target):
            options = say("list_fields_are", names=listing([*shape.fact.fields, *shape.naming], "or"))
            hint = nearest(target, shape.fact.fields) or options
            raise say.error("no_such_field", hint=hint, name=quoted(target), list=shape.fact.name)
        found.append(target and shape.named(target))
    mapped = set(found)
    for at, heading in enumerate(header):
        if found[at] is None and (key := shape.named(heading)):
            found[at] = "" if key in mapped else key
    times = [name for name, each in shape.fact.fields.items() if each.type.kind == "time" and name not in found]
    stamps = [at for at, heading in enumerate(header) if found[at] is None and comparable(heading) in _TIMESTAMPS]
    if len(times) == len(stamps) == 1:
        found[stamps[0]] = times[0]
    return found


def check_columns(
    header: Sequence[str],
    targets: Sequence[str | None],
    shape: ListShape,
    texts: Callable[[int], Sequence[str]],
    file: str,
) -> None:
    """Refuses a table that lacks a field, or that would be read without a column that plainly matters.

    `texts` gives a column's distinct cells.
    """
    fields = shape.fact.fields
    refusal = partial(say.error, file=file, list=shape.fact.name)
    for at, key in enumerate(targets):
        if key and (first := targets.index(key)) < at:
            heading = header[at]
            raise refusal(
                "two_list_columns", first=quoted(header[first]), second=quoted(heading), heading=heading, key=key
            )
    absent = [key for key in (*fields, *shape.naming) if key not in targets]
    for at, heading in enumerate(header):
        if targets[at] is None and heading:
            cells = texts(at)
            for key in (key for key in absent if key in fields and key not in shape.needed):
                if renames := hidden_values(heading, cells, key, fields[key]):
                    maps = _maps(f"{shape.fact.name}.{heading}", key, renames)
                    cell = quoted(next(iter(renames)))
                    raise refusal(
                        "list_column_hides", name=quoted(heading), heading=heading, key=key, cell=cell, maps=maps
                    )
            samples = cells[:: len(cells) // _SAMPLES + 1]
            if key := next((key for key in absent if _seems_to_hold(heading, samples, key, shape)), None):
                raise refusal("list_column_unclear", name=quoted(heading), heading=heading, key=key)
            if currency_subject(heading) is not None and any(each.type.kind == "money" for each in fields.values()):
                raise refusal("list_currency_column", name=quoted(heading), heading=heading)
    for key in (key for key in shape.needed if key in absent):
        names = listing(map(quoted, filter(None, header)))
        raise refusal("list_lacks_column", label=fields[key].label, key=key, names=names)


def _maps(column: str, key: str, renames: Mapping[str, str]) -> str:
    pairs = [f"{column}:{cell}={value}" for cell, value in renames.items() if comparable(cell) != comparable(value)]
    return " ".join(f'--map "{each}"' for each in (f"{column}={key}", *pairs[:_RENAMES_SHOWN]))


def _seems_to_hold(heading: str, cells: Sequence[object], key: str, shape: ListShape) -> bool:
    """Its heading is a slip away from the name, or its cells are several months, days or choices of that kind."""
    from rapidfuzz.distance import DamerauLevenshtein

    name, variable = comparable(key), shape.variable(key)
    slips = 0 if len(name) < 4 else 1 if len(name) < 8 else 2
    if DamerauLevenshtein.distance(comparable(heading), name, score_cutoff=slips) <= slips:
        return True
    has_default = key in shape.fact.fields and key not in shape.needed
    if has_default and len(cells) > 1 and shape.own_words(heading) in [{each} for each in _names(key, variable)]:
        return True
    if variable is None or variable.type.kind not in ("month", "one of"):
        return False
    texts = {cell.strip() for cell in cells if isinstance(cell, str)} - {""}
    # A date or a figure can be read as a month too.
    if variable.type.kind == "month" and any(text.isdigit() or sum(map(str.isdigit, text)) > 6 for text in texts):
        return False
    with contextlib.suppress(InforceError):
        return len({read_value(tidier(variable, Conventions())(text), variable, None) for text in texts}) > 1
    return False
