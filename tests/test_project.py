"""What holds of the project as a whole: its messages, its manual and its packaging."""

import ast
import importlib
import os
import re
import shutil
import string
import subprocess
import sys
import tomllib
from importlib import metadata

import pytest

import inforce
from support import ROOT

FOLDERS = ("base", "grammar", "engine", "comparison", "readers", "renderers", "inforce", "cli", "web")
SOURCES = [path for layer in FOLDERS for path in sorted((ROOT / layer).rglob("*.py"))]
CATALOGUES = [path for layer in FOLDERS for path in sorted((ROOT / layer).rglob("*.toml"))]


def test_python_knows_no_rulebook():
    words = re.compile(r"dividend|cdcc|(?<!jour de )(?<!jours de )bourse|a-902|futures\b(?! import)", re.IGNORECASE)
    assert [
        str(path) for path in SOURCES if words.search(path.read_text("utf-8").replace("concurrent.futures", ""))
    ] == []


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_message_is_in_both_languages_with_the_same_blanks(path):
    def blanks(text):
        return {name for _, name, _, _ in string.Formatter().parse(text) if name}

    for key, entry in tomllib.loads(path.read_text("utf-8")).items():
        for part in (entry, *([entry["hint"]] if "hint" in entry else [])):
            assert blanks(part["en"]) == blanks(part["fr"]), key


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: str(path.relative_to(ROOT)))
def test_a_plural_is_written_as_two_different_forms(path):
    for key, entry in tomllib.loads(path.read_text("utf-8")).items():
        for text in (part[lang] for part in (entry, entry.get("hint")) if part for lang in ("en", "fr")):
            for words, name, forms, _ in string.Formatter().parse(text):
                assert not re.search(r"\w\((e?s|x)\)", words), key
                if name and forms not in ("", ","):
                    assert re.fullmatch(r"([^|{}]*)\|(?!\1$)[^|{}]*", forms), key


def test_every_message_that_the_code_asks_for_exists_and_gets_its_blanks():
    for path in SOURCES:
        parts = path.relative_to(ROOT).with_suffix("").parts
        if parts[-1] == "__main__":
            continue
        module = importlib.import_module(".".join(parts if parts[0] == "inforce" else ("inforce", *parts)))
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            says = isinstance(call, ast.Call) and ast.unparse(call.func) in ("say", "say.error", "say.problem")
            if says and isinstance(call.args[0], ast.Constant) and all(keyword.arg for keyword in call.keywords):
                arguments = {keyword.arg: "" for keyword in call.keywords}
                assert module.say(call.args[0].value, **arguments).fr, (path, call.lineno)


def test_the_rulebook_in_the_language_reference_checks(tmp_path):
    text = re.search(r"```rules\n(.*?)```", (ROOT / "docs" / "language.md").read_text("utf-8"), re.DOTALL)[1]
    (tmp_path / "late-fee").mkdir()
    (tmp_path / "late-fee" / "2024-01-01.rules").write_text(text, "utf-8")
    assert inforce.load(tmp_path).check() == []


def test_links_in_the_manual_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
        source,
    ]
    subprocess.run(install, check=True, capture_output=True)
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {"inforce", "bin"}
    for folder in (*FOLDERS, "rulebooks", "examples"):
        for path in (each for each in (source / folder).rglob("*") if each.is_file()):
            assert (site / "inforce" / path.relative_to(source / "inforce" if folder == "inforce" else source)).exists()
    shutil.rmtree(source)

    # -S keeps the editable install's hook out; the dependencies still come from wherever this run finds them.
    installed = dict.fromkeys(str(each.locate_file("")) for each in metadata.distributions() if each.name != "inforce")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), *installed])}
    demo = [sys.executable, "-S", "-m", "inforce", "demo"]
    ran = subprocess.run(demo, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert all(result in ran.stdout for result in ("Left to discretion", "Outcome: no adjustment", "Outcome: adjust"))
    assert "0,125" in (tmp_path / "redline.html").read_text("utf-8")
