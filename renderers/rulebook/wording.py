"""A version's wording, as plain text or as JSON."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any

from inforce.base.diagnostics import printable
from inforce.engine.model.document import Document, Provision, Table
from inforce.renderers.formats.plain import WIDTH, columns, wrapped

from .messages import say


def excerpt(document: Document, key: str) -> Document:
    """One clause and those under it."""
    at = next(index for index, provision in enumerate(document.provisions) if provision.key == key)
    first = document.provisions[at]
    below = takewhile(lambda provision: provision.depth > first.depth, document.provisions[at + 1 :])
    return replace(document, provisions=(first, *below))


def as_text(document: Document, width: int = WIDTH) -> str:
    lang = document.lang
    head = [document.title, say("version_line", version=document.name, status=document.status)[lang]]
    if document.source:
        head.append(say("source_line", source=document.source)[lang])
    if any(provision.blocks and not provision.official for provision in document.provisions):
        head.append(say("restated_wording")[lang])
    parts = ["\n".join(wrapped(line, width=width) for line in (*head, *document.caveats))]
    top = min((provision.depth for provision in document.provisions), default=0)
    parts += ["\n".join(_lines(provision, "  " * (provision.depth - top), width)) for provision in document.provisions]
    return printable("\n\n".join(parts)) + "\n"


def as_data(document: Document) -> dict[str, Any]:
    clauses = [
        {
            "clause": provision.key,
            "citation": provision.citation,
            "depth": provision.depth,
            "heading": provision.heading,
            "text": "\n".join(block for block in provision.blocks if isinstance(block, str)),
            "tables": [[list(row) for row in block.rows] for block in provision.blocks if isinstance(block, Table)],
            "wording": "official" if provision.official else "restated",
        }
        for provision in document.provisions
    ]
    return {
        "version": document.name,
        "lang": document.lang,
        "title": document.title,
        "status": document.status,
        "source": document.source,
        "caveats": list(document.caveats),
        "clauses": clauses,
    }


def _lines(provision: Provision, indent: str, width: int) -> Iterator[str]:
    yield wrapped(provision.heading, f"{indent}{provision.citation}  ", width=width)
    for index, block in enumerate(provision.blocks):
        gap = "\n" if index else ""
        if isinstance(block, Table):
            yield gap + columns(block.rows, f"{indent}  ", width, ruled=True)
        else:
            yield gap + wrapped(block, f"{indent}  ", width=width)
