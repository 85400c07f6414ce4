"""Give each amount the currency that the file names for it elsewhere: in a column, in its heading or in its format."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from inforce.base.diagnostics import quoted
from inforce.base.text import Text, listing
from inforce.engine.model.event_values import Figures
from inforce.engine.model.program import EXPECTED, Variable
from inforce.engine.replay.rows import Cells, InputColumn, RowLayout

from .currencies import CENTS, FormattedAmount, currencies_in, currency_named
from .headings import Headings
from .messages import say
from .purposes import CURRENCY, UNSETTLED_CURRENCY, currency_of
from .tables import is_error_value
from .tidying import MISSING

_AROUND_FIGURES = re.compile(r"[-+−(]|[0-9.,' ’\u00a0\u202f]*[0-9](?:[eE][-+]?[0-9]+)?|\)")


@dataclass(slots=True)
class _Amount:
    index: int
    column: InputColumn
    fact: Variable
    columns: list[int] = field(default_factory=list)
    """Those that give its currency."""
    of_heading: set[str] = field(default_factory=set)
    supplied: str = ""
    """The currency that the user gave, for where the file names none."""
    is_scaled: bool = False


class AmountCurrencies:
    """A column of currencies that names no amount belongs to the amounts that may be in several."""

    def __init__(self, layout: RowLayout, headings: Headings, has_formats: bool, units: Cells = ()) -> None:
        """`units` is a row of them, if one stands under the header."""
        self._layout, self._home = layout, headings.vocabulary.home_currencies
        facts = ((at, each, headings.variable(each.key)) for at, each in enumerate(layout.columns) if each.key)
        self._amounts = [_Amount(at, each, fact) for at, each, fact in facts if fact and fact.type.kind == "money"]
        given = [each for each in self._amounts if not (each.column.key or "").startswith(EXPECTED)]
        self._several = [each for each in given if each.fact.type.has_several_currencies]
        self._single = [each for each in given if each not in self._several]
        self._general, self._unsettled = self._serving(CURRENCY), self._serving(UNSETTLED_CURRENCY)
        for each in self._amounts:
            own, shares = currency_of(each.column.key or ""), each in (self._several or given)
            unit = units[each.index] if each.index < len(units) else ""
            each.is_scaled = bool(headings.unit(each.column.heading, each.column.key or "", unit.strip()).power)
            each.of_heading = found if len(found := currencies_in(f"{each.column.heading} {unit}")) == 1 else set()
            each.columns = self._serving(own) or (self._general if shares and not each.of_heading else [])
            each.supplied = headings.currencies.get(own) or (headings.currencies.get(CURRENCY, "") if shares else "")
        self._named = [
            each for each in self._amounts if has_formats or each.columns or each.of_heading or each.supplied
        ]
        self._unnamed = [each for each in self._several if not (each.columns or each.of_heading or each.supplied)]
        self._open = [each for each in self._several or given if not (each.of_heading or each.supplied)]
        self.has_unnamed_amounts = any(not each.columns for each in self._open)
        self.possible = {code for each in self._open for code in each.fact.type.currencies}
        """The currencies that the amounts may be in, where neither a heading nor the user gives one."""
        self.unsettled_headings = [each.column.heading for each in self._open]
        self._of_bare_figures: dict[tuple[object, ...], str] = {}

    def __bool__(self) -> bool:
        return bool(self._named or (self._unsettled and self._unnamed))

    def _serving(self, purpose: str) -> list[int]:
        return [at for at, column in enumerate(self._layout.columns) if column.purpose == purpose]

    def has_bare_amount(self, cells: Cells) -> bool:
        """Whether a row has an amount whose currency nothing gives."""
        return any(
            self._is_bare(each, cells)
            and (not isinstance(cell := cells[each.index], FormattedAmount) or cell.currency.startswith("$"))
            and all(str(cells[at] or "").strip().casefold() in MISSING for at in each.columns)
            for each in self._open
        )

    def applied(self, cells: Cells, remarks: list[Text]) -> Cells:
        """`remarks` gains what the user should know of this row."""
        found = cells
        for each in self._named:
            cell = cells[each.index]
            if type(cell) in (str, Figures) and cell.replace(".", "", 1).isdecimal():
                currency = self._of_bare_figure(each, cells)
            else:
                if each.column.is_missing(cell):
                    cell = self._layout.supplied.get(each.column.key or "")
                    # The scale of a column is not that of what the user supplied.
                    if cell is not None and each.is_scaled and self._currency(each, "0", cells, []):
                        raise say.error("blank_under_scale", name=quoted(each.column.heading))
                    cell = None if cell is None or _own_currency(str(cell)) else Figures(cell)
                is_amount = isinstance(cell, str) and any(map(str.isdigit, cell)) and not is_error_value(cell)
                currency = self._currency(each, cell, cells, remarks) if is_amount else ""
            if currency:
                # A workbook's own number stays one, so that its point is never taken for a mark of thousands.
                kind = Figures if isinstance(cell, Figures) and currency != CENTS else str
                found = list(found)
                found[each.index] = kind(f"{cell.strip()} {currency}")
        for at in self._unsettled:
            if self._is_foreign(cells[at]) and (bare := [each for each in self._unnamed if self._is_bare(each, found)]):
                heading, key = self._layout.columns[at].heading, currency_of(bare[0].column.key or "")
                raise say.error(
                    "whose_currency", name=quoted(heading), heading=heading, value=quoted(cells[at]), key=key
                )
        for at in self._general if self._several else ():
            if self._is_foreign(cells[at]) and all(each.column.is_missing(found[each.index]) for each in self._several):
                remarks.append(
                    say("currency_of_nothing", value=quoted(cells[at]), home=listing(sorted(self._home), "or"))
                )
        return found

    def _of_bare_figure(self, amount: _Amount, cells: Cells) -> str:
        """It depends on the columns of currencies alone, which hold few different values."""
        key = amount.index, *[str(cells[at]) for at in amount.columns]
        if key not in self._of_bare_figures:
            self._of_bare_figures[key] = self._currency(amount, "0", cells, [])
        return self._of_bare_figures[key]

    def _currency(self, amount: _Amount, cell: str, cells: Cells, remarks: list[Text]) -> str:
        """The currency to add to the cell, if any."""
        named = amount.of_heading | {code for at in amount.columns if (code := self._named_by(at, cells[at]))}
        shown = cell.currency if isinstance(cell, FormattedAmount) else ""
        own = _own_currency(str(cell))
        named |= {code for code in (own, shown) if code and not code.startswith("$")}
        if CENTS in named and named - {CENTS} <= self._home:
            named = {CENTS}
        if len(named) > 1:
            raise say.error("two_currencies", name=quoted(amount.column.heading), currencies=listing(sorted(named)))
        currency = "" if own else named.pop() if named else amount.supplied
        if not (currency or own) and shown and shown[1:] not in self._home and amount in self._several:
            # A foreign dollar sign that is on every amount of the row is only the workbook's usual one.
            is_usual = any(getattr(cells[each.index], "currency", "") == shown for each in self._single)
            currency, read_as = ("", listing(sorted(self._home), "or")) if is_usual else (shown[1:], shown[1:])
            remarks.append(say("dollar_format", name=quoted(amount.column.heading), shown=shown[1:], currency=read_as))
        return "" if self._home == {currency} else currency

    def _named_by(self, index: int, cell: Any) -> str:
        if cell is None or str(cell).strip().casefold() in MISSING:
            return ""
        if (code := currency_named(str(cell))) is None:
            heading = self._layout.columns[index].heading
            raise say.error("unknown_currency", name=quoted(heading), heading=heading, value=quoted(cell))
        return code

    def _is_foreign(self, cell: Any) -> bool:
        return (
            isinstance(cell, str)
            and cell.strip().casefold() not in MISSING
            and currency_named(cell) not in (None, "", *self._home)
        )

    def _is_bare(self, amount: _Amount, cells: Cells) -> bool:
        return not (amount.column.is_missing(cells[amount.index]) or _own_currency(str(cells[amount.index])))


@lru_cache(maxsize=4_096)
def _own_currency(amount: str) -> str:
    return currency_named(_AROUND_FIGURES.sub("", amount)) or ""
