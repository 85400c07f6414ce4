"""What reading a file did with its rows, besides handing them over to be decided."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from inforce.base.diagnostics import Problem
from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.messages import say

LINES_LISTED = 5
NOTES_OF_A_KIND = 30


@dataclass(frozen=True, slots=True)
class ReadingNote:
    """Some rows that were left out, or something to know about how the file was read."""

    kind: str
    message: Text
    """A sentence that holds no count, so that the notes of two batches can be added."""
    rows: int = 0
    lines: tuple[int, ...] = ()
    """The first few."""
    is_left_out: bool = False
    needs_attention: bool = False
    hint: Text | None = None

    def advised(self, advise: Callable[[Problem], Problem] | None) -> "ReadingNote":
        """With another hint, for a caller that has no command-line options."""
        return (
            replace(self, hint=advise(Problem(self.kind, self.message, self.hint)).hint)
            if advise and self.hint
            else self
        )

    @property
    def text(self) -> Text:
        message = joined([self.message, self.hint], " ") if self.hint else self.message
        if not self.rows:
            return message
        rows = say("rows_left_out" if self.is_left_out else "rows_concerned", count=self.rows)
        if self.lines:
            some = joined([Text.same(str(each)) for each in (*self.lines, "…")], ", ")
            rows = say("rows_on_lines", rows=rows, lines=some if self.rows > len(self.lines) else listing(self.lines))
        return say("at_rows", rows=rows, message=message)

    def to_dict(self, lang: Lang) -> dict[str, Any]:
        counts = {"rows": self.rows, "lines": list(self.lines), "needs_attention": self.needs_attention}
        return {"kind": self.kind, "message": self.text[lang], **counts}


def added(notes: Iterable[ReadingNote]) -> list[ReadingNote]:
    """Notes that say the same become one. So do those past the limit of their kind, so that memory stays flat."""
    found: dict[tuple[str, bool, Text], ReadingNote] = {}
    kinds = Counter[str]()
    for note in notes:
        if (note.kind, note.is_left_out, note.message) not in found:
            kinds[note.kind] += 1
            if kinds[note.kind] > NOTES_OF_A_KIND:
                note = replace(note, message=say("more_of_a_kind"))
        key = note.kind, note.is_left_out, note.message
        if earlier := found.get(key):
            note = replace(
                earlier,
                rows=earlier.rows + note.rows,
                lines=(earlier.lines + note.lines)[:LINES_LISTED],
                needs_attention=earlier.needs_attention or note.needs_attention,
            )
        found[key] = note
    return list(found.values())
