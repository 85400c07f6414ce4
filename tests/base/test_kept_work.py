"""What is read in part, or kept from an earlier run, is the same as what is worked out afresh."""

from pathlib import Path

import pytest

from inforce.base import cache
from inforce.base.text import Catalogue

ROOT = Path(__file__).resolve().parents[2]
CATALOGUES = sorted(path for path in ROOT.glob("[a-z]*/**/*.toml") if "messages" in (path.stem, path.parent.name))


def test_a_message_read_alone_is_as_in_its_whole_catalogue():
    assert len(CATALOGUES) > 20
    for path in CATALOGUES:
        alone, whole = Catalogue(path), Catalogue(path).templates
        assert {key: alone._template(key) for key in whole} == whole, path


def test_compiled_code_is_kept_by_its_source(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(cache.atexit, "register", lambda save: None)
    first = cache.CompiledCode()
    first.of("x = 6 * 7", "<rules>")
    first.save()
    monkeypatch.setattr(cache, "compile", lambda *arguments: 1 / 0, raising=False)
    later, made = cache.CompiledCode(), {}
    exec(later.of("x = 6 * 7", "<rules>"), made)
    assert made["x"] == 42
    with pytest.raises(ZeroDivisionError):
        later.of("x = 6 * 8", "<rules>")
