"""Columns that hold no fact and yet are read: one of currencies, and one of ratios, which fills two facts."""

from collections.abc import Collection, Iterable, Sequence

from .currencies import COMMON, currencies_in, currency_named, currency_subject
from .names import comparable
from .ratios import Pair, ratio_subject
from .renaming import names_a_choice
from .tidying import MISSING
from .vocabulary import Vocabulary

CURRENCY = "currency"
UNSETTLED_CURRENCY = "?currency"
"""A column of currencies whose heading does not say which amounts they belong to."""


def currency_of(key: str) -> str:
    """The purpose of the column that gives one amount's currency."""
    return f"{key}_{CURRENCY}"


def pair_of(purpose: str) -> Pair | None:
    """The two facts that a column of ratios fills."""
    first, bar, second = purpose.partition("/")
    return (first, second) if bar else None


def purpose_named(name: str, known: Vocabulary) -> str | None:
    """`currency`, the currency of one amount, a ratio, or two facts with a bar or a colon between them."""
    if (subject := currency_subject(name)) is not None:
        keys = (key for each, key in known.names.items() if currency_subject(f"{CURRENCY} {each}") == subject)
        return next((currency_of(key) for key in keys if known.kind(key) == "money"), None) if subject else CURRENCY
    pair = [known.key(each.strip()) for each in name.replace(":", "/").split("/")]
    if len(pair) == 2 and all(known.kind(key) in ("number", "whole number") for key in pair):
        return f"{pair[0]}/{pair[1]}"
    return ratio_named(name, known)


def ratio_named(heading: str, known: Vocabulary, present: Collection[str | None] = ()) -> str | None:
    """By the name of the term that is the quotient, or by the word for it where the decisions have only one.

    That word may come with the name of a choice, and with no other: a payout ratio is something else.
    """
    pairs = {pair: names for pair, names in known.ratios.pairs.items() if known.own_keys.issuperset(pair)}
    subject = ratio_subject(heading) if len(pairs) == 1 else None
    is_the_one = subject is not None and (not subject or _is_a_choice(subject, known))
    for pair, names in pairs.items():
        is_named = comparable(heading) in names or is_the_one
        if is_named and not any(key in present for key in (*pair, "/".join(pair))):
            return "/".join(pair)
    return None


def _is_a_choice(words: str, known: Vocabulary) -> bool:
    return any(
        (fact := known.variable(key)) and fact.type.options and names_a_choice(words, fact) for key in known.own_keys
    )


def currency_purpose(
    heading: str, cells: Iterable[object], columns: Sequence[tuple[str, str | None]], known: Vocabulary
) -> str | None:
    """`cells` are the column's first, and `columns` the table's headings with their keys."""
    subject = currency_subject(heading)
    if subject is None:
        filled = {text for cell in cells if cell is not None and (text := str(cell).strip()).casefold() not in MISSING}
        are_currencies = filled and all(currencies_in(each) & COMMON and currency_named(each) for each in filled)
        return UNSETTLED_CURRENCY if are_currencies else None
    if purpose := purpose_named(heading, known):
        return purpose
    # It may be named after another column, which is an amount or else is none of the rulebook's business.
    amounts = [
        key
        for other, key in columns
        if key and known.kind(key) == "money" and set(subject.split()) <= set(comparable(f"{other} {key}").split())
    ]
    if len(amounts) == 1:
        return currency_of(amounts[0])
    is_of_another = "." not in heading and any(comparable(other) == subject for other, _ in columns)
    return None if is_of_another and not amounts else UNSETTLED_CURRENCY
