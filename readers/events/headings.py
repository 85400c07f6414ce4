"""Match a file's headings to the keys of an event."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import LANGS, listing
from inforce.engine.checking.variables import event_date
from inforce.engine.model.event_values import is_blank, matching_key, placed
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Variable
from inforce.engine.replay.rows import CellCache, InputColumn, Record, RowLayout, unchanged
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Rulebooks
from inforce.grammar import syntax

from .messages import say
from .tidying import Conventions, Peers, Tidy, alone, tidier

ANY_VALUE = "*"


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """What the user says about a file."""

    supplied: Mapping[str, object] = field(default_factory=dict)
    maps: Sequence[str] = ()
    conventions: Conventions = field(default_factory=Conventions)
    sheet: str | None = None


def comparable(heading: str) -> str:
    """The same for `Cash per share`, `cash_per_share` and `cashPerShare`."""
    return matching_key(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", heading))


class Mappings:
    """`--map "Column=fact"` renames a column, and `--map "Column:old=new"` one of its values."""

    def __init__(self, written: Sequence[str]) -> None:
        self.columns: dict[str, tuple[str, str]] = {}
        self.values: dict[str, dict[str, str]] = {}
        for each in written:
            source, equals, target = each.rpartition("=")
            if not (equals and source.strip()):
                raise say.error("bad_map", text=quoted(each))
            self.columns[_mapped_name(source)] = source.strip(), target.strip()
            column, colon, old = source.rpartition(":")
            if colon:
                self.values.setdefault(comparable(column), {})[old.strip().casefold()] = target.strip()

    def check_used(self, headings: Iterable[str], keys: Iterable[str]) -> None:
        headings = list(headings)
        present = {_mapped_name(each) for each in headings}
        renamable = {comparable(each) for each in (*headings, *keys)}
        for name, (source, _) in self.columns.items():
            if name not in present and not (":" in source and comparable(source.rpartition(":")[0]) in renamable):
                hint = nearest(source, headings) or say("columns_are", names=listing(map(quoted, headings)))
                raise say.error("no_such_column", hint=hint, name=quoted(source))


def _mapped_name(heading: str) -> str:
    """A colon and what follows it count, so that `Column:*` is not taken for `Column`."""
    name, colon, rest = heading.rpartition(":")
    return comparable(name) + colon + rest.strip().casefold() if colon else comparable(heading)


def general_names() -> dict[str, str]:
    """The keys of every event, by each of their names."""
    labels = {key: say(f"heading_{key}") for key in EVENT_KEYS}
    names = {comparable(label[lang]): key for key, label in labels.items() for lang in LANGS}
    return names | {comparable(key): key for key in EVENT_KEYS}


class Headings:
    def __init__(self, store: Rulebooks, rulebooks: Sequence[Rulebook], options: ReadOptions) -> None:
        self._store, self._rulebooks, self._conventions = store, rulebooks, options.conventions
        self._variables: CellCache[str, Variable | None] = CellCache(self._declared)
        self.mappings = Mappings(options.maps)
        self._supplied: Record = {}
        for name, value in options.supplied.items():
            key = self.key(name)
            if key is None and rulebooks and not is_blank(value):
                raise say.error("unknown_setting", hint=nearest(name, self.keys), name=quoted(name))
            try:
                self._supplied |= {} if is_blank(value) else {key or name: self._tidy(key or name, alone)(value)}
            except InforceError as error:
                raise placed(error, quoted(f"--set {name}")) from None

    @cached_property
    def _labels(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {key: set() for key in EVENT_KEYS}
        for version in (version for rulebook in self._rulebooks for version in rulebook.versions):
            for name, written in version.declared(syntax.Variable).items():
                if written.role != "term":
                    found.setdefault(name, set()).update(written.label[lang] for lang in LANGS)
            for decision in version.declared(syntax.Decision).values():
                found |= {EXPECTED + output.name: set() for output in decision.outputs}
        return found

    @property
    def keys(self) -> list[str]:
        return list(self._labels)

    @cached_property
    def _names(self) -> dict[str, str]:
        """A name wins over a label, and a label that two facts share stands for neither."""
        labelled: dict[str, set[str]] = {}
        for key, labels in self._labels.items():
            for label in labels:
                labelled.setdefault(comparable(label), set()).add(key)
        names = general_names() | {label: min(keys) for label, keys in labelled.items() if len(keys) == 1}
        return names | {comparable(key): key for key in self._labels}

    def key(self, heading: str) -> str | None:
        return heading if heading in self._labels else self._names.get(comparable(heading))

    def layout(self, headings: Sequence[str], peers: Callable[[int], Peers] = lambda index: alone) -> RowLayout:
        mapped = {index: self._mapped(heading) for index, heading in enumerate(headings)}
        taken = {key for key in mapped.values() if key}
        keys = [
            target or None if (target := mapped[index]) is not None else self._unless_taken(heading, taken)
            for index, heading in enumerate(headings)
        ]
        columns = []
        for index, (heading, key) in enumerate(zip(headings, keys, strict=True)):
            if key and keys.index(key) < index:
                raise say.error("two_columns", first=quoted(headings[keys.index(key)]), second=quoted(heading), key=key)
            if key is None and mapped[index] is None and heading.strip() and self._rulebooks:
                self._refuse_if_misspelt(heading, keys)
            values = self._values(heading, key or "")
            tidy = _renaming(values, self._tidy(key, peers(index))) if key else unchanged
            columns.append(InputColumn(heading.strip(), key, tidy, takes_plain_figures=not values))
        return RowLayout(tuple(columns), self._supplied)

    def key_for(self, heading: str) -> str | None:
        target = self._mapped(heading)
        return self.key(heading) if target is None else target or None

    def as_far_as_possible(
        self, headings: Sequence[str], peers: Callable[[int], Peers] = lambda index: alone
    ) -> RowLayout:
        """Where the headings are at fault, a layout that says so for each of its rows, and still shows their cells."""
        try:
            return self.layout(headings, peers)
        except InforceError as error:
            return RowLayout(
                tuple(InputColumn(heading, self.key(heading)) for heading in headings), self._supplied, error
            )

    def decision_named(self, written: str) -> str:
        return str(self._tidy("decision", alone)(written))

    def _unless_taken(self, heading: str, taken: set[str]) -> str | None:
        key = self.key(heading)
        return None if key in taken else key

    def _mapped(self, heading: str) -> str | None:
        """The key that the user gave a column; empty to carry it through."""
        if _mapped_name(heading) not in self.mappings.columns:
            return None
        target = self.mappings.columns[_mapped_name(heading)][1]
        if target and self._rulebooks and not self.key(target):
            raise say.error("unknown_setting", hint=nearest(target, self.keys), name=quoted(target))
        return self.key(target) or ""

    def _refuse_if_misspelt(self, heading: str, present: Sequence[str | None]) -> None:
        from rapidfuzz.distance import DamerauLevenshtein

        written = comparable(heading)
        for name, key in self._names.items():
            slips = 0 if len(name) < 4 else 1 if len(name) < 8 else 2
            if key not in present and DamerauLevenshtein.distance(written, name, score_cutoff=slips) <= slips:
                raise say.error("misspelt_column", heading=heading.strip(), name=quoted(heading.strip()), key=key)
        if heading.lower().startswith(EXPECTED):
            raise say.error("unknown_setting", hint=nearest(heading, self.keys), name=quoted(heading))

    def _values(self, heading: str, key: str) -> dict[str, str]:
        return self.mappings.values.get(comparable(key), {}) | self.mappings.values.get(comparable(heading), {})

    def variable(self, key: str) -> Variable | None:
        return self._variables[key]

    def _declared(self, key: str) -> Variable | None:
        return (
            event_date()
            if key == EVENT_DATE
            else next(filter(None, (each.declared(key) for each in self._rulebooks)), None)
        )

    def _tidy(self, key: str, peers: Peers) -> Tidy:
        if variable := self.variable(key):
            return tidier(variable, self._conventions, peers)
        names = {comparable(name): name for name in self._store.names} if key == "rulebook" else {}
        for version in (version for rulebook in self._rulebooks for version in rulebook.versions if key == "decision"):
            for name, decision in version.declared(syntax.Decision).items():
                names |= {comparable(text): name for text in (decision.label.en, decision.label.fr, name)}
        return (lambda cell: names.get(comparable(str(cell)), cell)) if names else unchanged


def _renaming(values: Mapping[str, str], tidy: Tidy) -> Tidy:
    if not values:
        return tidy
    return lambda cell: tidy(values.get(str(cell).strip().casefold(), values.get(ANY_VALUE, cell))) or None


def rulebooks_named(store: Rulebooks, names: Iterable[object]) -> list[Rulebook]:
    wanted = {comparable(str(name)) for name in names}
    return [store.rulebook(name) for name in store.names if comparable(name) in wanted]


def plain_event(raw: Mapping[str, object], store: Rulebooks, conventions: Conventions) -> Record:
    """One event in plain form. Its keys must be exact, and the engine refuses any that is not."""
    layout = _exact_layouts(store, str(raw.get("rulebook")), conventions)[tuple(raw)]
    return dict(raw) | layout.record([raw[column.heading] for column in layout.columns])


@lru_cache(maxsize=8)
def _exact_layouts(store: Rulebooks, rulebook: str, conventions: Conventions) -> CellCache[tuple[str, ...], RowLayout]:
    """Kept, since a layout takes longer to make than an event to decide."""
    headings = Headings(store, rulebooks_named(store, [rulebook]), ReadOptions(conventions=conventions))
    known = set(headings.keys)
    return CellCache(lambda keys: headings.layout([key for key in keys if key in known]))
