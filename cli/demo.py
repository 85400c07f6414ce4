"""`inforce demo`."""

from pathlib import Path

import click

from inforce.base.text import Lang
from inforce.demo import Tour, tour
from inforce.display import columns, wrapped
from inforce.library import Library

from .common import DONE, NEEDS_ATTENTION, PATH, lang_option, option, rulebooks_option, strong, width
from .messages import say
from .usage import Command


@click.command(cls=Command)
@option("--out", type=PATH, metavar="FILE", default=Path("redline.html"), help="option_out_demo")
@rulebooks_option
@lang_option
def demo(out: Path, library: Library, lang: Lang) -> int:
    found = tour(library, out)
    memo = found.decision.explain(lang, width=width() - 4)
    parts = {
        "published": _published(found, lang),
        "versions": _by_version(found, lang),
        "memo": "\n".join(f"  │ {line}".rstrip() for line in memo.splitlines()),
        "redline": f"  {out.resolve()}",
        "next": "\n".join(f"  {command}" for command in found.commands),
    }
    for key, text in parts.items():
        introduction = wrapped(found.introductions[key][lang], width=width())
        click.echo(f"{strong(say(f'demo_{key}')[lang])}\n{introduction}\n\n{text}\n")
    return NEEDS_ATTENTION if any(case.differs for case in found.published) else DONE


def _published(found: Tour, lang: Lang) -> str:
    rows = [[say(key)[lang] for key in ("demo_source", "demo_version", "demo_result", "demo_agrees")]]
    for case in found.published:
        result = say("demo_output", label=case.output[0], value=case.output[1])[lang] if case.output else ""
        rows.append([case.source, case.version, result, say("demo_yes" if case.agrees else "demo_no")[lang]])
    return columns(rows, "  ", width(), ruled=True)


def _by_version(found: Tour, lang: Lang) -> str:
    rows = [[say(key)[lang] for key in ("demo_version", "demo_status", "demo_result")]]
    rows += [[version.name, version.describe_status()[lang], headline[lang]] for version, headline in found.headlines]
    return columns(rows, "  ", width(), ruled=True)
