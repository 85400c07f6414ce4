"""Small random rulebooks, held as plain records that can be changed and then written out."""

import re
from dataclasses import dataclass, field

AUTHORITIES = ("board", "officials", "committee")
OPTIONS = {"side": ("buy", "sell", "cross"), "method": ("cash", "shares", "defer")}
TYPES = {"whole": "whole number", "test": "yes/no", "several": "money in CAD or USD", "rate": "rate in CAD per USD"}
CONSTANTS = {
    "whole": ["0", "1", "2", "3", "4", "5", "7", "10", "11", "100"],
    "number": ["0.5", "1.5", "2.25", "3", "10"],
    "money": ["0 ¤", "0.15 ¤", "1 ¤", "5 ¤", "12.50 ¤", "100 ¤"],
    "percent": ["0%", "2%", "10%", "50%", "100%"],
    "date": ["2020-02-29", "2020-12-24", "2021-03-19", "1900-01-01", "2200-01-01", "9999-12-31", "0001-01-01"],
    "time": ["00:10", "16:15", "23:45"],
    "duration": ["20 seconds", "15 minutes", "1 hour"],
    "period": ["1", "2", "3", "6", "30"],
    "step": ["0.01", "0.25", "1", "5"],
    "size": ["2", "3", "5"],
    "test": ["yes", "no"],
    **OPTIONS,
}
"""¤ stands for the version's currency."""
_ORDERS = ("{} < {}", "{} <= {}", "{} > {}", "{} >= {}", "{} is {}")
_ROUNDINGS = ("{} rounded to {}", "{} rounded down to {}", "{} rounded up to {}")
_EXTREMES = ("greater of ({}, {})", "lesser of ({}, {})")
_SHIFTS = [f"{{}} {unit} {way} {{}}" for unit in ("days", "months", "years") for way in ("before", "after")]
_OPEN_DAYS = [f"{{}} business days {way} {{}} on trading" for way in ("before", "after")]
# What a kind of expression can be made of: forms that can replace one another, the kinds of their parts, and the theme
# that they belong to. A kind that begins with = is a constant, and one with @ is worked out for each item.
FORMS = {
    "test": [
        (("{} and {}", "{} or {}"), ("test", "test"), ""),
        (("not {}",), ("test",), ""),
        (_ORDERS, ("whole", "=whole"), ""),
        (_ORDERS, ("money", "=money"), ""),
        (_ORDERS, ("money", "money"), "figures"),
        (_ORDERS, ("percent", "=percent"), "figures"),
        (_ORDERS, ("number", "=number"), "figures"),
        (_ORDERS, ("date", "=date"), "dates"),
        (_ORDERS, ("date", "date"), "dates"),
        (_ORDERS, ("time", "=time"), "times"),
        (("{} is a business day on trading", "{} is not a business day on trading"), ("date",), "calendars"),
        (("side is {}", "side is not {}"), ("=side",), "options"),
        (("side is one of ({}, {})", "side is not one of ({}, {})"), ("=side", "=side"), "options"),
        (("method is {}", "method is not {}"), ("=method",), "choices"),
        (("waiver is given", "waiver is not given"), (), "optional"),
        (("waiver is given and waiver > {}",), ("=money",), "optional"),
        ([f"paid {sign} {{}} at usd_cad" for sign in ("<", ">=")], ("=money",), "currencies"),
        (("paid is in USD", "paid is in CAD"), (), "currencies"),
        (("{} is empty", "{} is not empty"), ("list",), "lists"),
        ([each.replace("{}", "count of {}", 1) for each in _ORDERS], ("list", "=whole"), "lists"),
        (("(count of {} / {}) is whole", "(count of {} / {}) is not whole"), ("list", "=size"), "lists"),
    ],
    "whole": [
        (("{} + {}", "{} - {}", *_EXTREMES), ("whole", "whole"), ""),
        (("{} * {}",), ("whole", "=size"), ""),
        (_ROUNDINGS, ("whole", "=size"), "figures"),
        (("days from {} to {}",), ("date", "date"), "dates"),
        (("month number of {}",), ("date",), "dates"),
        (("count of {}",), ("list",), "lists"),
        ([each.replace("{}", "count of {}", 1) for each in _ROUNDINGS], ("list", "=size"), "lists"),
        ([f"{each} of {{}} over {{}}" for each in ("sum", "highest", "lowest")], ("@whole", "list"), "lists"),
    ],
    "number": [(("{} / {}",), ("whole", "=size"), ""), (("{} / {}",), ("whole", "whole"), "figures")],
    "money": [
        (("{} + {}", "{} - {}", *_EXTREMES), ("money", "money"), ""),
        (("{} * {}",), ("=money", "whole"), ""),
        (("{} * {}",), ("money", "=percent"), ""),
        (("{} * {}",), ("money", "percent"), "figures"),
        (_ROUNDINGS, ("money", "=step"), "figures"),
        (("paid in ¤ at usd_cad",), (), "currencies"),
        ([f"{e} of {{}} over {{}}" for e in ("sum", "highest", "lowest", "average")], ("@money", "list"), "lists"),
        (("sum of its line over {}", "highest of its line over {}"), ("list",), "lists"),
        (("last of {} by {} over {}", "average of {} weighted by {} over {}"), ("@money", "@whole", "list"), "lists"),
    ],
    "date": [
        (_SHIFTS, ("=period", "date"), "dates"),
        (_EXTREMES, ("date", "date"), "dates"),
        ([f"{each} of month of {{}}" for each in ("first day", "last day", "third Friday")], ("date",), "dates"),
        (_OPEN_DAYS, ("=size", "date"), "calendars"),
        ([f"business day on or {way} {{}} on trading" for way in ("before", "after")], ("date",), "calendars"),
    ],
    "time": [(("{} + {}", "{} - {}"), ("time", "=duration"), "times")],
    "list": [(("legs where {}",), ("@test",), "lists")],
}
THEMES = ("figures", "dates", "calendars", "times", "options", "choices", "optional", "currencies", "lists", "lists")


