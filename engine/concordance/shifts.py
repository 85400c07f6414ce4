"""Which figures, negations and operative words of a clause were replaced, added or removed."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from inforce.base.operative import opposites
from inforce.base.text import Lang, Text

from .cues import Cue, CuedText, Pair
from .figures import Figure

_RIVALS = (
    ("not", "except", "including", "exempt"),
    ("permitted", "prohibited", "required", "optional"),
    ("includes", "excludes"),
    ("despite", "subject_to"),
    ("shall", "may", "should"),
    ("and", "or"),
    ("all", "any"),
    ("more", "less", "at_least", "at_most"),
    ("greatest", "least"),
    ("before", "after", "on_or_before", "on_or_after"),
    ("earliest", "latest"),
    ("up", "down", "nearest", "times", "divided"),
    ("daily", "weekly", "monthly", "quarterly", "yearly"),
    ("business_days", "trading_days", "clear_days", "calendar_days"),
    ("eastern", "atlantic", "central", "mountain", "pacific", "universal", "london", "local"),
    ("cad", "usd", "eur"),
    ("negative", "positive"),
    ("buy", "sell"),
    ("gross", "net"),
    ("accepted", "refused"),
)
"""Meanings of which one may take another's place."""
_FAMILY = {sense: senses[0] for senses in _RIVALS for sense in senses}
_STYLE = {"all", "any", "including", "greatest", "least", "earliest", "latest", "up", "down", "nearest", "times"}
_STYLE |= {"divided", "daily", "weekly", "monthly", "quarterly", "yearly", "shall", "permitted", "required"}
_STYLE |= {"includes", "calendar_days", "positive", "buy", "sell", "gross", "net", "accepted", "eastern", "cad"}
"""They come and go with a turn of phrase, so they count only where one replaces another."""
_COMMON = ("and", "or", "shall", "before", "after", "on_or_before", "on_or_after", "name")
"""One that is added or removed counts where both languages show it."""
_EQUIVALENT = ({"not", "except"}, {"not", "exempt"})
_SAME_PLACE, _KEPT_BONUS, _SOME_SETTING = 0.6, 0.15, 0.2
_MOST_PAIRS = 40_000


@dataclass(slots=True, eq=False)
class Shift:
    """One change of substance, in the languages that show it."""

    cues: dict[Lang, tuple[Cue | None, Cue | None]] = field(default_factory=dict)

    @property
    def old(self) -> Cue | None:
        return next(iter(self.cues.values()))[0]

    @property
    def new(self) -> Cue | None:
        return next(iter(self.cues.values()))[1]

    @property
    def figures(self) -> tuple[Figure | None, Figure | None]:
        return self.old.figure if self.old else None, self.new.figure if self.new else None

    @property
    def senses(self) -> set[str]:
        return {cue.sense for cue in (self.old, self.new) if cue}

    @property
    def kind(self) -> str:
        """`figure`, `negation`, `operative`, `name` or `sentence`. A "first" that comes or goes is no figure."""
        if own := self.senses & {"name", "sentence"}:
            return own.pop()
        figures = [each for each in self.figures if each]
        if len(figures) == 2 or (figures and not figures[0].faint):
            return "figure"
        return "negation" if self.senses & {"not", "except", "exempt"} else "operative"

    @property
    def is_slight(self) -> bool:
        """A common word comes or goes, as it may in any rewording."""
        cue = None if self.old and self.new else self.old or self.new
        return cue is not None and (cue.figure.faint if cue.figure else cue.sense in _COMMON)

    def written(self, side: int) -> Text:
        """In each language, or in the one that has it."""
        words = {lang: cue.written if (cue := pair[side]) else "" for lang, pair in self.cues.items()}
        return Text(words.get("en", words.get("fr", "")), words.get("fr", words.get("en", "")))

    def matches(self, other: "Shift") -> bool:
        return all(
            mine.means(theirs) if mine and theirs else mine is theirs
            for mine, theirs in ((self.old, other.old), (self.new, other.new))
        )

    def echoes(self, other: "Shift") -> bool:
        """Whether another clause is amended in the same way. Any clause may gain an "or" or lose an "except"."""
        if not self.matches(other) or (self.old and self.new):
            return self.matches(other)
        mine, theirs = self.old or self.new, other.old or other.new
        telling = self.senses.isdisjoint((*_COMMON, "except")) and self.cues.keys() == other.cues.keys()
        return bool(telling and mine and theirs and mine.likeness(theirs) > _SOME_SETTING)


def shifts(
    texts: dict[Lang, tuple[CuedText, CuedText]],
    restated: dict[Lang, bool],
    others: dict[Lang, list[Pair]] | None = None,
) -> list[Shift]:
    """`restated` has the languages in which an official text and a restatement meet, and whether they read alike.

    `others` has the names and the sentences that changed.
    """
    found: list[Shift] = []
    for lang, (old, new) in texts.items():
        pairs = [*_differences(old, new), *(others[lang] if others else ())]
        if lang in restated:
            pairs = [each for each in pairs if _is_sure(each, old, new, restated[lang])]
        for pair in pairs:
            shift = Shift({lang: pair})
            if twin := next((each for each in found if lang not in each.cues and each.matches(shift)), None):
                twin.cues[lang] = pair
            else:
                found.append(shift)
    found = [each for each in found if len(each.cues) == len(texts) or not each.is_slight]
    # One language may add a word where the other replaces one.
    return [each for each in found if not any(_is_part_of(each, other) for other in found)]


