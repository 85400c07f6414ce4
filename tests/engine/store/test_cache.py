import os
import shutil

import pytest

import inforce
from support import write_rulebook

RULES = "term x: number\ndecision d\n  gives x\nclause 1\n  x is {}\n"


def test_the_cache_follows_an_edit_that_keeps_size_and_date(tmp_path):
    for value in "12":
        folder = write_rulebook(tmp_path, RULES.format(value))
        os.utime(folder / "test" / "1.rules", (0, 0))
        assert inforce.load(folder).evaluate({"rulebook": "test", "date": "2020-01-01"}).outputs == {"x": value}


@pytest.mark.parametrize("spoil", ["damaged", "not a folder", "open to others"])
def test_a_cache_that_cannot_be_trusted_is_not_used(tmp_path, monkeypatch, spoil):
    def decided():
        return inforce.load(folder).evaluate({"rulebook": "test", "date": "2020-01-01"}).outputs

    folder, cache = write_rulebook(tmp_path / "books", RULES.format(1)), tmp_path / "cache" / "inforce"
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache.parent))
    decided()
    (entry,) = cache.glob("*.rulebook")
    entry.write_bytes(entry.read_bytes()[:-40])
    if spoil == "not a folder":
        shutil.rmtree(cache)
        cache.touch()
    elif spoil == "open to others":
        entry.unlink()
        cache.chmod(0o777)
    assert decided() == {"x": "1"}
    assert entry.exists() == (spoil == "damaged")
