"""Amendments to a random rulebook: mutants, which may change its decisions, and rewrites, which do not.

Each changes the rulebook in place. Where it finds nothing to change, `choice` raises IndexError for it.
"""

from copy import deepcopy

from random_rulebooks import AUTHORITIES, CONSTANTS, FORMS, Declared, Expression, Rule, Writer, random_gate

MUTANTS, REWRITES = {}, {}


def among(table, weight=1):
    def entered(change):
        table[change] = weight
        return change

    return entered


def other(chance, values, than):
    return chance.choice([each for each in values if each != than])


def become(expression, replacement):
    vars(expression).update(vars(deepcopy(replacement)))


def used(book, test, *, fields=False):
    """The declarations that some decision rests on."""
    names = sorted(set().union(*map(book.reached, book.decisions)))
    found = [book.names[name] for name in names] + ([*book.fields.values()] if fields and "legs" in names else [])
    return [each for each in found if test(each)]


def live_rules(book):
    names = set().union(*map(book.reached, book.decisions))
    return [rule for rule in book.rules if rule.term in names]


def live(book, test):
    roots = [each for rule in live_rules(book) for each in (rule.value, rule.when) if each]
    return [part for root in (*roots, *(gate.when for gate in book.gates)) for part in root.walk() if test(part)]


# Mutants of rules


@among(MUTANTS, 5)
def figure(chance, book):
    constant = chance.choice(live(book, lambda each: each.constant))
    constant.form = other(chance, CONSTANTS[constant.kind], constant.form)


@among(MUTANTS, 5)
def operator(chance, book):
    site = chance.choice(live(book, lambda each: each.kind in FORMS))
    forms = chance.choice([forms for forms, _, _ in FORMS[site.kind] if site.form in forms])
    site.form = other(chance, forms, site.form)


@among(MUTANTS, 2)
def operand_dropped(chance, book):
    site = chance.choice(live(book, lambda each: each.parts))
    become(site, chance.choice([each for each in site.parts if each.kind == site.kind and not each.for_item]))


@among(MUTANTS, 2)
def condition_added(chance, book):
    rule = chance.choice(live_rules(book))
    added = Writer(chance, book, rule.term).condition()
    rule.when = Expression("test", chance.choice(["{} and {}", "{} or {}"]), [rule.when, added]) if rule.when else added


@among(MUTANTS, 4)
def rare_exception(chance, book):
    """For a long list, a sentinel date or one figure alone: what a proof with a bound would miss."""
    term = chance.choice([rule.term for rule in live_rules(book) if rule.term != "line"])
    tests = [f"qty is {chance.choice([13, 999, 1000])}", "price is 12.51 ¤", "date is 9999-12-31", "date < 1900-01-01"]
    if "legs" in book.names:
        size = chance.randint(3, 12)
        tests += 2 * [f"count of legs is {size}", f"count of (legs where its qty > 2) >= {size}"]
        tests += 2 * [f"(count of legs rounded down to {size}) > 0", f"sum of 2 over legs > {2 * size - 1}"]
    if "day" in book.names:
        tests += ["day is 9999-12-31", "day is 0001-01-01", "day > 2200-01-01", "days from date to day > 200000"]
    rule = Rule(book.next_clause(), term, Writer(chance, book, term).conclusion(book.names[term].kind))
    rule.when, rule.despite = Expression("test", chance.choice(tests)), [e.clause for e in book.rules if e.term == term]
    book.rules.append(rule)


@among(MUTANTS, 2)
def conclusion(chance, book):
    rule = chance.choice(live_rules(book))
    rule.value = Writer(chance, book, rule.term).conclusion(book.names[rule.term].kind)


@among(MUTANTS)
def rule_repealed(chance, book):
    gone = chance.choice([rule for rule in live_rules(book) if rule.when])
    book.rules.remove(gone)
    for rule in book.rules:
        rule.despite, rule.subject_to = (
            [e for e in each if e != gone.clause] for each in (rule.despite, rule.subject_to)
        )


@among(MUTANTS, 2)
def priority(chance, book):
    rule = chance.choice([rule for rule in live_rules(book) if rule.despite or rule.subject_to or rule.otherwise])
    rule.otherwise = False
    rule.despite, rule.subject_to = chance.choice([([], []), (rule.subject_to, rule.despite)])


@among(MUTANTS)
def gate_added(chance, book):
    book.gates.append(random_gate(chance, book))


