"""A version's logic as it is written, cut into pieces: its rules, its gates and what it declares of each fact."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from inforce.engine.model.program import Program
from inforce.grammar import syntax
from inforce.grammar.syntax import Apply, Constant, Expression, Its, Name

from .figures import Figure
from .logic_figures import figure_of, figures_of, walk

_UNORDERED = ("one_of", "greater", "lesser", "add", "multiply")


@dataclass(slots=True, eq=False)
class Piece:
    clause: str
    """Empty for a declaration."""
    name: str
    """The term that a rule gives, or what is declared. Empty for a gate."""
    outline: tuple[object, ...]
    """All that it says, but for its figures."""
    figures: list[tuple[object, Figure]] = field(default_factory=list)
    """Each with the part that it plays, so that two which trade places are seen to have moved."""
    places: list[int] = field(default_factory=list)
    """A number for each figure's place. Those whose order does not count, as in `one of`, have the same."""
    reads: set[str] = field(default_factory=set)
    only_for: dict[str, frozenset[str]] = field(default_factory=dict)
    """The only values of some facts at which it applies."""
    per_item: bool = False
    see: tuple[str, ...] = ()
    has_value: bool = False
    declares: bool = False
    ranks_against: frozenset[str] = frozenset()
    """The clauses that a rule is `despite` or `subject to`."""
    tests: Sequence[Expression] = ()
    values: Sequence[Expression] = ()

    @property
    def form(self) -> tuple[object, ...]:
        return self.outline, tuple(figure.senses for _, figure in self.figures)


class Pieces:
    def __init__(self, program: Program, citations: Mapping[str, str]) -> None:
        """`citations` renumbers the clauses that rules name, so that the two versions' pieces can be compared."""
        self._program, self._citations = program, citations
        self.in_clause: defaultdict[str, list[Piece]] = defaultdict(list)
        self.named: defaultdict[str, list[Piece]] = defaultdict(list)
        self.all = list(self._cut())
        for piece in self.all:
            self.in_clause[piece.clause].append(piece)
            self.named[piece.name].append(piece)

    def read_by(self, pieces: Iterable[Piece]) -> list[Piece]:
        """These and all that they rest on, less the rules that apply only where the piece that reads them does not."""
        found = dict.fromkeys(pieces)
        pending = [
            (name, frozenset(() if e.per_item else e.only_for.items())) for e in found for name in sorted(e.reads)
        ]
        seen = set(pending)
        while pending:
            name, known = pending.pop()
            for piece in self.named.get(name, ()):
                if any(fact in piece.only_for and values.isdisjoint(piece.only_for[fact]) for fact, values in known):
                    continue
                found[piece] = None
                further = [(each, frozenset() if piece.per_item else known) for each in sorted(piece.reads)]
                pending += [each for each in further if each not in seen]
                seen.update(further)
        return list(found)

    def deciding(self) -> set[Piece]:
        """Those that some decision rests on."""
        outputs = {term.name for each in self._program.questions.values() for term in each.outputs.values()}
        return set(self.read_by(each for each in self.all if each.name in outputs or not each.name))

    def _cut(self) -> Iterator[Piece]:
        version = self._program.version
        for clause in version.clauses.values():
            for rule in clause.rules:
                rank = [sorted(self._citations.get(e.text, e.text) for e in s) for s in (rule.despite, rule.subject_to)]
                head = rule.otherwise, *map(tuple, rank)
                piece = self._piece(rule.clause, rule.target.text, head, rule.conditions, [rule.value], rule.see)
                yield replace(piece, ranks_against=frozenset(each.text for each in (*rule.despite, *rule.subject_to)))
        for gate in (*version.gates, *(gate for each in version.clauses.values() for gate in each.gates)):
            names = tuple(each.text for each in (*gate.decisions, gate.authority) if each)
            yield self._piece(gate.clause, "", (gate.kind, names), gate.conditions, [], gate.see)
        for name, variable in version.declared(syntax.Variable).items():
            for each in (variable, *variable.fields) if variable.role != "term" else ():
                yield from (replace(piece, declares=True) for piece in self._declared(name, each))
        for name, calendar in self._program.calendars.items():
            days = [each.code for each in calendar.closures if each.kind == "date"]
            codes = sorted(f"{e.code.text} {e.category}" for e in calendar.closures if e.kind != "date")
            piece = self._piece("", name, tuple(codes), [], [Constant("date", e.text, e.span) for e in days])
            yield replace(piece, declares=True)

    def _declared(self, name: str, variable: syntax.Variable) -> Iterator[Piece]:
        own, under = variable.name.text, variable.under.text if variable.under else ""
        head = own, variable.role, variable.optional, variable.left_to and variable.left_to.text, *variable.options
        yield self._piece(under, name, head, [], [])
        for bound in variable.bounds:
            yield self._piece("", name, (own, bound.operator), [], [bound.limit])
        if variable.default:
            yield self._piece("", name, (own, "default"), [], [variable.default])
        if variable.series:
            yield self._piece("", name, (own, "series", variable.series.latest), [], [variable.series.day])

    def _piece(
        self,
        clause: str,
        name: str,
        head: object,
        conditions: Iterable[Expression],
        values: Sequence[Expression],
        see: Sequence[Name] = (),
    ) -> Piece:
        tests = sorted(_conjuncts(conditions), key=outline_of)
        outline = name, head, tuple(map(outline_of, tests)), tuple(map(outline_of, values))
        piece = Piece(clause, name, outline, see=tuple(each.text for each in see), has_value=bool(values))
        piece.tests, piece.values = tests, values
        for own, others in ((tests, values), (values, tests)):
            rest = name, head if not clause else "", tuple(outline_of(each, figures=True) for each in others)
            figures = {constant: figure for each in own for constant, figure in figures_of(each).items()}
            for part, parent, at in (step for each in own for step in walk(each)):
                if isinstance(part, Constant) and (figure := figures.get(part)):
                    role = (parent.operator, at, *map(_word, parent.operands[:3])) if parent else ()
                    piece.figures.append(((rest, role), figure))
                    piece.places.append(id(parent if parent and parent.operator in _UNORDERED else part))
                elif not isinstance(part, Constant) and (read := _name(part)):
                    piece.reads.add(read.text)
                piece.per_item |= isinstance(part, Its)
        piece.only_for = restrictions(self._program, tests)
        return piece


