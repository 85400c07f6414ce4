"""What a page shows of an amendment's impact. Unlike the impact itself, it can pass between processes."""

from inforce.base.text import LANGS
from inforce.engine.impact.findings import Findings, Mark
from inforce.impact import Impact


class Effects:
    def __init__(self, impact: Impact) -> None:
        self.sections = {lang: impact.sections(lang) for lang in LANGS}
        self._causes = [each.clauses for each in impact.findings.differences]
        self._marks = Findings(impact.findings.programs, marks=impact.findings.marks)

    def mark(self, old: str | None, new: str | None) -> Mark:
        return self._marks.mark(old, new)

    def caused_by(self, old: str | None, new: str | None) -> list[int]:
        """The numbers of the differences that the change to a clause causes."""
        return [number for number, (before, after) in enumerate(self._causes, 1) if old in before or new in after]
