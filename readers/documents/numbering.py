"""Word's styles and automatic numbering: count as Word does, to give each paragraph the label that it shows."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from inforce.base.document_markup import W

from .package import Element, Package, is_on, value, whole

_LEVELS = 9
_LONGEST_CHAIN = 20
_HIGHEST_LETTERED = 4000
_NUMERALS = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40, "x": 10}
_NUMERALS |= {"ix": 9, "v": 5, "iv": 4, "i": 1}


class ListNumber(NamedTuple):
    text: str = ""
    roman: bool | None = None
    bullet: bool = False


class Styles:
    def __init__(self, package: Package) -> None:
        styles = (style for part in package.parts("styles") for style in part.iter(f"{W}style"))
        self._styles = {style.get(f"{W}styleId", ""): style for style in styles}
        self.name = cache(self._name)
        self.setting = cache(self._setting)

    def _name(self, style: str) -> str:
        """A style's name. Unlike its identifier, it is the same in every language and word processor."""
        return (value(self._styles.get(style), "name") or style).replace(" ", "").lower()

    def _setting(self, style: str, path: str) -> str | None:
        return next(
            (found for each in self.lineage(style) if (found := value(self._styles[each], path)) is not None), None
        )

    def lineage(self, style: str) -> Iterator[str]:
        for _ in range(_LONGEST_CHAIN):
            if style not in self._styles:
                return
            yield style
            style = value(self._styles[style], "basedOn") or ""


class _List(NamedTuple):
    shared: str
    """Lists made from one definition count together."""
    levels: dict[int, Element]
    restarts: dict[int, int]


class Numbering:
    def __init__(self, package: Package, styles: Styles) -> None:
        self._styles = styles
        self._counters: dict[str, dict[int, int]] = {}
        self._lists: dict[str, _List] = {}
        self.approximate = False
        """Whether a number in words, or in another script, had to be given in digits."""
        for part in package.parts("numbering"):
            definitions = {each.get(f"{W}abstractNumId"): each for each in part.findall(f"{W}abstractNum")}
            by_style = {link: each for each in definitions.values() if (link := value(each, "styleLink"))}
            for instance in part.findall(f"{W}num"):
                definition = definitions.get(value(instance, "abstractNumId"))
                if definition is not None:
                    definition = by_style.get(value(definition, "numStyleLink") or "", definition)
                    self._lists[instance.get(f"{W}numId", "")] = _list(definition, instance)

    def next(self, properties: Element | None, style: str) -> ListNumber:
        """Advance the list's counter, and give the paragraph's number."""
        found = self._lists.get(
            value(properties, "numPr/numId") or self._styles.setting(style, "pPr/numPr/numId") or ""
        )
        if found is None:
            return ListNumber()
        at = whole(value(properties, "numPr/ilvl"), -1)
        at = at if at >= 0 else self._level_of(style, found)
        level = found.levels.get(at)
        if level is None:
            return ListNumber()
        counters = self._counters.setdefault(found.shared, {})
        for above in range(at):
            counters.setdefault(above, _start(found, above))
        counters[at] = found.restarts.pop(at, counters[at] + 1 if at in counters else _start(found, at))
        for below in range(at + 1, _LEVELS):
            if at < whole(value(found.levels.get(below), "lvlRestart"), below):
                counters.pop(below, None)
        form = value(level, "numFmt") or "decimal"
        if form == "bullet":
            return ListNumber(bullet=True)

        def shown(reference: re.Match[str]) -> str:
            index = int(reference[1]) - 1
            own = "decimal" if is_on(level, "isLgl") else value(found.levels.get(index), "numFmt") or "decimal"
            return self._written(counters.get(index, _start(found, index)), own)

        return ListNumber(
            re.sub(r"%([1-9])", shown, (value(level, "lvlText") or "")[:200]).strip(), form.endswith("Roman")
        )

    def _level_of(self, style: str, found: _List) -> int:
        linked = {value(level, "pStyle"): at for at, level in found.levels.items()}
        stated = whole(self._styles.setting(style, "pPr/numPr/ilvl"), 0)
        return next((linked[each] for each in self._styles.lineage(style) if each in linked), stated)

    def _written(self, count: int, form: str) -> str:
        if form.endswith(("Letter", "Roman")) and 0 < count < _HIGHEST_LETTERED:
            laps, letter = divmod(count - 1, 26)
            text = _roman(count) if form.endswith("Roman") else chr(ord("a") + letter) * (laps + 1)
            return text.upper() if form.startswith("upper") else text
        self.approximate |= form not in ("decimal", "decimalZero", "none", "bullet")
        return "" if form in ("none", "bullet") else f"{count:02}" if form == "decimalZero" else str(count)


def _list(definition: Element, instance: Element) -> _List:
    levels = {
        whole(level.get(f"{W}ilvl"), 0): level for each in (definition, instance) for level in each.iter(f"{W}lvl")
    }
    restarts = {
        whole(override.get(f"{W}ilvl"), 0): whole(start, 1)
        for override in instance.findall(f"{W}lvlOverride")
        if (start := value(override, "startOverride"))
    }
    usable = {at: level for at, level in levels.items() if at < _LEVELS}
    return _List(definition.get(f"{W}abstractNumId", ""), usable, restarts)


def _start(found: _List, at: int) -> int:
    return whole(value(found.levels.get(at), "start"), 0)


def _roman(count: int) -> str:
    text = ""
    for numeral, worth in _NUMERALS.items():
        times, count = divmod(count, worth)
        text += numeral * times
    return text