@dataclass
class Expression:
    kind: str
    form: str
    parts: list = field(default_factory=list)
    constant: bool = False
    for_item: bool = False

    def walk(self):
        yield self
        for part in self.parts:
            yield from part.walk()

    def __str__(self):
        return self.form.format(*(f"({part})" if part.parts or " is " in part.form or " at " in part.form else part
                                  for part in self.parts))  # fmt: skip


@dataclass
class Declared:
    """A fact, a choice, a field or a term."""

    role: str
    kind: str
    bound: str = ""
    default: str = ""
    marks: set = field(default_factory=set)
    """`optional`, `exception`, `kept`, `changes price`"""
    options: dict = field(default_factory=dict)
    """Each with its label."""
    left_to: str = ""
    series: str = ""
    label: str = ""


@dataclass
class Rule:
    """Each has a clause of its own."""

    clause: int
    term: str
    value: Expression
    when: Expression | None = None
    otherwise: bool = False
    despite: list = field(default_factory=list)
    subject_to: list = field(default_factory=list)


@dataclass
class Gate:
    clause: int
    kind: str
    decision: str
    when: Expression


@dataclass
class Rulebook:
    themes: set
    names: dict = field(default_factory=dict)
    fields: dict = field(default_factory=dict)
    rules: list = field(default_factory=list)
    gates: list = field(default_factory=list)
    decisions: dict = field(default_factory=dict)
    """For each, the term that gives each of its outputs."""
    by_default: str = ""
    currency: str = "CAD"
    closures: list = field(default_factory=lambda: ["market XTSE"])

    def roots(self):
        found = [each for rule in self.rules for each in (rule.value, rule.when) if each]
        return found + [gate.when for gate in self.gates]

    def expressions(self):
        return [part for root in self.roots() for part in root.walk()]

    def reached(self, decision):
        """The names that a decision rests on."""
        pending = [*self.decisions[decision].values()]
        pending += [word for gate in self.gates if gate.decision == decision for word in _words(gate.when)]
        found = set()
        while pending:
            if (name := pending.pop()) in self.names and name not in found:
                found.add(name)
                pending += [word for rule in self.rules if rule.term == name for word in _words(rule.value, rule.when)]
        return found

    def next_clause(self):
        return 1 + max(each.clause for each in (*self.rules, *self.gates))

    def written(self, version, standing):
        lines = ["rulebook random", f"version {version}", standing, f"currency {self.currency}"]
        lines += [line for each in AUTHORITIES for line in (f"authority {each}", *_labels(f"the {each}"))]
        if "calendars" in self.themes:
            lines += ["calendar trading", *_labels("Trading"), *(f"  closed on {each}" for each in self.closures)]
        for name, outputs in self.decisions.items():
            gives = ", ".join(term if term == output else f"{term} as {output}" for output, term in outputs.items())
            lines += [f"decision {name}", *_labels(name), f"  gives {gives}"]
            lines += ["  by default"] * (name == self.by_default)
        for name, declared in self.names.items():
            lines += _declaration(name, declared)
            if declared.kind == "list":
                lines += [f"  {line}" for each in self.fields.items() for line in _declaration(*each)]
        lines.append("clause 0")
        for rule in self.rules:
            lines += [f"clause {rule.clause}", f"  {'otherwise ' * rule.otherwise}{rule.term} is {rule.value}"]
            lines += [f"    when {rule.when}"] * bool(rule.when)
            lines += [f"    despite {each}" for each in rule.despite]
            lines += [f"    subject to {each}" for each in rule.subject_to]
        for gate in self.gates:
            lines += [f"clause {gate.clause}", f"  {gate.kind} for {gate.decision} when {gate.when}"]
            lines += [f"  {line}" for line in _labels("Stopped.")]
        return "\n".join(lines).replace("¤", self.currency) + "\n"


