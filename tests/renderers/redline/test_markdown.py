"""What a Markdown parser makes of the file is what was meant."""

import html
import re

from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from inforce.base.document_markup import MARKDOWN_TEXT_BEGINS
from inforce.base.typography import plain_typography
from inforce.engine.model.document import Document, Provision
from inforce.renderers.redline import CleanCopy, Redline

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def rendered(edition):
    """The rule's text as HTML, without the remarks on it."""
    page = PARSER.render(edition.to_markdown()).partition(MARKDOWN_TEXT_BEGINS)[2]
    return re.sub("<blockquote>.*?</blockquote>", "", page, flags=re.DOTALL)


def without(page, tag):
    return plain_typography(html.unescape(re.sub("<[^>]+>", "", re.sub(f"<{tag}>.*?</{tag}>", "", page))))


def test_changes_are_struck_and_underlined(amended):
    text = Redline(amended[:1]).to_markdown()
    assert r"~~(a)~~<u>(b)</u> The fee is ~~\$10, net of tax~~<u>\$15</u>." in text
    assert "| Bonds | ~~100~~<u>150</u> |\n| ~~Wheat~~ | ~~250~~ |" in text


def test_a_move_is_struck_where_it_left_and_underlined_where_it_arrived(amended):
    page = rendered(Redline(amended[:1]))
    assert "(e) A member may appeal to the committee within 10 days" in without(page, "u")
    assert "10 A member may appeal to the committee within 30 days" in without(page, "s")
    assert without(page, "u").count("quorum") == without(page, "s").count("quorum") == 1


def test_each_language_follows_the_other_whole(amended):
    english, french = Redline(amended).to_markdown().split("\n\n---\n\n")
    assert "## Summary of changes" in english
    assert "## Sommaire des modifications" in french


pieces = [
    "fee",
    "é",
    " ",
    " ",
    "\u00a0",
    "1.",
    "2)",
    "l’",
    "&amp;",
    "<u>",
    "</u>",
    "~~",
    "---",
    *"#$*_`\\|[]()<>!+-=,«»€",
]
texts = st.lists(st.sampled_from(pieces), max_size=10).map("".join)


@settings(max_examples=300)
@given(texts, texts)
def test_any_wording_is_accepted_and_rejected(old, new):
    pair = [Document("en", "T", "v", (Provision("1", "1", "", 0, blocks=(text,)),)) for text in (old, new)]
    page = rendered(Redline([pair]))
    assert set(re.findall(r"<(\w+)", page)) <= {"p", "s", "u"}
    assert (without(page, "u"), without(page, "s")) == (plain_typography(old), plain_typography(new))


def test_wording_stays_text(hostile, signs):
    page = PARSER.render(CleanCopy([hostile]).to_markdown())
    assert not set(re.findall(r"<(\w+)", page)) & {"script", "a", "code", "em", "s", "u"}
    assert f"{signs} {'�' * 5}" in without(page, "none")
