"""Match a file's headings to the keys of an event."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.engine.model.event_values import Figures, is_blank, placed
from inforce.engine.model.program import EXPECTED, Variable
from inforce.engine.replay.rows import CellCache, InputColumn, Record, RowLayout, unchanged
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Rulebooks

from .currencies import currencies_in, currency_named, without_currency
from .dates import EXCEL_DAY_ZERO
from .messages import say
from .names import Mappings, comparable
from .purposes import CURRENCY, UNSETTLED_CURRENCY, currency_purpose, pair_of, purpose_named, ratio_named
from .ratios import ratio_part
from .renaming import Renaming
from .tidying import ALONE, NO_UNIT, Conventions, Peers, Tidy, missing_spellings, refusing_errors, tidier
from .units import HeadingUnit, unit_of
from .vocabulary import Subject, Vocabulary

Samples = Callable[[int], Iterable[object]]
"""The first cells of a column."""

_RESULTS = {"version", "status", "clauses", "missing"}


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """What the user says about a file."""

    supplied: Mapping[str, object] = field(default_factory=dict)
    maps: Sequence[str] = ()
    conventions: Conventions = field(default_factory=Conventions)
    sheet: str | None = None
    where: Sequence[str] = ()
    ragged: bool = False
    elsewhere: Sequence[str] = ()
    """The headings of the run's other files, which `maps` may name too."""


def are_results(headings: Iterable[str]) -> bool:
    """Whether a replay wrote them, in which case `version` is what was applied then, and not what to apply."""
    return _RESULTS.issubset(headings)