def _words(*expressions):
    return re.findall(r"[a-z_0-9]+", " ".join(map(str, expressions)))


def _labels(label):
    return [f"  en: {label}", f"  fr: {label}"]


def _declaration(name, declared):
    type = "one of" if declared.options else "like side" if declared.kind == "side" else declared.kind
    default = declared.default and f"default {declared.default}"
    qualifiers = filter(None, [TYPES.get(type, type), declared.bound, default, *sorted(declared.marks)])
    yield f"{declared.role} {name}: {', '.join(qualifiers)}"
    yield from _labels(declared.label or name)
    yield from (f"  | {option} | {label} | {label} |" for option, label in declared.options.items())
    if declared.role == "choice":
        yield f"  left to {declared.left_to} under 0"
    if declared.series:
        yield f"  series {declared.series}"


class Writer:
    """Draws expressions from what a rulebook has declared before a given term."""

    def __init__(self, chance, rulebook, before=None):
        self.chance, self.rulebook = chance, rulebook
        names = list(rulebook.names)
        self.visible = names[: names.index(before)] if before in names else names
        # What is decided for each item may not go over a list.
        self.themes = rulebook.themes - ({"lists"} if before == "line" else set())

    def constant(self, kind):
        return Expression(kind, self.chance.choice(CONSTANTS[kind]), constant=True)

    def leaf(self, kind, for_item=False):
        declared = self.rulebook.names
        names = [name for name in self.visible if declared[name].kind == kind and name not in ("waiver", "ruling")]
        names += [name for name in names if declared[name].role == "term"] + ["date"] * (kind == "date")
        if for_item:
            names += [f"its {name}" for name, each in self.rulebook.fields.items() if each.kind == kind] * 6
        if names and (kind in ("test", "list") or self.chance.random() < 0.85):
            return Expression(kind, self.chance.choice(names), for_item=for_item)
        return self.constant(kind)

    def expression(self, kind, depth, for_item=False):
        if kind[0] == "=":
            return self.constant(kind[1:])
        if kind[0] == "@":
            return self.expression(kind[1:], max(depth, kind == "@test"), for_item=True)
        themes = self.themes - ({"lists"} if for_item else set())
        groups = [each for each in FORMS.get(kind, ()) for _ in range(2 * (each[2] in themes) + (not each[2]))]
        if not groups or depth <= 0 or self.chance.random() < (0.1 if kind == "test" else 0.25):
            if kind == "list" and depth == 0 and self.chance.random() < 0.4:
                return Expression(kind, "legs where {}", [self.expression("@test", 1)])
            return self.leaf(kind, for_item)
        forms, kinds, _ = self.chance.choice(groups)
        parts = [self.expression(each, depth - 1, for_item) for each in kinds]
        return Expression(kind, self.chance.choice(forms), parts, for_item=for_item)

    def condition(self):
        return self.expression("test", self.chance.choice([1, 1, 2, 2]))

    def conclusion(self, kind):
        draw = self.chance.random()
        if draw < 0.12:
            return Expression("whole value", f"left to {self.chance.choice(AUTHORITIES)}")
        if draw < 0.16:
            return Expression("whole value", "none")
        return self.constant(kind) if draw < 0.4 else self.expression(kind, self.chance.choice([1, 2]))


