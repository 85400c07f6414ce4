"""Numbers as English and French write them, in digits or in words."""

import re

from inforce.base.text import Lang
from inforce.engine.model.values import Fraction, Number, decimal

_SMALL = {
    "en": "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen",
    "fr": "zéro un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize",
}
_TENS = {
    "en": "twenty thirty forty fifty sixty seventy eighty ninety",
    "fr": "vingt trente quarante cinquante soixante",
}
_ORDINALS = {
    "en": "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth "
    "fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
    "fr": "premier deuxième troisième quatrième cinquième sixième septième huitième neuvième dixième onzième douzième "
    "treizième quatorzième quinzième seizième dix-septième dix-huitième dix-neuvième vingtième",
}
SCALES = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
SCALES |= {"cent": 100, "mille": 10**3, "milliard": 10**9}
SCALES |= {"dozen": 12, "douzaine": 12, "centaine": 100, "millier": 10**3}
_VULGAR = {"½": Fraction(1, 2), "¼": Fraction(1, 4), "¾": Fraction(3, 4)}

_CARDINALS: dict[str, dict[str, int]] = {
    lang: {word: value for value, word in enumerate(_SMALL[lang].split())}
    | {word: 10 * tens for tens, word in enumerate(_TENS[lang].split(), 2)}
    for lang in _SMALL
}
_CARDINALS["fr"] |= {"une": 1, "vingts": 20}
_LONE: dict[str, dict[str, Number]] = {
    lang: {word: value for value, word in enumerate(_ORDINALS[lang].split(), 1)} for lang in _ORDINALS
}
_LONE["en"] |= {"thirtieth": 30, "both": 2, "twice": 2, "double": 2, "single": 1, "quarter": Fraction(1, 4)}
_LONE["en"] |= dict.fromkeys(("half", "halfway", "midway", "equidistant", "majority"), Fraction(1, 2))
_LONE["fr"] |= {"trentième": 30, "première": 1, "second": 2, "double": 2, "quart": Fraction(1, 4)}
_LONE["fr"] |= dict.fromkeys(("moitié", "demi", "demie", "mi-chemin", "majorité"), Fraction(1, 2))
_LONE["en"] |= {"doubled": 2, "halved": Fraction(1, 2), "quadruple": 4, "quadrupled": 4, "tenfold": 10}
_LONE["en"] |= dict.fromkeys(("triple", "tripled", "treble", "trebled", "thrice", "threefold"), 3)
_LONE["fr"] |= {
    stem + ending: times
    for stem, times in (("doubl", 2), ("tripl", 3), ("quadrupl", 4), ("décupl", 10))
    for ending in ("e", "é", "ée")
}


def _either(words: dict[str, int] | dict[str, Number]) -> str:
    return "|".join(sorted(words, key=len, reverse=True))


_ENGLISH = rf"(?:{_either(_CARDINALS['en'])}|dozen|hundred|thousand|million|billion)\b"
_FRENCH = rf"(?:{_either(_CARDINALS['fr'])}|douzaines?|centaine|cents?|millier|mille|millions?|milliards?)\b"
IN_WORDS: dict[Lang, str] = {
    "en": rf"\b(?!third[ -]p(?:art|erson))(?:{_either(_LONE['en'])})\b"
    rf"|\b{_ENGLISH}(?:[ -]{_ENGLISH}|(?<=hundred)[ ]and[ ]{_ENGLISH}){{0,12}}",
    # Alone, "cents" is a coin.
    "fr": rf"\b(?:{_either(_LONE['fr'])})s?\b|\b(?!cents){_FRENCH}"
    rf"(?:[ -]{_FRENCH}|(?<=ngt|nte)[ -]et[ -](?:une?|onze)\b){{0,12}}",
}


def is_ordinal(word: str, lang: Lang) -> bool:
    return word.lower().removesuffix("s").replace("première", "premier") in _ORDINALS[lang].split()


def from_words(written: str, lang: Lang) -> Number:
    written = written.lower()
    for form in (written, written.removesuffix("s")):
        if form in _LONE[lang]:
            return _LONE[lang][form]
    total = group = 0
    for word in re.split(r"[ -]", written):
        scale = SCALES.get(word.removesuffix("s"))
        if scale and scale <= 100:
            group = (group or 1) * scale
        elif scale:
            total, group = total + (group or 1) * scale, 0
        elif word.startswith("vingt") and group % 100 == 4:
            group += 76
        else:
            group += _CARDINALS[lang].get(word, 0)
    return total + group


def from_digits(written: str, lang: Lang) -> Number | None:
    """None for what is no number, such as `4.2.1`. A comma is a decimal mark, save between English thousands."""
    if written in _VULGAR:
        return _VULGAR[written]
    digits = written.replace(" ", "")
    if fraction := re.fullmatch(r"(\d{1,9})/([1-9]\d{0,8})", digits):
        return Fraction(int(fraction[1]), int(fraction[2]))
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits) and (lang == "en" or len(digits.split(",")[-1]) > 3):
        digits = digits.replace(",", "")
    digits = digits.replace(",", ".")
    return decimal(digits) if re.fullmatch(r"\d{0,40}\.?\d{1,40}", digits) else None
