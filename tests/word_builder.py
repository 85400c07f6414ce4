"""Word files written in a test, from bits of their XML."""

import re
import zipfile
from xml.sax.saxutils import escape

from lxml import etree

NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _relations(targets):
    rows = "".join(
        f'<Relationship Id="r{kind}" Type="{RELATIONS}/{kind}" Target="{target}"/>' for kind, target in targets.items()
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{rows}</Relationships>'


class Word:
    def __init__(self, folder):
        self.folder = folder

    @staticmethod
    def run(text, looks=""):
        return f'<w:r><w:rPr>{looks}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'

    def paragraph(self, text, properties="", more=""):
        """`[-…-]` and `{+…+}` become tracked changes."""
        runs = "".join(
            {"[-": "<w:del>%s</w:del>", "{+": "<w:ins>%s</w:ins>"}[part[:2]] % self.run(part[2:-2])
            if index % 2
            else self.run(part)
            for index, part in enumerate(re.split(r"(\[-.*?-\]|\{\+.*?\+\})", text))
        )
        return f"<w:p><w:pPr>{properties}</w:pPr>{runs}{more}</w:p>"

    def save(self, name, *body, **parts):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr("_rels/.rels", _relations({"officeDocument": "word/document.xml"}))
            file.writestr("word/_rels/document.xml.rels", _relations({kind: f"{kind}.xml" for kind in parts}))
            for kind, xml in {"document": f"<w:body>{''.join(body)}</w:body>", **parts}.items():
                file.writestr(f"word/{kind}.xml", f'<w:{kind} xmlns:w="{NAMESPACE}">{xml}</w:{kind}>')
        return self.folder / name

    @staticmethod
    def edit(path, change):
        """`change` takes a function that finds the paragraph holding some words, and one that parses XML."""
        with zipfile.ZipFile(path) as file:
            parts = {name: file.read(name) for name in file.namelist()}
        root = etree.fromstring(parts["word/document.xml"])
        change(
            lambda words: next(each for each in root.iter(f"{{{NAMESPACE}}}p") if words in "".join(each.itertext())),
            lambda xml: etree.fromstring(f'<w:x xmlns:w="{NAMESPACE}">{xml}</w:x>')[0],
        )
        parts["word/document.xml"] = etree.tostring(root)
        with zipfile.ZipFile(path, "w") as file:
            for name, data in parts.items():
                file.writestr(name, data)
