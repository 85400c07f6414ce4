"""Write a filing's folder whole or not at all, and never over anything but an untouched copy of the same filing."""

import hashlib
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from inforce.base.decoding import system_cause

from .manifest_file import MANIFEST, read_manifest
from .messages import say

_LEFT_BY_SYSTEMS = (".DS_Store", "Thumbs.db", "desktop.ini")


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing_folder(path: Path, subject: Mapping[str, str]) -> Iterator[Path]:
    """A folder that takes the place of `path` only once the block has ended well. `subject` tells filings apart."""
    try:
        target = path.resolve()
        _require_free(path, subject)
        nearest = next(parent for parent in target.parents if parent.exists())
        partial = nearest / f".{os.urandom(6).hex()}.partial"
        partial.mkdir()
        try:
            yield partial
            _require_free(path, subject)
            target.parent.mkdir(parents=True, exist_ok=True)
            _swap(partial, target)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
    except OSError as error:
        raise say.error("cannot_write", path=path, cause=system_cause(error)) from error


def _swap(partial: Path, target: Path) -> None:
    former = partial.with_suffix(".former")
    try:
        if target.exists():
            partial.chmod(target.stat().st_mode)
            target.rename(former)
        partial.rename(target)
    finally:
        if former.exists() and not target.exists():
            former.rename(target)
    shutil.rmtree(former, ignore_errors=True)


def _require_free(path: Path, subject: Mapping[str, str]) -> None:
    if not path.exists():
        return
    if not path.is_dir():
        raise say.error("not_a_folder", path=path)
    if Path.cwd().is_relative_to(path.resolve()):
        raise say.error("current_folder", path=path)
    listed = _listed(path, subject)
    for each in path.rglob("*"):
        name = each.relative_to(path).as_posix()
        if each.name in _LEFT_BY_SYSTEMS or (listed and name == MANIFEST):
            continue
        if each.is_symlink() or not any(own == name or own.startswith(f"{name}/") for own in listed):
            raise say.error("folder_in_use", path=path, name=name)
        if name in listed and not (each.is_file() and digest(each) == listed[name]):
            raise say.error("file_edited", path=path, name=name)


def _listed(path: Path, subject: Mapping[str, str]) -> dict[str, str]:
    """The digest of each file of an earlier run of this filing, if the folder holds one."""
    manifest = read_manifest(path)
    return {each.path: each.sha256 for each in manifest.files} if manifest and dict(manifest.filing) == subject else {}