class Headings:
    def __init__(
        self, store: Rulebooks, rulebooks: Sequence[Rulebook], options: ReadOptions, subjects: Iterable[Subject] = ()
    ) -> None:
        self._store, self._rulebooks, self.conventions = store, rulebooks, options.conventions
        self.vocabulary = Vocabulary(rulebooks, subjects)
        self.mappings = Mappings(options.maps)
        self._supplied: Record = {}
        self.currencies: dict[str, str] = {}
        """Those that the user supplied, by the purpose of the column that would give them."""
        for name, value in options.supplied.items():
            if not is_blank(value):
                self._supply(name, self._target_named(name) or name, value)

    def _supply(self, name: str, target: str, value: object) -> None:
        try:
            if target in self.vocabulary.labels or not self._rulebooks:
                self._supplied[target] = self._tidy(target)(value)
            elif pair := pair_of(target):
                self._supplied |= {key: self._tidy(key)(ratio_part(value, at)) for at, key in enumerate(pair)}
            elif (code := currency_named(str(value))) is not None:
                self.currencies[target] = code
            else:
                raise say.error("not_a_currency", value=quoted(value))
        except InforceError as error:
            raise placed(error, quoted(f"--set {name}")) from None

    @property
    def keys(self) -> list[str]:
        return list(self.vocabulary.labels)

    def key(self, name: str) -> str | None:
        return self.vocabulary.key(name)

    def variable(self, key: str) -> Variable | None:
        return self.vocabulary.variable(key)

    def decision_named(self, written: str) -> str:
        return self.vocabulary.decisions.get(comparable(written), written)

    def key_for(self, heading: str) -> str | None:
        """The key that a column holds, whatever the other columns are."""
        target = self._mapped(heading)
        key = self.vocabulary.own_key(heading) if target is None else target
        return key if key in self.vocabulary.labels else None

    def targets(self, headings: Sequence[str], samples: Samples = lambda index: ()) -> list[str | None]:
        """For each column, a key; or else the purpose that it serves; empty if it is carried on purpose; or None."""
        known, found = self.vocabulary, [self._mapped(heading) for heading in headings]
        taken = set(found) | {key for each in found if each for key in pair_of(each) or ()}
        taken |= {"version"} if are_results(headings) else set()
        for at, heading in enumerate(headings):
            if found[at] is None and (key := known.own_key(heading)):
                found[at] = "" if key in taken else key
        # What the other columns are depends on which facts have one.
        others = [(at, heading) for at, heading in enumerate(headings) if found[at] is None and self._rulebooks]
        for at, heading in others:
            key = known.own_key(without_currency(heading)) if currencies_in(heading) else None
            found[at] = key if key not in found and known.kind(key) == "money" else None
        columns = list(zip(headings, found, strict=True))
        for at, heading in others:
            found[at] = (
                found[at]
                or ratio_named(heading, known, found)
                or currency_purpose(heading, samples(at), columns, known)
            )
        return found

    def layout(
        self,
        headings: Sequence[str],
        peers: Callable[[str], Peers] = lambda heading: ALONE,
        samples: Samples = lambda index: (),
        day_zero: date = EXCEL_DAY_ZERO,
    ) -> RowLayout:
        targets, columns = list(zip(headings, self.targets(headings, samples), strict=True)), []
        given: dict[str, str] = {}
        for heading, target in targets:
            for key in (pair_of(target) or [target]) if target and target not in (CURRENCY, UNSETTLED_CURRENCY) else ():
                if key in given:
                    raise say.error("two_columns", first=quoted(given[key]), second=quoted(heading), key=key)
                given[key] = heading
        for heading, target in targets:
            if target is None and heading.strip() and self._rulebooks and not self.key(heading):
                self._refuse_if_misspelt(heading, given)
            if target and target in self.vocabulary.labels:
                columns.append(self.column(heading, target, peers(heading), day_zero=day_zero))
            else:
                columns.append(InputColumn(heading.strip(), purpose=target or ""))
        return RowLayout(tuple(columns), self._supplied)

    def refusing(self, headings: Sequence[str], error: InforceError) -> RowLayout:
        """Where the headings are at fault, a layout that says so for each of its rows, and still shows their cells."""
        columns = (InputColumn(each, self.vocabulary.own_key(each)) for each in headings)
        return RowLayout(tuple(columns), self._supplied, error)

    def column(
        self,
        heading: str,
        key: str,
        peers: Peers = ALONE,
        *,
        part: int | None = None,
        day_zero: date = EXCEL_DAY_ZERO,
        below: str = "",
    ) -> InputColumn:
        """`part` is the place of the key in a column of ratios, and `below` its cell in a row of units."""
        unit = self.unit(heading, key, below) if part is None else NO_UNIT
        renaming, own = self.renaming(heading, key), self._tidy(key, peers, day_zero, unit)

        def tidy(cell: object) -> object:
            value = renaming(cell)
            return None if value == "" else own(value if part is None else ratio_part(value, part))

        is_direct = not renaming.values and part is None
        return InputColumn(
            heading.strip(),
            key,
            refusing_errors(own if is_direct else tidy),
            takes_plain_figures=is_direct and not (self.vocabulary.is_ratio(key) or unit.power or unit.refusal),
            missing=missing_spellings(key, renaming.fact).difference(renaming.values),
        )

    def unit(self, heading: str, key: str, below: str = "") -> HeadingUnit:
        fact = self.variable(key)
        return unit_of(f"{heading} ({below})" if below else heading, fact) if fact else NO_UNIT

    def renaming(self, heading: str, key: str) -> Renaming:
        return Renaming(self.mappings.renamed(heading, key), self.variable(key))

    def _mapped(self, heading: str) -> str | None:
        """The key or the purpose that the user gave a column; empty to carry it through."""
        target = self.mappings.target(heading)
        return target and (self._target_named(target) or "")

    def _target_named(self, name: str) -> str | None:
        """Until the rulebooks are known, no name is a mistake."""
        found = self.key(name) or (purpose_named(name, self.vocabulary) if self._rulebooks else None)
        if self._rulebooks and not found:
            raise say.error("unknown_setting", hint=nearest(name, self.keys), name=quoted(name))
        return found

    def misspelt_key(self, heading: str, present: Collection[str | None]) -> str | None:
        """A key that the table lacks, and that is within a letter or two of the heading."""
        from rapidfuzz.distance import DamerauLevenshtein

        written = comparable(heading)
        for name, key in self.vocabulary.own_names.items():
            slips = 0 if len(name) < 4 else 1 if len(name) < 8 else 2
            if key not in present and DamerauLevenshtein.distance(written, name, score_cutoff=slips) <= slips:
                return key
        return None

    def _refuse_if_misspelt(self, heading: str, present: Collection[str]) -> None:
        if key := self.misspelt_key(heading, present):
            raise say.error("misspelt_column", heading=heading.strip(), name=quoted(heading.strip()), key=key)
        if heading.lower().startswith(EXPECTED):
            raise say.error("unknown_setting", hint=nearest(heading, self.keys), name=quoted(heading))

    def _tidy(
        self, key: str, peers: Peers = ALONE, day_zero: date = EXCEL_DAY_ZERO, unit: HeadingUnit = NO_UNIT
    ) -> Tidy:
        if variable := self.variable(key):
            conventions = (
                self.conventions if day_zero == EXCEL_DAY_ZERO else replace(self.conventions, day_zero=day_zero)
            )
            return tidier(variable, conventions, peers, is_ratio=self.vocabulary.is_ratio(key), unit=unit)
        if key == "rulebook":
            names = {comparable(name): name for name in self._store.names}
        else:
            names = self.vocabulary.decisions if key == "decision" else {}
        return (lambda cell: names.get(comparable(str(cell)), cell)) if names else unchanged


def rulebooks_named(store: Rulebooks, names: Iterable[object]) -> list[Rulebook]:
    wanted = {comparable(str(name)) for name in names}
    return [store.rulebook(name) for name in store.names if comparable(name) in wanted]


def plain_event(raw: Mapping[str, object], store: Rulebooks, conventions: Conventions) -> Record:
    """One event in plain form. Its keys must be exact, and the engine refuses any that is not."""
    layout = _exact_layouts(store, str(raw.get("rulebook")), conventions)[tuple(raw)]
    known = [column.heading for column in layout.columns]
    # An export writes NaN for an empty cell. In one event, it is the result of a failed calculation, and is refused.
    failed = {
        key: value for key, value in raw.items() if type(value) in (float, Figures) and str(value).lower() == "nan"
    }
    return {**raw, **dict.fromkeys(known), **layout.record([raw[key] for key in known]), **failed}


@lru_cache(maxsize=8)
def _exact_layouts(store: Rulebooks, rulebook: str, conventions: Conventions) -> CellCache[tuple[str, ...], RowLayout]:
    """Kept, since a layout takes longer to make than an event to decide."""
    headings = Headings(store, rulebooks_named(store, [rulebook]), ReadOptions(conventions=conventions))
    columns: CellCache[str, InputColumn] = CellCache(lambda key: headings.column(key, key))
    return CellCache(lambda keys: RowLayout(tuple(columns[key] for key in keys if key in headings.vocabulary.labels)))
