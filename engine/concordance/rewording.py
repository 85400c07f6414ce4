"""Which clauses have other words than before. Only what is known to be harmless is passed over."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from inforce.base.text import LANGS, Lang

from .amendments import Amendment
from .counterparts import Citations, Readers, paired
from .figures import Figure, located_figures, unit_words
from .passages import Reader
from .references import Path, path_of

_SYNONYMS = {"must": "shall", "notwithstanding": "despite", "Notwithstanding": "Despite"}
_SYNONYMS |= {"devra": "doit", "devront": "doivent", "nonobstant": "malgré", "Nonobstant": "Malgré"}
_TOKEN = re.compile(r"\w+|[^\w\s]")
_DASHES = str.maketrans("–—", "--")


def reworded(readers: Readers, amendments: Iterable[Amendment]) -> list[Citations]:
    """In reading order, the clauses that differ in more than these amendments, typography, renumbered citations, the
    notation of a figure and a few synonyms."""
    pairs, told = paired(readers), defaultdict[Citations, list[Amendment]](list)
    for each in amendments:
        told[each.citations].append(each)
    renumbered = {path_of(old): path_of(new) for old, new in pairs if old and new}

    def differs(citations: Citations, lang: Lang) -> bool:
        old, new = (reader.text(key, lang) if key else "" for reader, key in zip(readers, citations, strict=True))
        if old == new:
            return False
        known = [words[lang] for each in told[citations] for words in (each.old, each.new)]
        before = [
            *_tokens(_without(known, _resolved(old, lang, readers[0], citations[0], renumbered)), lang, readers[0])
        ]
        after = [*_tokens(_without(known, _resolved(new, lang, readers[1], citations[1], {})), lang, readers[1])]
        return len(before) != len(after) or not all(map(_same, before, after))

    edited = (each for each in pairs if not any(own.is_whole for own in told[each]))
    return [each for each in edited if any(differs(each, lang) for lang in LANGS)]


def _resolved(text: str, lang: Lang, reader: Reader, citation: str | None, renumbered: Mapping[Path, Path]) -> str:
    """Each citation becomes one word, which names its clause as the new version does."""
    if citation is None:
        return text
    done = ""
    for each in reader.side(text, lang, citation, reader.version.clauses[citation].extent).references:
        if not each.figure.faint and (found := _whole([each.figure.written]).search(text)):
            path = each.figure.senses[0][0]
            done, text = f"{done}{text[: found.start()]} _{'_'.join(renumbered.get(path, path))} ", text[found.end() :]
    return done + text


def _whole(phrases: Iterable[str]) -> re.Pattern[str]:
    either = "|".join(map(re.escape, sorted(phrases, key=len, reverse=True)))
    return re.compile(rf"(?<!\w)(?<!\d[.,])(?:{either})(?![.,]?\d|(?<=\w)\w)")


def _without(known: list[str], text: str) -> str:
    phrases = {part.strip() for each in known for part in each.split("…")} - {""}
    return _whole(phrases).sub(" ", text) if phrases else text


def _tokens(text: str, lang: Lang, reader: Reader) -> Iterator[str | Figure]:
    def words(part: str) -> Iterator[str]:
        return (_SYNONYMS.get(each, each) for each in _TOKEN.findall(part.translate(_DASHES)))

    at = 0
    for start, figure in located_figures(text, lang, reader.dollar):
        if not figure.faint:
            yield from words(text[at:start])
            yield figure
            yield from unit_words(figure).split()[:-1]
            at = start + len(figure.written)
    yield from words(text[at:])


def _same(old: str | Figure, new: str | Figure) -> bool:
    if isinstance(old, Figure) and isinstance(new, Figure):
        return old.kind == new.kind and old.equals(new)
    return old == new
