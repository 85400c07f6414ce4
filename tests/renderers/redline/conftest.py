"""Two versions between which every kind of change occurs, and wording that could pass for markup."""

from dataclasses import replace

import pytest

from inforce.engine.model.document import Document, Provision, Table

PAY = "Every member pays the yearly fee before trading opens."
LATE = "Interest runs on a late payment from the day it fell due."
QUORUM = "Three directors present in person make up a quorum of the board."
APPEAL = "A member may appeal to the committee within {} days of the decision."
SIGNS = "<script>alert(1)</script> #panic() $x$ *a* _b_ {{ 7 * 7 }} \\n `c` ~~d~~ <u>e</u> [f](g) a|b &amp; // ]]> @h"


def table(*rows):
    return Table(tuple(tuple(row.split(",")) for row in rows))


def clause(label, depth, *blocks, heading=""):
    return Provision(f"R{label}" if label else "", f"R{label}" if label else "", label, depth, heading, blocks)


OLD = [
    clause("1", 0, heading="Fees"),
    clause("(a)", 1, "The fee is $10, net of tax."),
    clause("(b)", 1, f"{PAY} {LATE}"),
    clause("(c)", 1, "Notice of a meeting goes out by mail.", "It names the place and the hour of the meeting."),
    clause("(d)", 1, QUORUM),
    clause("(e)", 1, APPEAL.format(10), "The appeal is heard in private.", table("Step,Days", "Filing,5")),
    clause("2", 0, "Limits are these:", table("Class,Limit", "Bonds,100", "Wheat,250", "Shares,300"), heading="Limits"),
    clause("3", 0, table("Product,Tick", "Index,0.01", "Gold,0.10")),
    clause("4", 0, "Cheques drawn abroad are refused.", table("Country,Delay", "Any,9"), heading="Cheques"),
    clause("5", 0, "Records are kept for seven years at the head office."),
    clause("6", 0, "The seal stays in the custody of the secretary.", heading="Seal"),
    clause("7", 0, "Auditors report once a year to all the members."),
    clause("8", 0, "Hours of business are posted at the door.", "Holidays too.", table("Day,Hour", "Monday,9")),
    clause("9", 0, heading="Reserved"),
    clause("", 1, "An obsolete closing paragraph."),
]
NEW = [
    clause("1", 0, heading="Fees and dues"),
    clause("(a)", 1, "Students pay nothing whatever.", "Nor do veterans."),
    clause("(b)", 1, "The fee is $15."),
    clause("(c)", 1, PAY, LATE),
    clause("(d)", 1, "Notice of a meeting goes out by mail. It names the place and the hour of the meeting."),
    clause("2", 0, "Limits are these:", table("Class,Limit", "Bonds,150", "Shares,300", "Oil,75"), heading="Limits"),
    clause("3", 0, table("Product,Unit,Tick", "Index,200,0.01", "Gold,100,0.10")),
    clause("5", 0, "Records are kept for seven years at the head office.", heading="Records"),
    clause("6", 0, "The seal stays in the custody of the secretary."),
    clause("(i)", 1, "Auditors report once a year to all the members."),
    clause("8", 0, "Hours of business are posted at the door."),
    clause("9", 0, "Now in use.", table("Form,Copies", "A,2"), heading="Reserved"),
    clause("10", 0, APPEAL.format(30), "The appeal is heard in private.", table("Step,Days", "Filing,5")),
    clause("11", 0, QUORUM),
    clause("12", 0, table("Code,Name", "X,Last")),
]


@pytest.fixture(scope="session")
def amended():
    """The English pair, and a French one with the same words but one clause fewer."""
    old, new = (Document("en", "By-law", name, tuple(side)) for name, side in (("2020", OLD), ("2024", NEW)))
    french = replace(old, lang="fr"), replace(new, lang="fr", provisions=new.provisions[:-1])
    return (old, new), french


@pytest.fixture(scope="session")
def signs():
    return SIGNS


@pytest.fixture(scope="session")
def hostile():
    text = f"{SIGNS} \x00\x1b\u202e\ud800\uffff"
    provision = Provision(text, text, text, 12, text, (text, Table(((text,), ())), Table(())))
    return Document("en", text, text, (provision,), text, False, text, (text,))
