"""Lay out a folder's .rules files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from inforce.base.decoding import decode, read_bytes
from inforce.base.diagnostics import InforceError, Problem, Source
from inforce.base.transaction import encoded_like
from inforce.base.writing import replacing
from inforce.engine.history.messages import say
from inforce.engine.store.store import Store, is_bundled
from inforce.grammar import limits
from inforce.grammar.editing.formatting import formatted


@dataclass(slots=True)
class Formatting:
    changed: list[Path] = field(default_factory=list)
    unchanged: int = 0
    problems: list[Problem] = field(default_factory=list)
    """Why files were left as they are."""

    def to_dict(self) -> dict[str, Any]:
        return {"changed": [str(path) for path in self.changed], "unchanged": self.unchanged}


def lay_out(store: Store, rulebook: str | None, *, write: bool) -> Formatting:
    paths = [path for name in ([rulebook] if rulebook else store.names) for path in store.paths(name)]
    if rulebook:
        store.folder_of(rulebook)  # Refuses an unknown name, for which `paths` gives nothing.
    if write and any(map(is_bundled, paths)):
        raise say.error("no_workspace")
    if store.commit:
        raise say.error("past_is_read_only")
    store.require_known_formats([rulebook] if rulebook else store.names)
    found = Formatting()
    for path in paths:
        try:
            if _lay_out(path, write=write):
                found.changed.append(path)
            else:
                found.unchanged += 1
        except InforceError as error:
            found.problems += error.problems
    return found


def _lay_out(path: Path, *, write: bool) -> bool:
    content = read_bytes(path, limits.FILE_BYTES)
    source = Source(str(path), decode(content, str(path)))
    text = formatted(source)
    if text is None:
        raise say.error("meaning_would_change", path=path)
    if write and text != source.text:
        laid_out = encoded_like(content, text)
        if len(laid_out) > limits.FILE_BYTES:
            raise say.error("would_be_too_large", path=path, limit=limits.FILE_BYTES // 1_000_000)
        if path.read_bytes() != content:
            raise say.error("file_changed", path=path)
        with replacing(path) as file:
            file.write(laid_out)
    return text != source.text
