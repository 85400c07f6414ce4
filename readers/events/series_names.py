"""Whether a column of dated values is the series that a fact declares, the right way up."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import Text, listing
from inforce.engine.model.program import Variable

from .currencies import COMMON, currencies_in, with_codes, without_currency
from .messages import say
from .names import comparable

_CODE = "|".join(sorted(COMMON)).lower()
_BETWEEN = r"(?:(?:expressed|exprimee?s?) )?(per|par|pour|to|in|en|vs|against|contre)? ?(?:1 )?"
_PAIR = re.compile(rf"(?<![a-z])(?:fx ?)?({_CODE}) ?{_BETWEEN}({_CODE})(?: x)?(?![a-z])")
_PRICED = re.compile(rf"\b(?:value|valeur|price|prix|cours) (?:of|du|de) (?:the |l |one |1 )?({_CODE})\b")
_PRICED_IN = re.compile(rf"\b(?:in|en) ({_CODE})\b")
_SERIES_CODE = re.compile(rf"\bfx(?:[a-z]{{3,4}}(?:{_CODE})|[a-z]?(?:{_CODE})[a-z]{{3}})\b")
_OTHER_NAMES = {
    "jpy": "(?:japanese )?yens?(?: japonais)?",
    "gbp": "(?:pounds? |livres? )?sterling|british pounds?",
    "chf": "swiss francs?|francs? suisses?",
    "aud": "australian dollars?|dollars? australiens?",
    "mxn": "(?:mexican )?pesos?(?: mexicains?)?",
    "cny": "yuans?|renminbi",
}
"""Among rates, these words can only be currencies."""
_BASES = ("base", "base currency", "base code", "from", "from currency", "source", "source currency")
_QUOTES = ("quote", "quote currency", "to", "to currency", "target", "target currency", "unit", "units")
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
    """The one named for the fact; or the only one, if nothing that the file says of itself makes it something else.

    The date's place in `header` holds None.
    """
    others = [index for index, name in enumerate(header) if name or (name == "" and index == 1)]
    names = {index: header[index] or "" for index in others}
    named = [index for index in others if comparable(names[index]) in names_of(fact)]
    named = named or [
        index for index in others if _pairs(names[index]) == [_wanted(fact)] and _is_unspecific(names[index], fact)
    ]
    if len(named) == 1 or (named and len({names[index] for index in named}) > 1):
        # The fact's own name is the user's word. The series' code or its pair yields only to a plain contradiction.
        if len(others) == 1 and names[named[0]].strip().lower() != fact.name:
            faults = {text: _fault(text, fact) for text in titles}
            is_confirmed = any(_wanted(fact) in _pairs(text) for text in titles)
            for text in (text for text, fault in faults.items() if fault == "series_upside_down" and not is_confirmed):
                raise _refusal("series_upside_down", text, fact, path)
        return named[0]
    if len(others) != 1:
        found = listing(map(quoted, filter(None, header))) if others else say("only_dates")
        raise say.error("no_series_column", path=path, names=found, wanted=_declared(fact), name=fact.name)
    heading = names[others[0]]
    for text in (heading, *titles, path.stem):
        if fault := _fault(text, fact):
            raise _refusal(fault, text, fact, path)
    if not _is_unspecific(heading, fact):
        raise _refusal("other_series", heading, fact, path)
    return others[0]


def said_by(content: Mapping[str, object]) -> Iterator[str]:
    """What the members of a JSON object say of its series, in words."""
    codes = {comparable(name): each for name, each in content.items() if str(each).upper() in COMMON}
    base, quote = (next((codes[name] for name in names if name in codes), "") for names in (_BASES, _QUOTES))
    if base or quote:
        yield f"{base}/{quote}" if base and quote else f"value of {base}" if base else f"in {quote}"
    for name, each in content.items():
        if isinstance(each, dict):
            yield from (name, *said_by(each))
        else:
            yield from (text for text in (each if isinstance(each, list) else [each]) if type(text) is str)


def _fault(text: str, fact: Variable) -> str:
    """The kind of error, if the text speaks of another series than the fact's."""
    wanted, pairs, words = _wanted(fact), _pairs(text), _in_codes(text)
    if wanted in pairs:
        return ""
    if pairs:
        return "series_upside_down" if wanted[::-1] in pairs else "other_series"
    if not wanted:
        return ""
    if _SERIES_CODE.search(words) or COMMON.intersection(words.upper().split()).difference(wanted):
        return "" if comparable(text) in names_of(fact) else "other_series"
    is_inverse = wanted[0].lower() in _PRICED.findall(words) or wanted[1].lower() in _PRICED_IN.findall(words)
    return "series_upside_down" if is_inverse else ""


def _refusal(kind: str, text: str, fact: Variable, path: Path) -> InforceError:
    return say.error(kind, path=path, found=quoted(text.strip()), wanted=_declared(fact), name=fact.name)


def _in_codes(text: str) -> str:
    words = comparable(with_codes(text) if not _PAIR.search(comparable(text)) else text)
    for code, names in _OTHER_NAMES.items():
        words = re.sub(rf"\b(?:{names})\b", code, words)
    return words


def _declared(fact: Variable) -> Text:
    code = fact.lookup.column if fact.lookup else None
    return say("declared_series", code=quoted(code or fact.name), label=fact.label)


def _wanted(fact: Variable) -> tuple[str, ...]:
    return fact.type.currencies if fact.type.kind == "rate" else ()


def _pairs(text: str) -> list[tuple[str, ...]]:
    """Each currency paid with the currency bought. `USD/CAD`, as markets write it, is CAD per USD."""
    return [
        (first.upper(), second.upper()) if word in ("per", "par", "pour") else (second.upper(), first.upper())
        for first, word, second in _PAIR.findall(_in_codes(text))
        if first != second
    ]


def _is_unspecific(heading: str, fact: Variable) -> bool:
    """Whether it says no more than that it holds values, of the fact's kind and in its currency."""
    rest = _PAIR.sub(" ", _in_codes(heading)) if _pairs(heading) else heading
    allowed = _ANY_SERIES | (_ANY_RATE if fact.type.kind == "rate" else set())
    allowed |= {word for name in names_of(fact) for word in name.split()}
    own = _wanted(fact)[1:] or fact.type.currencies[:1]
    return currencies_in(rest) <= set(own) and set(comparable(without_currency(rest)).split()) <= allowed
