"""Every bundled rulebook, sample event and outside case."""

import json
import os
import subprocess
import sys
from itertools import permutations

import jsonschema
import pytest

from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.library import Library
from support import COMMAND, ROOT, SHARED, needs_shared, plain

STORE = Store.bundled()
SAMPLES = sorted(path for path in (ROOT / "examples").glob("*/*") if path.suffix in (".json", ".toml"))


@pytest.mark.parametrize("name", STORE.names)
def test_no_error_no_warning_and_every_rule_exercised(library, name):
    assert library.check(name) == []


@pytest.mark.parametrize("name", STORE.names)
def test_each_decision_has_a_sample_event_and_each_rulebook_a_page(name):
    decisions = {
        each for version in STORE.rulebook(name).versions for each in STORE.rulebook(name).program(version).questions
    }
    page = (ROOT / "docs" / "rulebooks" / f"{name}.md").read_text("utf-8")
    samples = [
        json.loads(path.read_text("utf-8")) for path in SAMPLES if path.parent.name == name and path.suffix == ".json"
    ]
    assert {Library(STORE).evaluate(sample).to_dict()["decision"] for sample in samples} == decisions
    assert [decision for decision in decisions if f"`{decision}`" not in page] == []


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_sample_event_is_settled_and_fits_its_schema(cli, path):
    ran = cli("evaluate", path, "--json")
    decision = json.loads(ran.out)
    assert ran.status == 0
    if path.suffix == ".json":
        schema = json.loads(cli("show", decision["rulebook"], "--schema", "--version", decision["version"]).out)
        jsonschema.validate(json.loads(path.read_text("utf-8")), schema)


@pytest.mark.parametrize("name", STORE.names)
def test_a_redlines_runs_rebuild_both_texts(library, name):
    book = STORE.rulebook(name)
    for old, new in permutations(book.versions, 2):
        for lang, clauses in library.redline(name, old.name, new.name, "both").to_dict()["languages"].items():
            for version, label, left_out in ((old, "old_label", "insert"), (new, "new_label", "delete")):
                rebuilt = {
                    clause[label]: plain("".join(run["text"] for run in clause["runs"] if run["op"] != left_out))
                    for clause in clauses
                    if clause[label]
                }
                provisions = document(book.program(version), lang).provisions
                assert rebuilt.keys() == {provision.citation for provision in provisions}
                for each in provisions:
                    if all(isinstance(block, str) for block in each.blocks):
                        assert rebuilt[each.citation] == plain(" ".join([each.heading, *each.blocks]))


@needs_shared
@pytest.mark.parametrize("cases", ["cdcc-a9", "published", "bourse", "bourse-margin"])
def test_outside_cases(cases):
    command = [sys.executable, SHARED / "tools" / "run-cases", SHARED / "cases" / f"{cases}.jsonl"]
    ran = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"INFORCE": COMMAND})
    assert ran.returncode == 0, ran.stdout + ran.stderr


@needs_shared
def test_no_source_is_quoted():
    ran = subprocess.run([sys.executable, SHARED / "tools" / "verbatim-runs"], capture_output=True, text=True, cwd=ROOT)
    assert ran.returncode == 0, ran.stdout + ran.stderr
