"""Whether a column of dated values is the series that a fact declares, the right way up."""

import re
from collections.abc import Sequence
from pathlib import Path

from inforce.base.diagnostics import quoted
from inforce.base.text import Text, listing
from inforce.engine.model.program import Variable

from .currencies import COMMON, currencies_in, without_currency
from .messages import say
from .names import comparable

_CODE = "|".join(sorted(COMMON)).lower()
_PAIR = re.compile(rf"(?<![a-z])(?:fx ?)?({_CODE}) ?(per|par|pour|to|in|en)? ?(?:1 )?({_CODE})(?: x)?(?![a-z])")
_ANY_SERIES = {
    *("", "value", "values", "valeur", "valeurs", "v", "obs", "observation", "amount", "montant"),
    *("of", "the", "de", "du", "d", "en", "in", "daily", "quotidien", "jour"),
}
_ANY_RATE = {
    "rate",
    "rates",
    "taux",
    "exchange",
    "change",
    "fx",
    "close",
    "closing",
    "cloture",
    "noon",
    "midi",
    "spot",
    "cours",
}


def names_of(fact: Variable) -> set[str]:
    code = fact.lookup.column if fact.lookup else None
    return {comparable(name) for name in (code, fact.name, fact.label.en, fact.label.fr) if name}


def series_column(header: Sequence[str | None], fact: Variable, path: Path, titles: Sequence[str] = ()) -> int:
    """The one named for the fact; or the only one, if neither its heading nor a title says that it is something else.

    The date's place in `header` holds None.
    """
    others = [index for index, name in enumerate(header) if name or (name == "" and index == 1)]
    names = {index: header[index] or "" for index in others}
    named = [index for index in others if comparable(names[index]) in names_of(fact)]
    named = named or [
        index for index in others if _pair(names[index]) == _wanted(fact) and _is_unspecific(names[index], fact)
    ]
    if len(named) == 1 or (named and len({names[index] for index in named}) > 1):
        return named[0]
    if len(others) != 1:
        found = listing(map(quoted, filter(None, header))) if others else say("only_dates")
        raise say.error("no_series_column", path=path, names=found, wanted=_declared(fact), name=fact.name)
    heading = names[others[0]]
    for text in (heading, *titles, path.stem):
        if (pair := _pair(text)) and pair != _wanted(fact):
            kind = "series_upside_down" if pair[::-1] == _wanted(fact) else "other_series"
            raise say.error(kind, path=path, found=quoted(text.strip()), wanted=_declared(fact), name=fact.name)
        if pair:
            break
    if not _is_unspecific(heading, fact):
        raise say.error("other_series", path=path, found=quoted(heading), wanted=_declared(fact), name=fact.name)
    return others[0]


def _declared(fact: Variable) -> Text:
    code = fact.lookup.column if fact.lookup else None
    return say("declared_series", code=quoted(code or fact.name), label=fact.label)


def _wanted(fact: Variable) -> tuple[str, ...]:
    return fact.type.currencies if fact.type.kind == "rate" else ()


def _pair(text: str) -> tuple[str, str] | None:
    """The currency paid and the currency bought. `USD/CAD`, as markets write it, is CAD per USD."""
    found = _PAIR.search(comparable(text))
    if not found:
        return None
    first, second = found[1].upper(), found[3].upper()
    return (first, second) if found[2] in ("per", "par", "pour") else (second, first)


def _is_unspecific(heading: str, fact: Variable) -> bool:
    """Whether it says no more than that it holds values, of the fact's kind and in its currency."""
    rest = _PAIR.sub(" ", comparable(heading)) if _pair(heading) else heading
    allowed = _ANY_SERIES | (_ANY_RATE if fact.type.kind == "rate" else set())
    allowed |= {word for name in names_of(fact) for word in name.split()}
    own = _wanted(fact)[1:] or fact.type.currencies[:1]
    return currencies_in(rest) <= set(own) and set(comparable(without_currency(rest)).split()) <= allowed
