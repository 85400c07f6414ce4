"""A decision, as the Python API returns it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from inforce.base.diagnostics import language
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.replay.tally import SETTLED
from inforce.renderers.decision.data import as_data, outputs_as_data
from inforce.renderers.decision.text import explain
from inforce.renderers.formats.plain import WIDTH


class Decision:
    """Its properties hold what `to_dict` holds under the same keys."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict = verdict

    def to_dict(self, lang: str = "en", *, trace: bool = True) -> dict[str, Any]:
        """What `inforce evaluate --json` prints. Only notes and other prose follow `lang`."""
        return as_data(self._verdict, language(lang), trace=trace)

    def explain(self, lang: str = "en", *, width: int = WIDTH, strong: Callable[[str], str] = str) -> str:
        """A short memo: the result, the version that applies, and each step with its clause and figures."""
        return explain(self._verdict, language(lang), width=width, strong=strong)

    @cached_property
    def _data(self) -> dict[str, Any]:
        return self.to_dict(trace=False)

    @property
    def status(self) -> str:
        return self._verdict.status

    @property
    def version(self) -> str | None:
        version = self._verdict.event.selection.version
        return version.name if version else None

    @property
    def outputs(self) -> dict[str, Any]:
        return outputs_as_data(self._verdict.outputs, self._verdict)

    @property
    def alternatives(self) -> list[dict[str, Any]]:
        return list(self._data["alternatives"])

    @property
    def missing(self) -> list[str]:
        return list(self._verdict.missing)

    @property
    def unused(self) -> list[str]:
        return list(self._verdict.unused)

    @property
    def clauses(self) -> list[str]:
        return list(self._verdict.clauses)

    @property
    def needs_attention(self) -> bool:
        """Whether it is unsettled, or differs from what the event expected. The command then exits with 1."""
        return self.status not in SETTLED or bool(self._verdict.differences)

    def __repr__(self) -> str:
        return f"<Decision {self.status} under {self.version}: {self.outputs}>"
