"""Set the report as text, as a page, or on paper."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inforce.base.text import Lang
from inforce.engine.model.notation import number_in_words
from inforce.renderers.formats.exporting import Exportable
from inforce.renderers.formats.html import displayable, render_page
from inforce.renderers.formats.layout import Element, Panel, Prose, Publication, RunningHead
from inforce.renderers.formats.plain import WIDTH, columns, wrapped

from .messages import say
from .model import ReportLine, ReportTable, Section
from .report import ImpactReport

TEMPLATES = Path(__file__).with_name("templates")


def as_text(report: ImpactReport, lang: Lang, width: int = WIDTH, strong: Callable[[str], str] = str) -> str:
    def paragraph(text: str, indent: str = "") -> str:
        return wrapped(displayable(text), indent, width=width)

    parts = [strong(paragraph(report.title[lang])) + "\n" + paragraph(report.subject[lang])]
    for section in report.sections(lang):
        indent = "   " * (section.level - 1)
        lines = [strong(wrapped(displayable(section.heading), "", indent, width))]
        for block in section.blocks:
            look = block.look if isinstance(block, ReportLine) else ""
            if isinstance(block, ReportTable):
                rows = [[displayable(cell) for cell in row] for row in (block.header, *block.rows)]
                lines += ["", columns(rows, indent, width, ruled=True)]
            elif look == "point":
                lines.append(wrapped(displayable(block), "   - ", width=width))
            elif look:
                lines += ["", strong(wrapped(displayable(block), indent, "   ", width))]
            else:
                lines += [""] * (section.level == 1 and len(lines) > 1) + [paragraph(block, indent)]
        parts.append("\n".join(lines))
    return "\n\n".join(parts) + "\n"


def as_html(report: ImpactReport, lang: Lang) -> str:
    return render_page(
        TEMPLATES,
        "impact.html",
        lang=lang,
        report=report,
        sections=report.sections(lang),
        say=lambda key: say(key)[lang],
        number=lambda count: number_in_words(count)[lang],
        as_json=lambda event: json.dumps(event, ensure_ascii=False, indent=2),
    )


def elements(sections: Sequence[Section]) -> Iterator[Element]:
    """For Word, PDF and Markdown."""
    for section in sections:
        yield Prose.of("heading" if section.level == 1 else "subheading", section.heading)
        for block in section.blocks:
            if isinstance(block, ReportTable):
                rows = [[[Prose.of("small", cell)] for cell in row] for row in (block.header, *block.rows)]
                yield Panel("data", rows, block.shares)
            elif not isinstance(block, ReportLine):
                yield Prose.of("body", block)
            elif block.look == "point":
                yield Prose.of("point", block)
            else:
                yield Prose.of("lead", block)


def publication(report: ImpactReport, lang: Lang) -> Publication:
    title, subject = report.title[lang], report.subject[lang]
    front = [Prose.of("kicker", say("kicker")[lang]), Prose.of("title", title), Prose.of("subtitle", subject)]
    return Publication({lang: RunningHead(title, subject)}, [{lang: [*front, *elements(report.sections(lang))]}])


@dataclass(frozen=True)
class ImpactPages(Exportable):
    """The report in one language."""

    report: ImpactReport
    lang: Lang

    def to_dict(self) -> dict[str, Any]:
        return self.report.to_dict(self.lang)

    def to_text(self) -> str:
        return as_text(self.report, self.lang)

    def to_html(self) -> str:
        return as_html(self.report, self.lang)

    def publication(self) -> Publication:
        return publication(self.report, self.lang)
