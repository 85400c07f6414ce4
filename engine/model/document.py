"""Wording in one language, laid out as it is printed: what `show` prints and a redline compares."""

from dataclasses import dataclass
from datetime import date

from inforce.base.text import Lang


@dataclass(frozen=True, slots=True)
class Table:
    """The first row is the header."""

    rows: tuple[tuple[str, ...], ...]


Block = str | Table


@dataclass(frozen=True, slots=True)
class Provision:
    """One clause without its sub-clauses, which follow it at a greater depth."""

    key: str
    """The citation in English form, the same in both languages: `A-1(5)(ii)`."""
    citation: str
    """The citation by the custom of the document's language: `A-1 5) ii)`."""
    label: str
    """What is printed at its head: `ii)`. Empty for an unnumbered paragraph."""
    depth: int
    heading: str = ""
    blocks: tuple[Block, ...] = ()
    formerly: str | None = None
    """The key that it had before it was renumbered."""
    official: bool = False


@dataclass(frozen=True, slots=True)
class Document:
    lang: Lang
    title: str
    name: str
    """What tells it from the text that it is compared with, such as the version's name."""
    provisions: tuple[Provision, ...]
    status: str = ""
    """A phrase such as "in force from March 13, 2015"."""
    in_force: bool = True
    """False for a proposal or a draft."""
    source: str = ""
    caveats: tuple[str, ...] = ()
    first_day: date | None = None
    """The day on which it came into force, if it did."""