@among(MUTANTS, 2)
def gate_changed(chance, book):
    gate = chance.choice(book.gates)
    if len(book.decisions) > 1 and chance.random() < 0.4:
        gate.decision = other(chance, book.decisions, gate.decision)
    else:
        gate.kind = other(chance, ["invalid", "not covered", *(f"left to {each}" for each in AUTHORITIES)], gate.kind)


@among(MUTANTS, 2)
def rule_left_to_another(chance, book):
    site = chance.choice(live(book, lambda each: each.form.startswith("left to")))
    site.form = other(chance, [f"left to {each}" for each in AUTHORITIES], site.form)


@among(MUTANTS, 2)
def who_is_referred_to(chance, book):
    """Two rules leave a term to two authorities. `prepared` has put them in, and this moves the line between them."""
    site = chance.choice(live(book, lambda each: each.form == "qty > 40"))
    site.form = "qty > 41"


# Mutants of declarations


@among(MUTANTS, 2)
def bound(chance, book):
    fact = chance.choice(used(book, lambda each: each.role != "term" and each.kind in _BOUNDED, fields=True))
    limit = chance.choice(CONSTANTS[fact.kind])
    fact.bound = other(chance, ["", *(f"{sense} {limit}" for sense in _SENSES)], fact.bound)


_BOUNDED = ("whole", "money", "percent", "date", "time")
_SENSES = ("at least", "more than", "at most", "less than")


@among(MUTANTS, 2)
def default(chance, book):
    facts = used(book, lambda each: each.role in ("fact", "field") and each.kind in CONSTANTS, fields=True)
    fact = chance.choice(facts)
    fact.default = other(chance, ["", *CONSTANTS[fact.kind]], fact.default)


@among(MUTANTS)
def type_changed(chance, book):
    retyped = {"whole": "number", "percent": "number", "several": "money in USD or CAD or EUR"}
    declared = chance.choice(used(book, lambda each: each.kind in retyped, fields=True))
    declared.kind = retyped[declared.kind]


@among(MUTANTS)
def options(chance, book):
    fact = chance.choice(used(book, lambda each: each.options))
    if chance.random() < 0.5:
        fact.options["novel"] = "label 9"
    else:
        del fact.options[chance.choice([*fact.options])]


@among(MUTANTS)
def labels_swapped(chance, book):
    fact = chance.choice(used(book, lambda each: each.options))
    one, another = chance.sample([*fact.options], 2)
    fact.options[one], fact.options[another] = fact.options[another], fact.options[one]


@among(MUTANTS, 2)
def choice_or_fact(chance, book):
    fact = chance.choice(
        used(book, lambda each: each.role != "term" and each.kind in ("test", "side", "method", "money"))
    )
    fact.role, fact.default, fact.left_to = "choice" if fact.role == "fact" else "fact", "", "board"


@among(MUTANTS)
def choice_left_to_another(chance, book):
    choice = chance.choice(used(book, lambda each: each.role == "choice"))
    choice.left_to = other(chance, AUTHORITIES, choice.left_to)


@among(MUTANTS)
def exception_or_optional(chance, book):
    chance.choice(used(book, lambda each: each.marks & {"optional", "exception"})).marks ^= {"optional", "exception"}


@among(MUTANTS)
def default_decision(chance, book):
    book.by_default = chance.choice([each for each in ("second", "") if book.by_default])


@among(MUTANTS)
def currency(chance, book):
    book.currency = "USD"


@among(MUTANTS, 2)
def outputs(chance, book):
    given = book.decisions[chance.choice([*book.decisions])]
    term = chance.choice([name for name, each in book.names.items() if each.role == "term"])
    output = chance.choice([*given, "added"])
    if len(given) > 1 and output in given and chance.random() < 0.5:
        del given[output]
    else:
        given[output] = term


@among(MUTANTS)
def changes(chance, book):
    terms = [book.names[term] for given in book.decisions.values() for term in given.values()]
    chance.choice([each for each in terms if each.kind == "money"]).marks ^= {"changes price"}


@among(MUTANTS)
def kept(chance, book):
    chance.choice(used(book, lambda each: each.role == "fact" and each.kind != "list")).marks ^= {"kept"}


@among(MUTANTS)
def series(chance, book):
    rate = chance.choice(used(book, lambda each: each.kind == "rate"))
    rate.series = other(chance, ["", "on date", "as of date", "as of 1 days before date"], rate.series)


@among(MUTANTS)
def calendar(chance, book):
    chance.choice(live(book, lambda each: "trading" in each.form))
    book.closures = chance.choice([["market XTSE", "2020-12-24"], ["country CA government"], ["market XNYS"], []])


