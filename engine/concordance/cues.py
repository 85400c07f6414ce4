"""Find what a clause's effect turns on in its wording: figures, negations and operative words, each in its setting."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile

from inforce.base.operative import SENSES
from inforce.base.text import Lang
from inforce.engine.model.document import Table

from .figures import Figure, located_figures, unit_words
from .passages import Reader

_WORD = re.compile(r"\w+(?:-\w+)*'?|[^\w\s]")
_SENTENCE_ENDS, _PAUSES = ".;!?", ",:()|"
_PAUSE_WIDTH, _REACH, _NEGATION_REACH = 3, 10, 4
_LABELLED = re.compile(
    r"(?i)\b(?:part(?:ie)?|schedule|annexe?|appendi(?:x|ce)|table(?:au)?|chap(?:ter|itre)|form(?:ulaire)?|note)s? $"
)
_IDIOMS = re.compile(
    r"(?i)\b(?:as the case may be|whether or not|ou non|"
    r"the following(?! (?:\w+ )?(?:day|week|month|quarter|year|session)\b)|including,? (?:but not limited to|without "
    r"limitation)|sans s'y limiter|no\. )"
)
_SPACED_SIGNS = {"-": "down", "–": "down", "/": "divided", "x": "times"}
_CONDITIONS = ("si", "lorsque", "lorsqu'", "quand", "if", "when", "where")
_COMPARED = "bas|élev|grand|petit|tard|tôt|strict"
"""In "et plus bas", unlike "2 $ et plus", the conjunction stands by itself."""
_NEGATED = {"more": "at_most", "less": "at_least", "after": "on_or_before", "before": "on_or_after"}
_NEGATED |= {opposite: sense for sense, opposite in _NEGATED.items()}


@dataclass(slots=True, eq=False)
class Cue:
    sense: str
    """`figure`, `name`, `sentence`, or the meaning of a word."""
    written: str
    figure: Figure | None = None
    sentence: tuple[str, ...] = ()
    """Its sentence or its row, with every cue left out."""
    place: int = 0
    """How many of those words come before it."""
    setting: dict[tuple[str, str], float] = field(default_factory=dict)
    """The words on each side of it, the nearest weighing most."""
    closes: bool = False
    """It ends the clause, as "and" ends an item of a list."""
    key: str = ""
    """The authority, fact or option that a `name` names."""
    phrase: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """The words before it and after it, as far as a pause or a conjunction."""

    def means(self, other: "Cue") -> bool:
        if self.figure and other.figure:
            return self.figure.equals(other.figure)
        return (self.sense, self.key) == (other.sense, other.key)

    def likeness(self, other: "Cue") -> float:
        """How much their settings have in common, from 0 to 1."""
        weights = [(self.setting.get(key, 0), other.setting.get(key, 0)) for key in self.setting | other.setting]
        return sum(map(min, weights)) / sum(map(max, weights)) if weights else 1.0


@dataclass(slots=True)
class CuedText:
    """A clause in one language."""

    cues: list[Cue] = field(default_factory=list)
    sentences: list[tuple[str, ...]] = field(default_factory=list)

    @property
    def words(self) -> set[str]:
        return {word for sentence in self.sentences for word in sentence}


Token = str | Cue
Pair = tuple[Cue | None, Cue | None]
"""What a clause had, and what it has in its stead."""


def cued(reader: Reader, citation: str, lang: Lang) -> CuedText:
    provision, found = reader.printed[lang][citation], CuedText()

    def tokens(text: str) -> list[Token]:
        return _tokens(reader.uncited(text, citation), lang, reader.dollar)

    for block in (provision.heading, *provision.blocks):
        if isinstance(block, Table):
            for row in block.rows:
                _add_row([tokens(cell) for cell in row], row[0], found)
            continue
        written = tokens(block)
        if written and isinstance(last := written[-1], Cue) and last.sense in ("and", "or"):
            last.closes = block is provision.blocks[-1] if provision.blocks else False
        for sentence in _split(written, _SENTENCE_ENDS):
            _add(sentence, found)
    return found


def _add_row(cells: list[list[Token]], head: str, into: CuedText) -> None:
    """A cell is known by its column and by the head of its row, wherever the row stands."""
    row = [token for cell in cells for token in (*cell, "|")]
    _add(row, into)
    for column, cell in enumerate(cells):
        for at, cue in ((at, each) for at, each in enumerate(cell) if isinstance(each, Cue)):
            cue.setting = _setting(cell, at) | {("column", str(column)): 1} | ({("row", head): 2} if column else {})


def _add(tokens: list[Token], into: CuedText) -> None:
    def is_plain(token: Token) -> bool:
        return isinstance(token, str) and (token[0].isalnum() or token == "|")

    sentence, place = tuple(str(each) for each in tokens if is_plain(each)), 0
    into.sentences.append(sentence)
    for at, token in enumerate(tokens):
        if isinstance(token, Cue):
            token.sentence, token.place, token.setting = sentence, place, _setting(tokens, at)
            token.phrase = _phrase(tokens[:at][::-1])[::-1], _phrase(tokens[at + 1 :])
            into.cues.append(token)
        place += is_plain(token)


def _phrase(tokens: list[Token]) -> tuple[str, ...]:
    words = (each.sense if isinstance(each, Cue) else each for each in tokens)
    return tuple(takewhile(lambda each: each not in ("and", "or", *_PAUSES), words))


def _setting(tokens: list[Token], at: int) -> dict[tuple[str, str], float]:
    found: dict[tuple[str, str], float] = {}
    for side, others in (("before", tokens[max(0, at - _REACH) : at][::-1]), ("after", tokens[at + 1 :][:_REACH])):
        distance = 0
        for token in others:
            word = token.sense if isinstance(token, Cue) else token
            if word in ("and", "or", *_PAUSES):
                distance += _PAUSE_WIDTH
            else:
                distance += 1
                found.setdefault((side, word), 1 / distance)
    return found


def _split(tokens: list[Token], marks: str) -> Iterator[list[Token]]:
    part: list[Token] = []
    for token in tokens:
        if isinstance(token, str) and token in marks:
            yield from [part] if part else []
            part = []
        else:
            part.append(token)
    yield from [part] if part else []


@cache
def _phrases(lang: Lang) -> re.Pattern[str]:
    def pattern(phrase: str) -> str:
        words, _, _ = phrase.partition(" #")
        end = "(?= #)" if "#" in phrase else r"(?![\w-])" if phrase[-1].isalnum() else ""
        end += f"(?! (?:{_COMPARED}))" if phrase.endswith((" plus", " moins")) and phrase[:2] in ("et", "ou") else ""
        return re.escape(words) + end

    words = "|".join(pattern(each) for each in sorted(SENSES[lang], key=len, reverse=True) if each[0].isalnum())
    signs = "".join(each for each in SENSES[lang] if not each[0].isalnum())
    return re.compile(rf"(?<![\w-])(?:non(?=-)|{words})|n't\b|[{re.escape(signs)}]|(?<= )[-–/x](?= )", re.IGNORECASE)


def _tokens(text: str, lang: Lang, dollar: str) -> list[Token]:
    found: list[Token] = []
    text, at = _IDIOMS.sub(" ", text), 0
    text = re.sub(r"(?i)\bcan(?:not|'t)\b", "can not", text)
    for start, figure in located_figures(text, lang, dollar):
        end = start + len(figure.written)
        # Digits that name something, such as "Schedule 2", are no quantity.
        labelled = figure.kind == "number" and _LABELLED.search(text[max(0, start - 12) : start])
        if labelled or (figure.kind == "code" and "," not in figure.written):
            continue
        if lang == "fr" and figure.written.lower() in ("un", "une") and text[:start].lower().endswith("l'"):
            continue
        found += _words(text[at:start], lang, "" if figure.faint and figure.kind == "number" else "#")
        found.append(Cue("figure", figure.written, figure))
        # The kind of day is read as words of its own: "10 trading days", « 10 jours de bourse ».
        unit = unit_words(figure)
        at = end - len(unit) * (" " in unit or bool(unit and _phrases(lang).match(text, end - len(unit))))
    return _negations_settled([*found, *_words(text[at:], lang, "")], lang)


def _words(text: str, lang: Lang, then: str) -> Iterator[Token]:
    """`then` is `#` where a figure follows."""
    at, senses = 0, SENSES[lang]
    for phrase in _phrases(lang).finditer(text + then):
        yield from _WORD.findall(text[at : phrase.start()].lower())
        said = phrase[0].lower()
        sense = senses.get(said) or senses.get(f"{said} #") or _SPACED_SIGNS.get(said, "not")
        yield Cue(sense, phrase[0].removesuffix(" §"))
        at = phrase.end()
    yield from _WORD.findall(text[at:].lower())


def _negations_settled(tokens: list[Token], lang: Lang) -> list[Token]:
    """French "ne … pas" is one negation, "ne … que" means "only", and "not more than" means "at most"."""
    found: list[Token] = []
    for at, token in enumerate(tokens):
        near = _phrase_end(found[-_NEGATION_REACH:])
        negation = next((each for each in reversed(near) if isinstance(each, Cue) and each.sense == "not"), None)
        opens = negation is not None and negation.written.lower() in ("ne", "n'")
        if not isinstance(token, Cue):
            if negation and opens and token in ("que", "qu'") and lang == "fr":
                negation.sense, negation.written = "only", f"{negation.written} … que"
                continue
        elif negation and token.sense == "not" and opens:
            negation.written = f"{negation.written} … {token.written}"
            continue
        elif token.sense == "not" and _goes_on(found, token):
            continue
        elif negation and token.sense in _NEGATED:
            ends = [each for each in tokens[at + 1 : at + 2] if isinstance(each, Cue) and each.sense == "not"]
            written = " ".join([negation.written, token.written, *(each.written for each in ends if opens)])
            found[found.index(negation)] = replace(token, sense=_NEGATED[token.sense], written=written)
            if opens and ends:
                del tokens[at + 1]
            continue
        found.append(token)
    return found


def _phrase_end(tokens: list[Token]) -> list[Token]:
    stops = [at for at, each in enumerate(tokens) if isinstance(each, str) and each in _SENTENCE_ENDS + _PAUSES]
    return tokens[stops[-1] + 1 :] if stops else tokens


def _goes_on(earlier: list[Token], negation: Cue) -> bool:
    """Whether it is a part of a negation that its phrase already has, as in "aucun … ne" or "neither … nor"."""
    paired = ("ne", "n'", "ni", "nor", "aucun", "aucune", "aucuns", "aucunes")
    # A second "ne", or one in a condition, has a verb of its own.
    apart = ("sans", "non", "without", *(("ne", "n'") if negation.written.lower() in ("ne", "n'") else ()))
    return negation.written.lower() in paired and any(
        isinstance(each, Cue) and each.sense == "not" and each.written.lower().split()[0] not in apart
        for each in takewhile(lambda each: each not in _CONDITIONS, reversed(_phrase_end(earlier[-_REACH:])))
    )
