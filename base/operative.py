"""The small words on which a rule turns, in English and French, by what they mean."""

import re

from .text import LANGS, Lang


def _agreeing(*adjectives: str) -> str:
    return ", ".join(each + ending for each in adjectives for ending in ("", "e", "s", "es"))


# `#` stands for a figure that must follow, and `§` for a citation.
_PHRASES: dict[str, tuple[str, str]] = {
    "not": (
        "no, not, non, nor, never, none, neither, without, cannot, nothing, nobody, ceases to, cease to",
        "ne, n', non, pas, ni, jamais, aucun, aucune, aucuns, aucunes, nul, nulle, sans, rien, cesse de, cesse d', "
        "cessent de, cessent d'",
    ),
    "exempt": (
        "exempt, exempted, waived, free of charge",
        _agreeing("exempté", "dispensé", "exonéré") + ", exempt, exempte, exempts, exemptes",
    ),
    "permitted": ("permitted, allowed, authorized", _agreeing("autorisé") + ", permis, permise, permises"),
    "prohibited": ("prohibited, forbidden, barred", _agreeing("interdit", "prohibé", "défendu")),
    "required": (
        "required, mandatory, compulsory",
        _agreeing("exigé") + ", requis, requise, obligatoire, obligatoires",
    ),
    "optional": ("optional, voluntary", "facultatif, facultatifs, facultative, facultatives"),
    "includes": (
        "include, includes, included, inclusive",
        "comprend, comprennent, inclut, incluent, inclus, incluse, incluses, comprise, comprises, inclusivement",
    ),
    "excludes": ("exclude, excludes, excluded, exclusive of", _agreeing("exclu") + ", exclut, excluent"),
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
    "before": (
        "before, prior to, preceding, previous, earlier than",
        "avant, précédant, précédent, précédente, antérieur, antérieure",
    ),
    "after": ("after, following, next, subsequent, later than", "après, suivant, suivante, postérieur, postérieure"),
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
    "times": ("multiplied, multiply, ×", _agreeing("multiplié") + ", multiplier, multipliant, ×"),
    "divided": ("divided, divide, ÷", _agreeing("divisé") + ", diviser, divisant, ÷"),
    "business_days": ("business day, business days, working day, working days", "ouvrable, ouvrables, ouvré, ouvrés"),
    "trading_days": (
        "trading day, trading days",
        "jour de bourse, jours de bourse, jour de négociation, jours de négociation",
    ),
    "clear_days": ("clear day, clear days", "jour franc, jours francs"),
    "calendar_days": ("calendar day, calendar days", "jour civil, jours civils, jours de calendrier"),
    "consecutive": ("consecutive", "consécutifs, consécutives"),
    "daily": ("a day, per day, each day, daily", "par jour, chaque jour"),
    "weekly": ("a week, per week, each week, weekly", "par semaine, chaque semaine"),
    "monthly": ("a month, per month, each month, monthly", "par mois, chaque mois"),
    "yearly": (
        "a year, per year, each year, per annum, annually, yearly",
        "par an, par année, chaque année, l'an, annuellement",
    ),
    "quarterly": ("per quarter, each quarter, quarterly", "par trimestre, chaque trimestre, trimestriellement"),
}
# These mean something only as a whole phrase, or beside their rival, so they are not among the single words below.
_IN_CONTEXT: dict[str, tuple[str, str]] = {
    "up": ("+, added to, sum of", "+, plus, somme de, " + _agreeing("ajouté")),
    "down": ("subtracted, deducted, less, difference between, −", "−, moins, " + _agreeing("soustrait", "déduit")),
    "times": ("times, product of, *", "fois, *"),
    "negative": ("negative", "négatif, négative"),
    "positive": ("positive", "positif, positive"),
    "buy": ("buy, buys, buyer, purchase, purchaser, bid, long", "achat, achète, acheteur"),
    "sell": ("sell, sells, seller, sale, ask, short", "vente, vend, vendeur"),
    "gross": ("gross", _agreeing("brut")),
    "net": ("net", "net, nets, nette, nettes"),
    "accepted": ("accept, accepts, accepted, approve, approves, approved", _agreeing("accepté", "approuvé")),
    "refused": ("reject, rejects, rejected, refuse, refuses, refused", _agreeing("rejeté", "refusé")),
    "eastern": (
        "eastern time, eastern standard time, montreal time, montréal time, toronto time, new york time, et, est",
        "heure de l'est, heure normale de l'est, heure de montréal, heure de toronto, heure de new york, he, hne",
    ),
    "atlantic": ("atlantic time, atlantic standard time", "heure de l'atlantique"),
    "central": ("central time, central standard time, chicago time, ct, cst", "heure du centre, heure de chicago"),
    "mountain": ("mountain time, mountain standard time, calgary time, mst", "heure des rocheuses, heure de calgary"),
    "pacific": (
        "pacific time, pacific standard time, vancouver time, pt, pst",
        "heure du pacifique, heure de vancouver",
    ),
    "universal": ("utc, gmt, universal time, greenwich mean time", "utc, gmt, temps universel"),
    "london": ("london time", "heure de londres"),
    "local": ("local time", "heure locale"),
    "cad": ("canadian dollars, canadian funds, canadian currency", "dollars canadiens, monnaie canadienne"),
    "usd": (
        "us dollars, u.s. dollars, united states dollars, us funds, u.s. funds, united states funds",
        "dollars américains, dollars us, monnaie américaine, monnaie des états-unis",
    ),
    "eur": ("euros", "euros"),
}
SENSES: dict[Lang, dict[str, str]] = {
    lang: {
        phrase: sense for sense, lists in (*_PHRASES.items(), *_IN_CONTEXT.items()) for phrase in lists[at].split(", ")
    }
    for at, lang in enumerate(LANGS)
}
"""Each phrase, with its meaning."""
PROVISOS: dict[Lang, str] = {
    "en": "if, provided, on condition, so long as, as long as, where, when, whenever, but, until",
    "fr": "si, s'il, s'ils, à condition, à la condition, pourvu, pour autant, lorsque, lorsqu', quand, mais, tant que",
}
"""The words that open a condition."""

_FILLERS = (
    "# § a at by each in is are of on other per than the this to day days week month year "
    "à au autre autres chaque d' dans de en est jour jours l'un l'une la les mois an année semaine par que qu' sont "
    "un y ainsi négociation free charge"
)


def _words_of(*senses: str) -> frozenset[str]:
    return frozenset(word.strip(",") for sense in senses for each in _PHRASES[sense] for word in each.split()) - set(
        _FILLERS.split()
    )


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
