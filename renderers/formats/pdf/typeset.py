"""Run typst on a fixed template. The publication reaches it as JSON, so no wording is ever read as markup."""

import json
import re
from pathlib import Path

import typst

from inforce.renderers.formats.layout import Publication

from .data import as_data

TEMPLATES = Path(__file__).with_name("templates")

# typst's own fonts have the Latin, Greek and Cyrillic alphabets, punctuation and the signs of mathematics.
_OTHER_SCRIPT = re.compile("[^\0-\u052f\u1e00-\u22ff\ufeff\ufffd]")


def as_pdf(publication: Publication) -> bytes:
    data = json.dumps(as_data(publication), ensure_ascii=False)
    return typst.compile(
        str(TEMPLATES / "publication.typ"),
        root=str(TEMPLATES),
        sys_inputs={"publication": data},
        ignore_system_fonts=not _OTHER_SCRIPT.search(data),
    )