def _is_part_of(shift: Shift, other: Shift) -> bool:
    if (shift.old and shift.new) or not (other.old and other.new) or shift.cues.keys() & other.cues.keys():
        return False
    return bool(shift.old.means(other.old) if shift.old else shift.new and shift.new.means(other.new))


def _is_sure(pair: Pair, old: CuedText, new: CuedText, alike: bool) -> bool:
    """A restatement has its own words, and may leave a figure out. It does not state another in its stead."""
    before, after = pair
    if alike:
        return bool(before and after) or not Shift({"en": pair}).is_slight
    if not (before and after and before.figure and after.figure) or before.figure.faint or after.figure.faint:
        return False
    return before.figure.kind == after.figure.kind and not (
        any(map(before.means, new.cues)) or any(map(after.means, old.cues))
    )


def _differences(old: CuedText, new: CuedText) -> Iterator[Pair]:
    olds, news = list(old.cues), list(new.cues)
    counts = Counter(old.sentences), Counter(new.sentences)
    kept = {each for each in counts[0] if counts[0][each] == counts[1][each] == 1 and any(map(str.isalnum, each))}
    pairs: list[tuple[Cue, Cue]] = []

    def pair_off(score: Callable[[Cue, Cue], float]) -> None:
        """The best first, and equals in the order of the text."""
        scored = [(score(one, other), one, other) for one in olds for other in news if _family(one) == _family(other)]
        taken: set[Cue] = set()
        for _, one, other in sorted((each for each in scored if each[0] > 0), key=lambda each: -each[0]):
            if taken.isdisjoint((one, other)):
                taken |= {one, other}
                pairs.append((one, other))
        olds[:], news[:] = ([each for each in cues if each not in taken] for cues in (olds, news))

    def in_setting(one: Cue, other: Cue) -> float:
        likeness = one.likeness(other)
        if not one.means(other):
            return likeness * (likeness > _SAME_PLACE and _may_replace(one, other))
        # A negation that moves within words that are otherwise the same falls on something else.
        if one.sense == "not" and {one.sentence, other.sentence} <= kept:
            near = one.sentence == other.sentence and abs(one.place - other.place) <= 1
            return 2.0 * near
        return max(likeness + _KEPT_BONUS, _SAME_PLACE + likeness / 100)

    if len(olds) * len(news) > _MOST_PAIRS:
        _drop_untouched(olds, news)
    pair_off(
        lambda one, other: (
            (one.sentence in kept and (one.sentence, one.place) == (other.sentence, other.place))
            and (one.means(other) or _may_replace(one, other))
            and 1 + one.likeness(other) + _KEPT_BONUS * one.means(other)
        )
    )
    pair_off(lambda one, other: _moves_with_its_words(one, other, old, new))
    pair_off(in_setting)
    pair_off(_replaces)
    for one, other in sorted(pairs, key=lambda pair: new.cues.index(pair[1])):
        if not one.means(other) and {one.sense, other.sense} not in _EQUIVALENT:
            yield one, other
    yield from ((each, None) for each in olds if _counts_alone(each, new))
    yield from ((None, each) for each in news if _counts_alone(each, old))
    for before, after in opposites(old.words, new.words):
        yield Cue("not", before), Cue("not", after)


def _drop_untouched(olds: list[Cue], news: list[Cue]) -> None:
    """In a long table, only the cells that changed are worth comparing with one another."""

    def key(cue: Cue) -> object:
        return cue.written, cue.sentence, cue.place, frozenset(cue.setting)

    common = Counter(map(key, olds)) & Counter(map(key, news))
    for cues in (olds, news):
        left, rest = common.copy(), []
        for cue in cues:
            left[key(cue)] -= 1
            rest += [cue] if left[key(cue)] < 0 else []
        cues[:] = rest


def _moves_with_its_words(one: Cue, other: Cue, old: CuedText, new: CuedText) -> bool:
    """As in "$5 for a future and $8 for an option", turned round. The words that open both stay where they are."""
    if not (one.figure and one.means(other) and one.phrase[1] and one.phrase[1] == other.phrase[1]):
        return False
    shorter, longer = sorted((one.phrase[0], other.phrase[0]), key=len)
    alike = sum(each.figure is not None and each.phrase[1] == one.phrase[1] for each in (*old.cues, *new.cues))
    return alike == 2 and longer[len(longer) - len(shorter) :] == shorter


def _family(cue: Cue) -> str:
    return _FAMILY.get(cue.sense, cue.sense)


def _may_replace(one: Cue, other: Cue) -> bool:
    """French "un" is an article, unless a count takes its very place."""
    if one.figure and other.figure and (one.figure.faint or other.figure.faint):
        return one.figure.kind == other.figure.kind
    return True


def _replaces(one: Cue, other: Cue) -> float:
    likeness = one.likeness(other)
    if one.figure and other.figure:
        firm = not (one.figure.faint or other.figure.faint)
        return (one.figure.kind == other.figure.kind and (firm or likeness > _SOME_SETTING)) * (1 + likeness)
    loose = not {one.sense, other.sense}.isdisjoint((*_STYLE, *_COMMON, "exempt"))
    return (not one.means(other) and (likeness > _SOME_SETTING or not loose)) * (1 + likeness)


def _counts_alone(cue: Cue, other: CuedText) -> bool:
    """A figure may be repeated, or called "that amount". An "and" that ends an item moves as the list grows."""
    if cue.figure:
        return cue.written.lower() not in ("un", "une") and not any(map(cue.means, other.cues))
    return cue.sense not in _STYLE and not cue.closes
