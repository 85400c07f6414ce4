"""Uploads and results, in a temporary folder that goes when the server stops. Requests know them by token alone."""

import re
import secrets
import shutil
import tempfile
import threading
from dataclasses import dataclass, field
from pathlib import Path

from starlette.datastructures import FormData, UploadFile

from .messages import say

MEGABYTE = 1_000_000
UPLOAD_BYTES = {"/replay": 200 * MEGABYTE, "/documents/compare": 50 * MEGABYTE, "/documents/verify": 50 * MEGABYTE}
UPLOADS_KEPT = 20

_UNFIT_IN_A_NAME = re.compile(r"[^\w .,()+’'&-]")
_LONGEST_STEM, _LONGEST_SUFFIX = 55, 8


@dataclass(slots=True)
class Upload:
    """The files of one form, by field."""

    token: str
    folder: Path
    files: dict[str, list[Path]] = field(default_factory=dict)

    def one(self, name: str) -> Path:
        if name not in self.files:
            raise say.error("no_file")
        return self.files[name][0]


class Uploads:
    def __init__(self) -> None:
        self._root = Path(tempfile.mkdtemp(prefix="inforce-"))
        self._folders = re.compile(re.escape(str(self._root)) + r"[\\/][0-9a-f]{32}[\\/]([0-9]+[\\/])?")
        self._uploads: dict[str, Upload] = {}
        self._lock = threading.Lock()

    def new_folder(self) -> Path:
        folder = self._root / secrets.token_hex(16)
        folder.mkdir()
        return folder

    def keep(self, form: FormData) -> Upload:
        folder = self.new_folder()
        upload = Upload(folder.name, folder)
        sent = [(name, each) for name, each in form.multi_items() if isinstance(each, UploadFile) and each.filename]
        for number, (name, each) in enumerate(sent, 1):
            path = folder / str(number) / file_name(each.filename or "")
            path.parent.mkdir()
            with path.open("xb") as copy:
                shutil.copyfileobj(each.file, copy)
            upload.files.setdefault(name, []).append(path)
        with self._lock:
            self._uploads[upload.token] = upload
            for token in list(self._uploads)[:-UPLOADS_KEPT]:
                shutil.rmtree(self._uploads.pop(token).folder, ignore_errors=True)
        return upload

    def upload(self, token: str) -> Upload:
        with self._lock:
            if token not in self._uploads:
                raise say.error("gone")
            self._uploads[token] = self._uploads.pop(token)
            return self._uploads[token]

    def without_folders(self, text: str) -> str:
        return self._folders.sub("", text)

    def close(self) -> None:
        shutil.rmtree(self._root, ignore_errors=True)


def file_name(sent: str) -> str:
    """The name that was sent, shortened, without its folders or any unsafe character."""
    name = Path(_UNFIT_IN_A_NAME.sub("_", re.split(r"[\\/]", sent)[-1]).strip(". ") or "_")
    return name.stem[:_LONGEST_STEM] + name.suffix[:_LONGEST_SUFFIX]
