"""Report a currency that a file mentions, where amounts that name none were read in another."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter

from inforce.base.diagnostics import quoted
from inforce.base.text import listing
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.rows import Cells, RowLayout

from .amounts import AmountCurrencies
from .currencies import CENTS, COMMON, currencies_in, currency_named, currency_subject, with_codes
from .headings import Headings
from .messages import say
from .names import comparable
from .tables import column_letters, noted

_SIGNS = [each.lower().encode() for each in (*COMMON, "$", "dollar", "€", "£", "¥", "funds", "fonds")]
"""A text that holds none of them mentions no currency among other words."""
_COUNTRIES = frozenset(
    spelling for each in ("US", "U.S.", "U.S", "É.-U.", "É-U", "CA", "CAN", "CDN") for spelling in (each, each.lower())
)
_OF_PLACES = re.compile(r"\b(?:country|pays|domicile|market|marche|exchange|region|state|listing|residence)\b")
_YES = frozenset(("y", "yes", "o", "oui", "true", "vrai", "x", "1"))


class CurrencyMentions:
    """In titles, lines of text and carried columns. A column that `--map` carries on purpose is not looked at."""

    def __init__(self, layout: RowLayout, headings: Headings, amounts: AmountCurrencies, titles: Sequence[str]) -> None:
        self._amounts, self._home = amounts, headings.vocabulary.home_currencies
        self._of_titles = self._foreign_in([*titles, *amounts.unsettled_headings])
        self._carried = [
            (at, each.heading, self._finder(each.heading))
            for at, each in enumerate(layout.columns)
            if amounts.possible - self._home and not (each.key or each.purpose)
            if currency_subject(each.heading) is None and headings.mappings.target(each.heading) is None
        ]

    def in_text(self, texts: Iterable[str]) -> list[ReadingNote]:
        """A footnote may speak of rows that were read earlier, so they are not looked at."""
        return self._foreign_in(texts) if self._amounts.has_unnamed_amounts else []

    def _foreign_in(self, texts: Iterable[str]) -> list[ReadingNote]:
        found = {code for text in texts for code in currencies_in(text)} - self._home
        if not found:
            return []
        message = say("currency_in_title", currency=min(found), home=listing(sorted(self._home), "or"))
        return [ReadingNote("currency_in_title", message, needs_attention=True, hint=say.hint("currency_in_title"))]

    def in_rows(self, lines: Sequence[int], rows: Sequence[Cells]) -> Iterator[ReadingNote]:
        if self._of_titles and any(map(self._amounts.has_bare_amount, rows)):
            yield from self._of_titles
        for at, heading, find in self._carried:
            try:
                found = find(set(map(itemgetter(at), rows)))
            except (TypeError, AttributeError):  # JSON holds more than text.
                found = find({str(cells[at]) for cells in rows})
            if not found:
                continue
            by_code: dict[str, list[int]] = {}
            for line, cells in zip(lines, rows, strict=True):
                if (code := found.get(str(cells[at]))) and self._amounts.has_bare_amount(cells):
                    by_code.setdefault(code, []).append(line)
            for code, own in by_code.items():
                name, home = quoted(heading or column_letters(at)), listing(sorted(self._home), "or")
                message = say("currency_in_column", name=name, currency=code, home=home)
                hint = say("carry_on_purpose", heading=heading) if heading else say.hint("currency_in_title")
                yield noted("currency_in_column", message, own, attention=True, hint=hint)

    def _finder(self, heading: str) -> Callable[[set[str]], dict[str, str]]:
        """From a column's different cells to the currency of each that mentions one."""
        foreign = self._amounts.possible - self._home
        flagged = min(currencies_in(heading) & foreign, default="")
        countries = frozenset() if _OF_PLACES.search(comparable(heading)) else _COUNTRIES

        def find(cells: set[str]) -> dict[str, str]:
            found = {cell: code for cell in cells & countries if (code := currency_named(cell) or "") in foreign}
            if flagged:
                found |= {cell: flagged for cell in cells if cell.strip().casefold() in _YES}
            # Identifiers and figures differ on every row, and are quick to search without their digits.
            text = "".join(cells).encode(errors="replace").translate(None, b"0123456789-.,:/ ").lower()
            for sign in map(bytes.decode, filter(text.__contains__, _SIGNS)):
                for cell in (cell for cell in cells if sign in cell.lower()):
                    named, paid_in = _mentioned(cell)
                    if codes := (named & foreign) | (paid_in - self._home):
                        found[cell] = min(codes)
            return found

        return find


@lru_cache(maxsize=4_096)
def _mentioned(cell: str) -> tuple[set[str], set[str]]:
    """All its currencies, and those that follow “in”: NOK alone may be a share's symbol."""
    named = currencies_in(cell) - {CENTS}
    return named, named.intersection(re.findall(r"\b(?i:in|en) +([A-Z]{3})\b", with_codes(cell)))
