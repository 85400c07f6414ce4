"""Results as JSON Lines, or as one array: each decision as `evaluate` gives it, with the row's own cells."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from json.encoder import encode_basestring
from operator import itemgetter
from typing import Any, BinaryIO

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang
from inforce.engine.evaluation.event import echoed_id
from inforce.engine.model.event_values import is_blank
from inforce.engine.model.program import CONTRACT
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.rows import Cells, Row, RowLayout
from inforce.engine.replay.tally import Tally
from inforce.renderers.decision.data import as_data, invalid_as_data, notes_as_data, result_as_data
from inforce.renderers.formats.json_text import plain

from .sheet import as_written
from .stencils import OWN, Stencils


class JsonLines:
    def __init__(self, lang: Lang, *, trace: bool, as_array: bool) -> None:
        self._lang, self._trace, self._as_array = lang, trace, as_array
        self._stencils = Stencils(lambda plan: self._after_id(self._decision(plan), plan, OWN))

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> bytes:
        pieces: list[str] = []
        stencils, opening, done = self._stencils, ',\n{"id": ' if self._as_array else '\n{"id": ', 0
        for layout, run in groupby(rows, key=itemgetter(1)):
            own = list(run)
            cells = list(map(itemgetter(2), own))
            ids, others = map(_id, _column(layout, "id", cells)), _others(layout, cells)
            for row, id, other, (plan, figures) in zip(own, ids, others, decided[done : done + len(own)], strict=True):
                pieces += opening, id, stencils[plan](figures, other) if figures else self._alone(row, plan, other)
            done += len(own)
        pieces[:1] = ['{"id": '] if pieces else []
        return "".join(pieces).encode("utf-8", "backslashreplace")

    def write(self, file: BinaryIO, batches: Iterable[bytes], tally: Tally) -> None:
        if not self._as_array:
            for batch in filter(None, batches):
                file.writelines((batch, b"\n"))
            return
        file.write(b"[")
        for number, batch in enumerate(filter(None, batches)):
            file.writelines((b",\n" if number else b"\n", batch))
        file.write(b"\n]\n")

    def _decision(self, plan: Plan) -> dict[str, Any]:
        assert plan.verdict
        return as_data(plan.verdict, self._lang, trace=self._trace)

    def _alone(self, row: Row, plan: Plan, others: str) -> str:
        if plan.error is None:
            return self._after_id(self._decision(plan), plan, others)
        line, layout, cells = row
        written = {key: as_written(layout.cell(key, cells)) or None for key in ("rulebook", "decision", "date")}
        return self._after_id(invalid_as_data(written, plan.error, self._lang) | {"line": line}, plan, others)

    def _after_id(self, data: dict[str, Any], plan: Plan, others: str) -> str:
        del data["id"]
        against = f', "against": {plain(self._against(plan.against, plan.changed))}' if plan.against else ""
        return f", {plain(data)[1:-1]}{others}{against}}}"

    def _against(self, plan: Plan, changed: bool | None) -> dict[str, Any]:
        if (other := plan.verdict) is None:
            return {"version": None, "changed": changed, "status": "invalid"}
        version = other.event.selection.version
        decided = result_as_data(other, self._lang) | {"notes": notes_as_data(other, self._lang)}
        return {"version": version.name if version else None, "changed": changed, **decided}


def _column(layout: RowLayout, key: str, rows: list[Cells]) -> list[object]:
    index, supplied = layout.index(key), layout.supplied.get(key)
    if index is None:
        return [supplied] * len(rows)
    return [supplied if is_blank(cell) else cell for cell in map(itemgetter(index), rows)]


def _id(cell: object) -> str:
    if type(cell) is str:
        return encode_basestring(cell.strip())
    try:
        return "null" if cell is None else plain(echoed_id(cell))
    except InforceError:
        return plain(as_written(cell))


def _others(layout: RowLayout, rows: list[Cells]) -> list[str]:
    """Each row's contract, and the columns that are carried through."""
    others = [
        "" if is_blank(cell) else f', "{CONTRACT}": {plain(as_written(cell))}'
        for cell in _column(layout, CONTRACT, rows)
    ]
    carried = {each.heading: index for index, each in enumerate(layout.columns) if each.key is None and each.heading}
    columns = [_pairs(plain(heading), map(itemgetter(index), rows)) for heading, index in carried.items()]
    if not columns:
        return others
    return [f'{contract}, "carried": {{{", ".join(pairs)}}}' for contract, *pairs in zip(others, *columns, strict=True)]


def _pairs(key: str, cells: Iterable[object]) -> list[str]:
    return [f"{key}: {encode_basestring(cell.strip()) if isinstance(cell, str) else plain(cell)}" for cell in cells]
