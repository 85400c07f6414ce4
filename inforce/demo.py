"""A tour of the product, on the events that `examples/demo.toml` names."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inforce.base.packages import package_folder
from inforce.base.text import Text, french_spacing, joined
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, checked_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import in_words
from inforce.engine.model.version import Version
from inforce.readers.events import records, single
from inforce.renderers.decision.memo import memo

from .decision import Decision
from .library import Library, load


@dataclass(frozen=True, slots=True)
class PublishedCase:
    """A decision that was published, decided again."""

    source: str
    version: str
    output: tuple[Text, Text] | None
    """The label and the value of the first expected output that the decision changes."""
    agrees: bool
    differs: bool
    """Not the opposite of `agrees`: an expected output may be unknown."""


@dataclass(frozen=True, slots=True)
class Tour:
    introductions: dict[str, Text]
    published: list[PublishedCase]
    headlines: list[tuple[Version, Text]]
    """One event's result under each version."""
    decision: Decision
    commands: list[str]


def tour(library: Library, out: Path) -> Tour:
    """Also writes a bilingual redline to `out`."""
    folder = package_folder("examples")
    plan: dict[str, Any] = tomllib.loads((folder / "demo.toml").read_text("utf-8"))

    def decided(event: single.Record, version: str | None = None) -> Verdict:
        return decide(checked_event(event, library.store, Settings(version)))

    batches = records.json_lines(folder / plan["published"]["events"])
    published = [_case(decided(event)) for batch in batches for _, event in batch() if isinstance(event, dict)]
    event = single.read_event(folder / plan["versions"]["event"])
    book = library.rulebook(str(event["rulebook"]))
    headlines = [(each, joined(memo(decided(event, each.name)).headline, " ")) for each in book.versions]
    library.redline(book.name, plan["redline"]["old"], plan["redline"]["new"], "both").save(out)
    introductions = {key: Text(part["en"], french_spacing(part["fr"])) for key, part in plan.items()}
    return Tour(introductions, published, headlines, Decision(decided(event)), plan["next"]["commands"])


def _case(verdict: Verdict) -> PublishedCase:
    event = verdict.event
    terms = event.question.outputs if event.question else {}
    changed = (
        (terms[name].label, in_words(verdict.outputs.get(name), terms[name].type))
        for name in event.expected
        if verdict.outputs.get(name) != verdict.facts.get(terms[name].changes or "")
    )
    agrees = not verdict.differences and event.expected.keys() <= verdict.outputs.keys()
    version = event.selection.version.name if event.selection.version else ""
    return PublishedCase(str(event.id), version, next(changed, None), agrees, bool(verdict.differences))


def sample_events() -> dict[tuple[str, str], single.Record]:
    """A bundled event for each rulebook and decision that has one. An event that names none is for the default."""
    bundled, found = load(), {}
    for path in sorted(package_folder("examples").glob("*/*.json")):
        event = single.read_event(path)
        if (name := str(event.get("rulebook"))) in bundled.names:
            found[name, str(event.get("decision") or bundled.rulebook(name).latest.default_decision)] = event
    return found
