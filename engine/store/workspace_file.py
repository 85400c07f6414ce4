"""`inforce.toml`, the file that marks a folder as a workspace and gives its format."""

import os
from pathlib import Path

from inforce.base.decoding import decode, read_bytes
from inforce.base.formats import STORED_FORMATS

WORKSPACE_MARK = "inforce.toml"
WORKSPACE_RULEBOOKS = "rulebooks"
WORKSPACE_FILE_BYTES = 1_000_000

_FORMAT_LINE = f"format = {STORED_FORMATS['workspace']}"
NEW_WORKSPACE_FILE = f"# An inforce workspace: commands run here read ./rulebooks.\n{_FORMAT_LINE}\n".encode()


def workspace_rulebooks(start: Path = Path()) -> Path | None:
    """The folder of rulebooks of the workspace that holds `start`, if one does."""
    root = _root(start.resolve())
    return root and (start if root == start.resolve() else root) / WORKSPACE_RULEBOOKS


def require_known_workspace(folder: Path) -> None:
    """Refuse a folder that lies in a workspace of another format, as it is named or where its links lead."""
    named = Path(os.path.normpath(folder.absolute()))
    for root in filter(None, dict.fromkeys(map(_root, (named, folder.resolve())))):
        path = root / WORKSPACE_MARK
        check_workspace_file(read_bytes(path, WORKSPACE_FILE_BYTES), str(path))


def check_workspace_file(content: bytes, path: str) -> None:
    text = decode(content, path)
    stated = [line for each in text.split("\n") if (line := "".join(each.partition("#")[0].split()))]
    # A file that states nothing but the known format needs no model, so `evaluate` starts without pydantic.
    if stated not in ([], [_FORMAT_LINE.replace(" ", "")]):
        from .workspace_settings import read_settings

        read_settings(text, path)


def _root(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if (each / WORKSPACE_MARK).is_file()), None)