def random_rulebook(chance):
    themes = set(chance.sample(THEMES, chance.choice([1, 2, 2, 3])))
    book = Rulebook(themes | ({"dates"} if "calendars" in themes else set()))
    _declare_facts(chance, book)
    kinds = [
        "money",
        "money",
        "whole",
        "test",
        *({"dates": "date", "times": "time"}.get(e) for e in sorted(book.themes)),
    ]
    terms = {f"term{number}": chance.choice([*filter(None, kinds)]) for number in range(1, chance.randint(2, 4))}
    if "lists" in themes:
        _declare_term(chance, book, "line", "money")
    for name, kind in terms.items():
        _declare_term(chance, book, name, kind)
    *others, last = terms
    book.decisions["first"] = {name: name for name in [last, *(each for each in others if chance.random() < 0.3)]}
    if chance.random() < 0.35:
        book.decisions["second"], book.by_default = {"result": chance.choice([*terms])}, "first"
    if terms[last] == "money" and chance.random() < 0.3:
        book.names[last].marks.add("changes price")
    for _ in range(chance.choice([0, 0, 1, 1, 2])):
        book.gates.append(random_gate(chance, book))
    return book


def random_gate(chance, book):
    kind = chance.choice(["invalid", "not covered", f"left to {chance.choice(AUTHORITIES)}"])
    writer = Writer(chance, book, chance.choice(["term1", "term2"]))
    when = Expression("test", "{} and {}", [writer.condition(), writer.expression("test", 1)])
    return Gate(book.next_clause(), kind, chance.choice([*book.decisions]), when)


def _declare_facts(chance, book):
    def fact(kind, bounds=(), role="fact", **more):
        declared = Declared(role, kind, bound=chance.choice(["", *bounds]), **more)
        if role != "choice" and kind in CONSTANTS and not more.keys() & {"marks"} and chance.random() < 0.25:
            declared.default = chance.choice(CONSTANTS[kind][1:])
        return declared

    def labelled(kind):
        return {option: f"label {number}" for number, option in enumerate(OPTIONS[kind])}

    names, themes = book.names, book.themes
    names |= {"qty": fact("whole", ["at least 0", "at most 1000"]), "price": fact("money", ["more than 0"])}
    names["urgent"] = fact("test")
    if "figures" in themes:
        names["share"] = fact("percent", ["at most 100%"])
    if "dates" in themes:
        names["day"] = fact("date")
    if "times" in themes:
        names["clock"] = fact("time")
    if "options" in themes:
        names["side"] = fact("side", options=labelled("side"))
    if "choices" in themes:
        names["method"] = fact("method", role="choice", options=labelled("method"), left_to=chance.choice(AUTHORITIES))
        kind = chance.choice(["test", "test", "money"])
        names["granted"] = fact(kind, role="choice", left_to=chance.choice(AUTHORITIES))
    if "optional" in themes:
        names |= {"waiver": fact("money", marks={"optional"}), "ruling": fact("money", marks={"exception"})}
    if "currencies" in themes:
        names["paid"] = Declared("fact", "several")
        names["usd_cad"] = Declared("fact", "rate", series=chance.choice(["", "on date", "as of 1 days before date"]))
    if "lists" in themes:
        names["legs"] = Declared("fact", "list")
        book.fields = {"qty": fact("whole", ["at least 0"], "field"), "price": fact("money", ["more than 0"], "field")}
        book.fields |= {"urgent": fact("test", role="field")} | (
            {"day": fact("date", role="field")} if "day" in names else {}
        )


def _declare_term(chance, book, name, kind):
    writer = Writer(chance, book, name)
    first = book.next_clause() if book.rules else 1
    exceptions = [
        Rule(first + number, name, writer.conclusion(kind), writer.condition())
        for number in range(1, chance.choice([1, 2, 2, 3]))
    ]
    general = Rule(first, name, writer.expression(kind, 2))
    style = chance.random()
    if style < 0.5:
        general.otherwise = True
    elif style < 0.85:
        for each in exceptions:
            each.despite.append(first)
    else:
        general.when = writer.condition()
    if len(exceptions) == 2 and chance.random() < 0.7:
        exceptions[0].subject_to.append(exceptions[1].clause)
    book.rules += [general, *exceptions]
    if kind == "money" and "ruling" in book.names and chance.random() < 0.6:
        ruled = Rule(book.next_clause(), name, Expression(kind, "ruling"), Expression("test", "ruling is given"))
        ruled.despite = [each.clause for each in (general, *exceptions)]
        book.rules.append(ruled)
    book.names[name] = Declared("term", kind)
