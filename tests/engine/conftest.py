import shutil

import pytest

import inforce
from inforce.engine.review import review
from inforce.engine.store.store import Store
from inforce.renderers.rulebook.inventory import review_as_data
from support import ROOT, write_rulebook

ASIDE = ("not_exercised", "no_label")


@pytest.fixture
def findings(tmp_path):
    """What `check` finds in a small rulebook, other than a want of examples or labels."""

    def check(*versions, lang="en"):
        found = inforce.load(write_rulebook(tmp_path / "rulebooks", *versions)).check(lang=lang)
        return [each for each in found if each["kind"] not in ASIDE]

    return check


@pytest.fixture
def draft(tmp_path):
    """What `check` finds in a draft of a bundled rulebook."""

    def check(name, base, text, proofs=False):
        folder = tmp_path / "rulebooks"
        shutil.copytree(ROOT / "rulebooks" / name, folder / name, dirs_exist_ok=True)
        (folder / name / "draft.rules").write_text(
            f"rulebook {name}\nversion new\ndraft\nbased on {base}\n{text}", "utf-8"
        )
        return review_as_data(review(Store(folder), [name], proofs=proofs), "en")["findings"]

    return check
