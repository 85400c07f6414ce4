"""Find the run that `--resume` goes on with, or say why there is none."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from inforce.base.decoding import system_cause
from inforce.base.diagnostics import quoted
from inforce.base.text import Text, listing
from inforce.engine.messages import say
from inforce.engine.replay.ledger import Ledger

Run = dict[str, Any]

_BEARING = ("sha256", "rulebooks", "dated_values", "release", "holidays_release")
_SETTINGS = ("version", "include_proposed")


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise say.error("ledger_input_unreadable", path=path, cause=system_cause(error)) from None


def run_to_resume(ledger: Ledger, described: str) -> tuple[str, int] | None:
    """The last run like this one to have recorded anything, and its last place. None where nothing was yet begun.

    A file is known by its content, so it may have been moved or renamed.
    """
    wanted, held = json.loads(described), ledger.runs()
    runs = [(json.loads(text), text, place) for text, place in sorted(held, key=lambda run: run[1] > 0)]
    alike = [(text, place) for run, text, place in runs if not any(_changes(run, wanted))]
    if alike:
        return alike[-1]
    name = Path(wanted["file"]).name
    related = [run for run, _, _ in runs if run.get("sha256") == wanted["sha256"]]
    related = related or [run for run, _, _ in runs if Path(run.get("file", "")).name == name]
    if related:
        changes = listing(_changes(related[-1], wanted))
        raise say.error(
            "resume_changed", path=ledger.path, name=name, started=related[-1]["started_at"], changes=changes
        )
    if held or not ledger.is_empty():
        raise say.error("nothing_to_resume", path=ledger.path, name=name)
    return None


def _changes(run: Run, wanted: Run) -> Iterator[Text]:
    yield from (say(f"changed_{key}") for key in _BEARING if run.get(key) != wanted[key])
    then, now = ({key: each.get(key) for key in _SETTINGS} | each.get("options", {}) for each in (run, wanted))
    for key in then | now:
        if then.get(key) != now.get(key):
            yield say("changed_option", name=quoted(f"--{key.replace('_', '-')}"))
