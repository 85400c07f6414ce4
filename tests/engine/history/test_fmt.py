from pathlib import Path

from inforce.grammar.editing import formatting


def test_fmt_keeps_the_encoding_and_check_writes_nothing(office, cli):
    tidy = office.base.read_text("utf-8").replace("\n", "\r\n")
    untidy = tidy.replace("\n  ", "\n\t").encode("utf-16")
    office.base.write_bytes(untidy)
    assert (cli("fmt", "--check").status, office.base.read_bytes()) == (1, untidy)
    assert (cli("fmt").status, office.base.read_bytes()) == (0, tidy.encode("utf-16"))
    assert cli("fmt", "fees", "--check").status == 0


def test_a_file_that_does_not_parse_is_left_and_the_others_are_done(office, cli):
    broken = Path("rulebooks/fees/0.rules")
    broken.write_text("clause 1\n      x is (\n")
    office.edit(office.base, "gives fee", "gives   fee")
    ran = cli("fmt")
    assert (ran.status, broken.read_text()) == (2, "clause 1\n      x is (\n")
    assert "0.rules:2" in ran.err and "gives fee" in office.base.read_text("utf-8")


def test_a_layout_that_would_change_the_meaning_is_not_written(office, cli, monkeypatch):
    monkeypatch.setattr(formatting, "_single_spaced", lambda line: line.replace("clause 1(a)", "clause 1 (a)"))
    before = office.state()
    assert (cli("fmt").status, office.state()) == (2, before)
