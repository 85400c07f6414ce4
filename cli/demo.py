"""`inforce demo`: a tour of the product, on the events that `examples/demo.toml` names."""

import tomllib
from pathlib import Path
from typing import Any

import click

from inforce.base.packages import package_folder
from inforce.base.text import Lang, french_spacing, joined, listing
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, read_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import in_words
from inforce.engine.store.store import Store
from inforce.library import Library
from inforce.readers.events import records, single
from inforce.renderers.decision.memo import memo
from inforce.renderers.decision.text import explain
from inforce.renderers.formats.plain import columns, wrapped

from .common import DONE, LOOK, PATH, lang_option, option, rulebooks_option, strong, width
from .messages import say
from .usage import Command


@click.command(cls=Command)
@option("--out", type=PATH, metavar="FILE", default=Path("redline.html"), help="option_out_demo")
@rulebooks_option
@lang_option
def demo(out: Path, store: Store, lang: Lang) -> int:
    folder = package_folder("examples")
    plan = tomllib.loads((folder / "demo.toml").read_text("utf-8"))

    def part(key: str, text: str = "") -> None:
        introduction = french_spacing(plan[key][lang]) if lang == "fr" else plan[key][lang]
        click.echo(f"{strong(say(f'demo_{key}')[lang])}\n{wrapped(introduction, width=width())}\n\n{text}\n")

    def decided(event: single.Record, version: str | None = None) -> Verdict:
        return decide(read_event(event, store, Settings(version)))

    batches = records.json_lines(folder / plan["published"]["events"])
    published = [decided(event) for batch in batches for _, event in batch() if isinstance(event, dict)]
    part("published", _published(published, lang))

    event = single.read_event(folder / plan["versions"]["event"])
    rulebook = store.rulebook(str(event["rulebook"]))
    part("versions", _by_version([decided(event, version.name) for version in rulebook.versions], lang))
    part(
        "memo",
        "\n".join(f"  │ {line}".rstrip() for line in explain(decided(event), lang, width=width() - 4).splitlines()),
    )

    compared: dict[str, Any] = plan["redline"]
    Library(store).redline(rulebook.name, compared["old"], compared["new"], "both").save(out)
    part("redline", f"  {out.resolve()}")
    part("next", "\n".join(f"  {command}" for command in plan["next"]["commands"]))
    return LOOK if any(verdict.differences for verdict in published) else DONE


def _published(verdicts: list[Verdict], lang: Lang) -> str:
    rows = [[say(key)[lang] for key in ("demo_source", "demo_version", "demo_result", "demo_agrees")]]
    for verdict in verdicts:
        event = verdict.event
        terms = event.question.outputs if event.question else {}
        shown = [
            name for name in event.expected if verdict.outputs.get(name) != verdict.facts.get(terms[name].changes or "")
        ]
        result = [
            say("demo_output", label=terms[name].label, value=in_words(verdict.outputs.get(name), terms[name].type))
            for name in shown[:1]
        ]
        agrees = not verdict.differences and event.expected.keys() <= verdict.outputs.keys()
        version = event.selection.version.name if event.selection.version else ""
        rows.append([str(event.id), version, listing(result)[lang], say("demo_yes" if agrees else "demo_no")[lang]])
    return columns(rows, "  ", width(), ruled=True)


def _by_version(verdicts: list[Verdict], lang: Lang) -> str:
    rows = [[say(key)[lang] for key in ("demo_version", "demo_status", "demo_result")]]
    for verdict in verdicts:
        if version := verdict.event.selection.version:
            rows.append([version.name, version.describe_status()[lang], joined(memo(verdict).headline, " ")[lang]])
    return columns(rows, "  ", width(), ruled=True)
