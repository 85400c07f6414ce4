"""The small words on which a rule turns, in English and French, by what they mean."""

import re

from .text import LANGS, Lang

# `#` stands for a figure that must follow, and `§` for a citation.
_PHRASES: dict[str, tuple[str, str]] = {
    "not": (
        "no, not, non, nor, never, none, neither, without, cannot, nothing, nobody",
        "ne, n', non, pas, ni, jamais, aucun, aucune, aucuns, aucunes, nul, nulle, sans, rien",
    ),
    "except": (
        "unless, except, excluding, other than",
        "sauf, à moins que, à moins qu', à moins de, à moins d', excepté, à l'exception, à l'exclusion, autre que, "
        "autres que, autre qu', autres qu'",
    ),
    "including": ("including", "y compris, incluant"),
    "despite": ("despite, notwithstanding", "malgré, nonobstant, en dépit"),
    "subject_to": ("subject to §, subject to this", "sous réserve"),
    "shall": (
        "shall, must, is required to, are required to",
        "doit, doivent, devra, devront, est tenu, est tenue, sont tenus, sont tenues",
    ),
    "may": ("may, can", "peut, peuvent, pourra, pourront"),
    "should": ("should", "devrait, devraient"),
    "and": ("and", "et, ainsi que"),
    "or": ("or, and/or", "ou, et/ou"),
    "all": ("all", "tous, toutes"),
    "any": ("any, either", "l'un, l'une, quelconque"),
    "only": ("only, solely, exclusively", "seulement, uniquement, exclusivement, seul, seule, seuls, seules"),
    "more": (
        "more than, greater than, higher than, longer than, in excess of, exceed, exceeds, exceeding, over #, "
        "above #, beyond #, >",
        "plus de, plus d', plus que, supérieur, supérieure, supérieurs, supérieures, dépasse, dépassent, dépasser, "
        "dépassant, excède, excèdent, excéder, excédant, au-delà, au-dessus, >",
    ),
    "less": (
        "less than, fewer than, lower than, shorter than, under #, below #, <",
        "moins de, moins d', moins que, inférieur, inférieure, inférieurs, inférieures, en deçà, au-dessous, <",
    ),
    "at_least": (
        "at least, minimum, or more, or greater, or higher, or over, or above, greater than or equal to, "
        "equal to or greater than, equal to or more than, equals or exceeds, ≥",
        "au moins, minimum, minimal, minimale, minimaux, minimales, ou plus, et plus, supérieur ou égal, "
        "supérieure ou égale, égal ou supérieur, égale ou supérieure, ≥",
    ),
    "at_most": (
        "at most, maximum, up to, capped at, limited to #, within #, or less, or fewer, or lower, "
        "less than or equal to, equal to or less than, ≤",
        "au plus, maximum, maximal, maximale, maximaux, maximales, jusqu'à #, jusqu'à concurrence, plafonné, "
        "plafonnée, plafonnés, plafonnées, dans les #, dans un délai de #, ou moins, et moins, inférieur ou égal, "
        "inférieure ou égale, égal ou inférieur, égale ou inférieure, ≤",
    ),
    "greatest": (
        "greater, greatest, higher, highest, larger, largest",
        "plus élevé, plus élevée, plus grand, plus grande",
    ),
    "least": (
        "lesser, least, lower, lowest, smaller, smallest",
        "moins élevé, moins élevée, plus petit, plus petite, plus bas, plus basse, moindre",
    ),
    "before": ("before, prior to, preceding, earlier than", "avant, précédant, antérieur, antérieure"),
    "after": ("after, following, later than", "après, suivant, postérieur, postérieure"),
    "on_or_before": ("on or before, at or before, at the latest, by #", "au plus tard"),
    "on_or_after": ("on or after, at or after, at the earliest", "au plus tôt, à compter, à partir"),
    "earliest": ("earlier, earliest", "plus hâtive, plus rapprochée"),
    "latest": ("later, latest, last", "plus tardive, dernier, dernière"),
    "up": ("rounded up, upward, upwards, increased, increases, plus", "à la hausse, majoré, majorée, augmente"),
    "down": (
        "rounded down, downward, downwards, reduced, decreased, decreases, minus",
        "à la baisse, réduit, réduite, diminue",
    ),
    "nearest": ("nearest, closest", "plus proche, plus près"),
    "business_days": (
        "business day, business days, working day, working days, trading day, trading days",
        "ouvrable, ouvrables, jour de bourse, jours de bourse, jour de négociation, jours de négociation",
    ),
    "daily": ("a day, per day, each day, daily", "par jour, chaque jour"),
    "weekly": ("a week, per week, each week, weekly", "par semaine, chaque semaine"),
    "monthly": ("a month, per month, each month, monthly", "par mois, chaque mois"),
    "yearly": ("a year, per year, each year, annually", "par an, par année, chaque année"),
}
SENSES: dict[Lang, dict[str, str]] = {
    lang: {phrase: sense for sense, lists in _PHRASES.items() for phrase in lists[at].split(", ")}
    for at, lang in enumerate(LANGS)
}
"""Each phrase, with its meaning."""

_FILLERS = (
    "# § a at by each in is are of on other per than the this to day days week month year "
    "à au autre autres chaque d' dans de en est jour jours l'un l'une la les mois an année semaine par que qu' sont "
    "un y ainsi négociation"
)


def _words_of(*senses: str) -> frozenset[str]:
    phrases = (phrase for each in SENSES.values() for phrase, sense in each.items() if sense in senses)
    return frozenset(word for phrase in phrases for word in phrase.split()) - set(_FILLERS.split())


OPERATIVE = _words_of(*_PHRASES.keys() - {"not", "except"})
NEGATIONS = _words_of("not", "except") - OPERATIVE
"""Like `OPERATIVE`, single words, for a difference that may hold only a part of a phrase."""

_NEGATED = re.compile(
    r"(?:non-?|un)(\w{4,})|(?:i[lmnr]|dis)(\w{2,}(?:ble|al|ant|ive|ect|id|ar|ier|ière|et|ète|ed)e?s?)"
)


def opposites(old: set[str], new: set[str]) -> list[tuple[str, str]]:
    """The words that became their opposites, such as "eligible" and "ineligible"."""

    def negating(words: set[str], others: set[str]) -> list[tuple[str, str]]:
        matches = filter(None, map(_NEGATED.fullmatch, sorted(words - others)))
        return [(found[0], plain) for found in matches if (plain := found[1] or found[2]) in others - words]

    return [*negating(old, new), *((plain, negated) for negated, plain in negating(new, old))]
