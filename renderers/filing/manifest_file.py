"""`manifest.json`, as a filing stores it."""

import json
from pathlib import Path

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError
from inforce.base.structures import Structure, read_stored
from inforce.base.text import Lang

MANIFEST = "manifest.json"

_MOST_BYTES = 10_000_000


class _Subject(Structure):
    rulebook: str
    old: str
    new: str


class _Git(Structure):
    commit: str | None
    uncommitted_changes: bool
    statement: dict[Lang, str]


class _Version(Structure):
    name: str
    status: str
    digest: str
    git: _Git


class _Versions(Structure):
    old: _Version
    new: _Version


class _File(Structure):
    path: str
    sha256: str


class ManifestFile(Structure):
    format: int
    filing: _Subject
    made: str
    inforce: str
    versions: _Versions
    restated: dict[Lang, bool]
    cautions: list[dict[Lang, str]]
    warnings: list[dict[Lang, str]]
    blanks: dict[Lang, list[str]]
    files: list[_File]


def read_manifest(folder: Path) -> ManifestFile | None:
    """None if the folder holds no manifest that inforce wrote: other programs use the same file name."""
    path = folder / MANIFEST
    try:
        data = json.loads(read_text(path, _MOST_BYTES)) if path.is_file() else None
    except (InforceError, ValueError, RecursionError):
        return None
    ours = isinstance(data, dict) and ("inforce" in data or "filing" in data)
    return read_stored(ManifestFile, "manifest", data, path) if ours else None
