"""Find where a clause comes to name another of the authorities, facts and options that the rulebook declares."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from inforce.base.text import LANGS, Lang, Text
from inforce.base.typography import plain_typography
from inforce.engine.model.program import Program

from .cues import Cue, Pair
from .figures import Sense, figures_in

_ARTICLE = re.compile(r"^(?:(?:the|an?|les?|la|une?) |l')")
_PHRASE_END = re.compile(r"[;,.] |;| (?:and|or|et|ou) ")
_SHORTEST = 3


@dataclass(frozen=True, slots=True)
class _Named:
    key: str
    family: str
    """One of a family may take another's place: the options of one fact, the authorities, or the facts."""


class Labels:
    """Those of both versions. A thing whose label changes is still the same thing."""

    def __init__(self, programs: tuple[Program, Program]) -> None:
        self._programs = programs

    def changes(self, old: str, new: str, lang: Lang, reads: set[str]) -> Iterator[Pair]:
        """`reads` is what the clause's logic was written with."""
        before, after = self._named(old, lang), self._named(new, lang)
        gone, come = ([each for each in a if each not in b] for a, b in ((before, after), (after, before)))
        for each in gone:
            # The label of a fact is often a common word, so it counts only where the logic reads that fact.
            if each.family == "fact" and each.key not in reads:
                continue
            if rival := next((other for other in come if other.family == each.family), None):
                come.remove(rival)
                yield before[each], after[rival]
            elif each.key in reads and (each.family != "fact" or self._is_yes_no(each.key)):
                yield before[each], None
        yield from ((None, after[each]) for each in come if each.family not in ("fact", "authority"))
        for one, other in self._traded(old, new, lang):
            yield before[one], after[other]

    def _is_yes_no(self, name: str) -> bool:
        return any(name in each.variables and each.variables[name].type.kind == "yes/no" for each in self._programs)

    def _traded(self, old: str, new: str, lang: Lang) -> Iterator[tuple[_Named, _Named]]:
        """Two that trade places, so that each has the other's figures."""
        before, after = self._figures(old, lang), self._figures(new, lang)
        for one, other in combinations([each for each in before if each in after], 2):
            if one.family == other.family and after[other] == before[one] != before[other] == after[one]:
                yield from ((one, other), (other, one))

    def _figures(self, text: str, lang: Lang) -> dict[_Named, set[Sense]]:
        found, whole = dict[_Named, set[Sense]](), self._named(text, lang)
        for phrase in _PHRASE_END.split(text):
            if len(named := self._named(phrase, lang)) == 1:
                senses = {each.senses[0] for each in figures_in(phrase, lang, "$") if not each.faint}
                if senses and next(iter(named)) in whole:
                    found.setdefault(next(iter(named)), set()).update(senses)
        return found

    def _named(self, text: str, lang: Lang) -> dict[_Named, Cue]:
        found: dict[_Named, Cue] = {}
        pattern, named = self._index[lang]
        for each in pattern.finditer(text):
            if own := named.get(_singular(each[0])):
                found.setdefault(own, Cue("name", each[0], key=own.key))
        return found

    @cached_property
    def _index(self) -> dict[Lang, tuple[re.Pattern[str], dict[str, _Named]]]:
        found = {}
        for lang in LANGS:
            named: dict[str, _Named] = {}
            for own, label in (each for program in self._programs for each in _declared(program)):
                words = _singular(_ARTICLE.sub("", plain_typography(label[lang]).lower()))
                if len(words) >= _SHORTEST:
                    named.setdefault(words, own)
            longest = sorted(named, key=len, reverse=True)
            either = "|".join(" ".join(f"{re.escape(word)}[sx]?" for word in each.split()) for each in longest)
            found[lang] = re.compile(rf"(?i)(?<![\w-])(?:{either or '(?!)'})(?![\w-])"), named
        return found


def _declared(program: Program) -> Iterator[tuple[_Named, Text]]:
    yield from ((_Named(name, "authority"), label) for name, label in program.authorities.items())
    variables = [each for own in program.variables.values() for each in (own, *own.fields.values())]
    for each in variables:
        for value, label in each.type.options.items():
            yield _Named(value, f"option of {each.name}"), label
    yield from ((_Named(each.name, "fact"), each.label) for each in variables if each.role == "fact")


def _singular(words: str) -> str:
    return re.sub(r"(?<=\w\w)[sx]\b", "", words.lower())
