"""Excel's older, binary format."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from inforce.readers.events.currencies import currency_of_format
from inforce.readers.events.dates import EXCEL_DAY_ZERO
from inforce.readers.events.messages import say
from inforce.readers.events.tables import Line

from .sheets import DAY_ZERO_1904, MergedRange, SheetContent, WorkbookSheet, shows_currencies, with_currency


class XlsWorkbook:
    def __init__(self, path: Path) -> None:
        content = path.read_bytes()
        try:
            self._book = book = xlrd.open_workbook(
                file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        except Exception:  # A damaged file can make the library fail in any way.
            raise say.error("not_a_workbook", path=path) from None
        formats = (book.format_map.get(style.format_key) for style in book.xf_list)
        self._currencies = [currency_of_format(each.format_str or "") if each else "" for each in formats]
        self.sheets = [
            WorkbookSheet(sheet.name, bool(sheet.visibility), partial(self._content, sheet)) for sheet in book.sheets()
        ]

    def _content(self, sheet: Any) -> SheetContent:
        def rows() -> Iterator[Line]:
            for index in range(sheet.nrows):
                cells = list(map(self._value, sheet.row(index)))
                if cells.count("") < len(cells):
                    yield index + 1, cells

        merged = [MergedRange(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
        return SheetContent(
            rows, merged, DAY_ZERO_1904 if self._book.datemode else EXCEL_DAY_ZERO, shows_currencies(self._currencies)
        )

    def _value(self, cell: Any) -> object:
        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                return with_currency(cell.value, "".join(self._currencies[cell.xf_index : cell.xf_index + 1]))
            case xlrd.XL_CELL_DATE:
                try:
                    moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                except (OverflowError, ValueError):
                    return "#NUM!"
                return moment.time() if 0 <= cell.value < 1 else moment
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return cell.value