IN_CHAINS_ONLY = (changes, kept)
"""They change what a chain of events carries forward, which no single event shows."""


def prepared(change, chance, book):
    """Give the first version what a change needs, where chance would seldom do so."""
    if change is who_is_referred_to:
        term = chance.choice([*book.decisions["first"].values()])
        book.names = {"large": Declared("term", "test"), **book.names}
        book.rules.append(Rule(book.next_clause(), "large", Expression("test", "qty > 40")))
        rivals = [rule.clause for rule in book.rules if rule.term == term]
        for authority, test in zip(chance.sample(AUTHORITIES, 2), ("large", "not large"), strict=True):
            value, when = Expression("whole value", f"left to {authority}"), Expression("test", f"urgent and {test}")
            book.rules.append(Rule(book.next_clause(), term, value, when, despite=[*rivals]))


# Rewrites

_MIRRORED = {"{} < {}": "{} > {}", "{} > {}": "{} < {}", "{} <= {}": "{} >= {}", "{} >= {}": "{} <= {}"}
_OPPOSITE = {"{} < {}": "{} >= {}", "{} >= {}": "{} < {}", "{} > {}": "{} <= {}", "{} <= {}": "{} > {}"}
_SAME_IN_OTHER_WORDS = {
    "{} and {}": "not ((not {}) or (not {}))",
    "{} or {}": "not ((not {}) and (not {}))",
    "{} is empty": "count of {} is 0",
    "{} is not empty": "count of {} >= 1",
    "count of {}": "sum of 1 over {}",
    "side is one of ({}, {})": "side is {} or side is {}",
    "{} years after {}": "({} * 12) months after {}",
    "{} days before {}": "(0 - {}) days after {}",
    "days from {} to {}": "0 - (days from {1} to {0})",
    "{} rounded down to {}": "-((-{}) rounded up to {})",
}


@among(REWRITES, 2)
def operands_swapped(chance, book):
    commuting = ("{} and {}", "{} or {}", "{} + {}", "{} * {}", "greater of ({}, {})", "lesser of ({}, {})")
    site = chance.choice(live(book, lambda each: each.form in (*commuting, *_MIRRORED)))
    site.form, site.parts = _MIRRORED.get(site.form, site.form), site.parts[::-1]


@among(REWRITES)
def negated(chance, book):
    site = chance.choice(live(book, lambda each: each.form in _OPPOSITE))
    site.form = f"not ({_OPPOSITE[site.form]})"


@among(REWRITES, 4)
def other_words(chance, book):
    site = chance.choice(live(book, lambda each: each.form in _SAME_IN_OTHER_WORDS))
    site.form = _SAME_IN_OTHER_WORDS[site.form]


@among(REWRITES)
def whole_bound_moved(chance, book):
    forms = {"{} > {}": "{} >= {} + 1", "{} < {}": "{} <= {} - 1", "count of {} > {}": "count of {} >= {} + 1"}
    site = chance.choice(live(book, lambda each: each.form in forms and each.parts[1].kind == "whole"))
    site.form = forms[site.form]


@among(REWRITES, 2)
def part_named(chance, book):
    rule = chance.choice([each for each in live_rules(book) if each.term != "line"])
    parts = [part for root in (rule.value, rule.when) if root for part in root.walk()]
    site = chance.choice([each for each in parts if each.parts and not each.for_item and each.kind != "list"])
    name = f"part{book.next_clause()}"
    book.names[name] = Declared("term", site.kind)
    book.rules.append(Rule(book.next_clause(), name, deepcopy(site)))
    become(site, Expression(site.kind, name))


@among(REWRITES)
def rule_split(chance, book):
    rule = chance.choice([each for each in live_rules(book) if each.when and each.when.form == "{} or {}"])
    twin = deepcopy(rule)
    twin.clause, (rule.when, twin.when) = book.next_clause(), rule.when.parts
    for cited in (cited for each in book.rules for cited in (each.despite, each.subject_to) if rule.clause in cited):
        cited.append(twin.clause)
    book.rules.append(twin)


@among(REWRITES)
def despite_as_subject_to(chance, book):
    rule = chance.choice([each for each in live_rules(book) if each.despite])
    yielding = rule.despite.pop()
    next(each for each in book.rules if each.clause == yielding).subject_to.append(rule.clause)


@among(REWRITES)
def reordered_and_relabelled(chance, book):
    chance.shuffle(book.rules)
    chance.shuffle(book.gates)
    chance.choice([*book.names.values()]).label = "In other words"