def restrictions(program: Program, conditions: Iterable[Expression]) -> dict[str, frozenset[str]]:
    """The only values of some facts at which these conditions hold."""
    return dict(filter(None, (_restriction(program, each) for each in _conjuncts(conditions))))


def _restriction(program: Program, test: Expression) -> tuple[str, frozenset[str]] | None:
    denied = False
    while isinstance(test, Apply) and test.operator == "not":
        test, denied = test.operands[0], not denied
    if isinstance(test, Name):
        return test.text, frozenset({str(not denied)})
    if not (isinstance(test, Apply) and test.operator == "one_of"):
        return None
    subject, *values = (each.text if isinstance(each, Name) else "" for each in test.operands)
    variable = program.variables.get(subject)
    if variable is None or not set(values) <= variable.type.options.keys():
        return None
    return subject, frozenset(variable.type.options.keys() - values if denied else values)


def _conjuncts(conditions: Iterable[Expression]) -> Iterator[Expression]:
    pending = list(conditions)[::-1]
    while pending:
        each = pending.pop()
        if isinstance(each, Apply) and each.operator == "and":
            pending += each.operands[::-1]
        else:
            yield each


def _name(part: Name | Its | Apply) -> Name | None:
    return part if isinstance(part, Name) else part.name if isinstance(part, Its) else part.detail


def _word(part: Expression, *, figures: bool = False) -> str:
    if isinstance(part, Constant):
        figure = figure_of(part)
        return part.written if figure is None else str(figure.senses) if figures else "#"
    operator = f"{part.operator}/{len(part.operands)}" if isinstance(part, Apply) else type(part).__name__
    return f"{operator} {name.text}" if (name := _name(part)) else operator


def outline_of(expression: Expression, *, figures: bool = False) -> tuple[str, ...]:
    return tuple(_word(part, figures=figures) for part, _, _ in walk(expression))
