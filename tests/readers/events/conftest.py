import csv
import json
from dataclasses import dataclass

import pytest

OPTIONS = {"rulebook": "cdcc-a9", "instrument": "option"}


@dataclass
class Read:
    summary: dict
    decisions: list

    def outputs(self, name):
        """None for a row that was refused."""
        found = [each["outputs"].get(name) for each in self.decisions]
        return [int(each) if each and each.isdigit() else each for each in found]

    @property
    def errors(self):
        return [each.get("error") for each in self.decisions]

    @property
    def rows(self):
        return tuple(self.summary["rows"][name] for name in ("read", "replayed", "refused", "left_out"))

    @property
    def left_out(self):
        return [(each["kind"], each["rows"]) for each in self.summary["left_out"]]

    @property
    def notes(self):
        return " ".join(each["message"] for each in self.summary["reading_notes"])


@pytest.fixture
def read(library, tmp_path):
    """Replays a text, or a file already written, in Python."""

    def run(content, name="events.csv", *, facts=None, **options):
        if content is not None:
            (tmp_path / name).write_text(content, "utf-8")
        out = tmp_path / "read.jsonl"
        summary = library.replay(tmp_path / name, out, facts=OPTIONS | (facts or {}), **options)
        return Read(summary, [json.loads(line) for line in out.read_text("utf-8").splitlines()])

    return run


@pytest.fixture
def table(tmp_path):
    """The rows of a CSV file of results."""
    return lambda name: list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
