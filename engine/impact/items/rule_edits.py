"""Tell how the logic of one version was edited into the other's, from its form alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from inforce.engine.impact.changes import Changes, Statement
from inforce.engine.model.program import NAMING_OPERATORS, Node, Program, Rule, Variable
from inforce.engine.model.types import YES_NO
from inforce.engine.model.values import COMPARISONS
from inforce.engine.operators.table import calendars_of
from inforce.engine.proofs.shapes import shape

from .edits import (
    FigureRole,
    LimitTest,
    LogicEdit,
    MovedFigure,
    bare,
    between,
    joined_by,
    limit_test,
    statements_of,
    within_bounds,
)

_ROLES: dict[str, FigureRole] = {
    "lesser": "cap",
    "greater": "minimum",
    "add": "amount",
    "subtract": "amount",
    "compare_at": "threshold",
    **dict.fromkeys(COMPARISONS, "threshold"),
    **dict.fromkeys(("round", "round_up", "round_down", "root"), "increment"),
}
_MOST_PAIRS_WEIGHED = 10_000
_Places = dict[tuple[str, str], tuple[list[Statement], list[Statement]]]
"""By clause and by term, the rules or gates that only the old version has, and those that only the new has."""


def edits_between(changes: Changes) -> list[LogicEdit]:
    """In the order in which the rulebook reads, and then the declarations'."""
    old, new = changes.programs
    numbers = renumbering(old, new)
    places: _Places = defaultdict(lambda: ([], []))
    forms = [{_whole_form(changes, side, each) for each in statements_of(changes.programs[side])} for side in (0, 1)]
    reranked: dict[str, LogicEdit] = {}
    for side in (1, 0):
        for each in sorted(changes.statements[side], key=lambda each: (each.span.start, _target(each))):
            if _whole_form(changes, side, each) not in forms[1 - side]:
                places[_place(each, {} if side else numbers)][side].append(each)
            elif side and isinstance(each, Rule) and each.target in changes.shared:
                reranked.setdefault(each.target, LogicEdit("priority", each.target, (None, each)))
    _add_twins(changes, places, numbers)
    order = {clause: at for at, clause in enumerate(dict.fromkeys([*new.version.clauses, *old.version.clauses]))}
    found = [
        edit
        for place in sorted(places, key=lambda place: order.get(place[0], -1))
        for before, after in _paired(*places[place])
        for own in _of_statement(changes, before, after)
        for edit in (own, *_where_tested(changes, own))
    ]
    for edit in found:
        if edit.interval and edit.tests[1]:
            edit.interval = within_bounds(edit.interval, edit.tests[1], new)
    found += _retyped_terms(changes)
    declared = (pair for name in new.variables if len(pair := changes.declarations(name)) == 2)
    return [*found, *reranked.values(), *(edit for pair in declared for edit in _of_declaration(changes, *pair))]


def _place(statement: Statement, numbers: dict[str, str]) -> tuple[str, str]:
    clause = numbers.get(statement.clause, statement.clause)
    return clause, statement.target if isinstance(statement, Rule) else f" {statement.kind}"


def _add_twins(changes: Changes, places: _Places, numbers: dict[str, str]) -> None:
    """A rule that another clause repeats has still changed in its own, though both versions have its form."""
    uneven = {place for place, (old, new) in places.items() if len(old) != len(new)}
    forms: list[defaultdict[object, dict[tuple[str, str], Statement]]] = [defaultdict(dict), defaultdict(dict)]
    for side, program in enumerate(changes.programs if uneven else ()):
        for each in statements_of(program):
            forms[side][_whole_form(changes, side, each)][_place(each, {} if side else numbers)] = each
    for side, own in enumerate(forms):
        for form, written in own.items():
            theirs = forms[1 - side].get(form, {})
            for place in (written.keys() - theirs.keys()) & uneven if written.keys() & theirs.keys() else ():
                if len(places[place][side]) < len(places[place][1 - side]):
                    places[place][side].append(written[place])


def renumbering(old: Program, new: Program) -> dict[str, str]:
    """From a clause's old citation to its new one."""
    before = old.version.clauses
    return {
        clause.formerly.text: citation
        for citation, clause in new.version.clauses.items()
        if clause.formerly and clause.formerly.text in before and not (citation in before and before[citation].formerly)
    }


def _retyped_terms(changes: Changes) -> Iterator[LogicEdit]:
    old, new = (each.variables for each in changes.programs)
    for name, term in new.items():
        if term.rules and name in old and name not in changes.shared and old[name].type.kind != term.type.kind:
            yield LogicEdit("retyped", name, (None, term.rules[0]))


def _target(statement: Statement) -> str:
    return statement.target if isinstance(statement, Rule) else ""


def _gives(statement: Statement) -> Node:
    """A gate gives nothing, but may leave the event to someone."""
    if isinstance(statement, Rule):
        return statement.value
    return Node("left_to" if statement.authority else statement.kind, YES_NO, detail=statement.authority)


def _whole_form(changes: Changes, side: int, statement: Statement) -> object:
    return _target(statement), changes.form(side, statement.condition), changes.form(side, _gives(statement))


def _traits(statement: Statement) -> set[object]:
    tests, value = joined_by("and", statement.condition), _gives(statement)
    measured = ((each.operator, *sorted(each.names())) for each in (*tests, value))
    return {*map(shape, tests), *measured, ("gives", shape(value))}


def _paired(old: list[Statement], new: list[Statement]) -> Iterator[tuple[Statement | None, Statement | None]]:
    """Each rule with the one most like it, among those of one clause for one term."""
    unmatched = {shape(each.condition): each for each in old}
    partners = {each: unmatched.pop(key) for each in new if (key := shape(each.condition)) in unmatched}
    taken = set(partners.values())
    rest = [each for each in old if each not in taken], [each for each in new if each not in partners]
    if len(rest[0]) * len(rest[1]) <= _MOST_PAIRS_WEIGHED:
        traits = {each: _traits(each) for side in rest for each in side}
        pairs = [(a, b, abs(i - j)) for i, a in enumerate(rest[0]) for j, b in enumerate(rest[1])]
        for before, after, _ in sorted(pairs, key=lambda p: (len(traits[p[0]] ^ traits[p[1]]), p[2])):
            if before not in taken and after not in partners:
                partners[after] = before
                taken.add(before)
    yield from ((each, None) for each in old if each not in taken)
    yield from ((partners.get(each), each) for each in new)


def _of_statement(changes: Changes, old: Statement | None, new: Statement | None) -> list[LogicEdit]:
    if old is None or new is None:
        return [LogicEdit("rule", _target(each), (old, new)) for each in (old, new) if each]
    blank = LogicEdit("test", _target(new), (old, new))
    found, kept = _of_tests(blank, old.condition, new.condition)
    before, after = bare(_gives(old)), bare(_gives(new))
    if shape(before) == shape(after):
        if after.operator == "left_to" and changes.form(0, before) != changes.form(1, after):
            found.append(replace(blank, kind="holder", parts=(before, after), context=kept))
    elif before.operator == after.operator == "left_to":
        found.append(replace(blank, kind="holder", parts=(before, after), context=kept))
    elif after.type == YES_NO and not {before.operator, after.operator} & {"constant", "left_to"}:
        own, also = _of_tests(replace(blank, in_value=True), before, after)
        found += [replace(each, context=(*kept, *also)) for each in own]
    elif after.operands and (figures := _figures(before, after)):
        found.append(replace(blank, kind="figures", parts=(before, after), context=kept, figures=tuple(figures)))
    else:
        found.append(replace(blank, kind="value", parts=(before, after), context=kept))
    if len(found) > 1 and any(each.kind == "test" or (each.kind == "value" and after.operands) for each in found):
        found = [LogicEdit("rule", blank.name, (old, None)), LogicEdit("rule", blank.name, (None, new))]
    found = [replace(each, alone=len(found) == 1) for each in found]
    if isinstance(old, Rule) and isinstance(new, Rule) and _is_reranked(changes, old, new):
        found.append(replace(blank, kind="priority"))
    days = [each.business_days for each in changes.programs]
    calendars = [{name for e in (each.condition, _gives(each)) for name in calendars_of(e)} for each in (old, new)]
    moved = (name for name in sorted(calendars[0] & calendars[1]) if days[0][name].signature != days[1][name].signature)
    return [*found, *(LogicEdit("calendar", name, (old, new)) for name in moved)]


def _where_tested(changes: Changes, edit: LogicEdit) -> Iterator[LogicEdit]:
    """A term that holds a figure is a threshold in each rule that tests against it."""
    old, new = edit.parts
    if not (edit.kind == "value" and edit.alone and old and new and old.operator == new.operator == "constant"):
        return

    def holding(node: Node, figure: Node) -> Node:
        is_term = (node.operator, node.detail) == ("name", edit.name)
        return figure if is_term else replace(node, operands=tuple(holding(each, figure) for each in node.operands))

    found: list[LogicEdit] = []
    for reader in statements_of(changes.programs[1]) if old.type.is_ordered and new.type.is_ordered else ():
        for in_value, test in ((False, reader.condition), (True, _gives(reader))):
            if reader not in changes.statements[1] and test.type == YES_NO and edit.name in test.names():
                blank = LogicEdit("test", edit.name, edit.statements, reader=reader, in_value=in_value)
                outer = (*edit.context, *(joined_by("and", reader.condition) if in_value else ()))
                own = _of_tests(blank, holding(test, old), holding(test, new))[0]
                found += [replace(each, context=(*outer, *each.context)) for each in own if each.interval]
    uses = _other_uses(changes.programs[1], edit.name, found) if found else ()
    yield from (replace(each, other_uses=uses) for each in found)


def _other_uses(program: Program, name: str, thresholds: list[LogicEdit]) -> tuple[str, ...]:
    """What reads a term more often than its thresholds account for."""

    def readings(*nodes: Node) -> int:
        return sum(each.operator in NAMING_OPERATORS and each.detail == name for node in nodes for each in node.walk())

    rules = (
        _target(each)
        for each in statements_of(program)
        if readings(each.condition, _gives(each)) > sum(edit.reader is each for edit in thresholds)
    )
    defaults = (each.name for each in program.variables.values() if each.default and readings(each.default))
    return tuple(dict.fromkeys([*rules, *defaults]))


def _is_reranked(changes: Changes, old: Rule, new: Rule) -> bool:
    before, after = ({each.clause for each in program.variables[new.target].rules} for program in changes.programs)
    moved = {each.clause for each in old.superiors} ^ {each.clause for each in new.superiors}
    return old.otherwise != new.otherwise or bool(not new.otherwise and moved & before & after)


def _apart(old: list[Node], new: list[Node]) -> tuple[list[Node], list[Node], list[Node]]:
    """Those that only the old has, that only the new has, and that both have."""
    before, after = ({shape(each): each for each in side} for side in (old, new))
    return (
        [each for key, each in before.items() if key not in after],
        [each for key, each in after.items() if key not in before],
        [each for key, each in after.items() if key in before],
    )


def _of_tests(blank: LogicEdit, old: Node, new: Node) -> tuple[list[LogicEdit], tuple[Node, ...]]:
    """The edits of a condition, and the tests that it keeps."""
    gone, come, kept = _apart(joined_by("and", old), joined_by("and", new))
    blank, found = replace(blank, context=tuple(kept)), []
    whole = replace(blank, kind="test", parts=(_all_of(gone), _all_of(come)))
    for after in list(come):
        for before in gone:
            if own := _threshold(blank, before, after) or _alternatives(blank, before, after):
                found += own
                gone.remove(before)
                come.remove(after)
                break
    if (gone or come) and any(each.kind == "alternative" for each in found):
        # Told apart, an `and` that became an `or` would read as two edits that undo each other.
        found = [whole]
    elif gone and come:
        found.append(replace(blank, kind="test", parts=(_all_of(gone), _all_of(come))))
    elif gone or come:
        found.append(replace(blank, kind="condition", parts=(_all_of(gone), _all_of(come)), widens=not come))
    return found, tuple(kept)


def _all_of(tests: list[Node]) -> Node | None:
    return Node("and", YES_NO, tuple(tests)) if tests else None


def _threshold(blank: LogicEdit, old: Node, new: Node, upright: bool = True) -> list[LogicEdit]:
    """Where the two differ only in one comparison's limit or edge, however deep it lies among `and`, `or` and `not`."""
    before, after = limit_test(old), limit_test(new)
    if before and after:
        kept = [(shape(e.subject), e.is_ceiling, e.rate and shape(e.rate)) for e in (before, after)]
        if kept[0] != kept[1] or (before.sense, shape(before.limit)) == (after.sense, shape(after.limit)):
            return []
        interval, holds = between(before, after) or (None, None)
        widens = None if holds is None else holds == upright
        return [replace(blank, kind="threshold", tests=(before, after), interval=interval, widens=widens)]
    if old.operator == new.operator == "not":
        return _threshold(blank, old.operands[0], new.operands[0], not upright)
    if old.operator == new.operator and old.operator in ("and", "or"):
        gone, come, _ = _apart(joined_by(old.operator, old), joined_by(new.operator, new))
        if len(gone) == len(come):
            found = [_threshold(blank, *pair, upright) for pair in zip(gone, come, strict=True)]
            return [edit for each in found for edit in each] if all(found) else []
    return []


def _alternatives(blank: LogicEdit, old: Node, new: Node) -> list[LogicEdit]:
    """A list of values, or of tests joined by `or`, that gains or loses some."""
    negated = old.operator == new.operator == "not"
    before, after = (each.operands[0] if negated else each for each in (old, new))
    if before.operator == after.operator == "one_of" and shape(before.operands[0]) == shape(after.operands[0]):
        lone = _apart([*before.operands[1:]], [*after.operands[1:]])[:2]
        tests = [replace(after, operands=(after.operands[0], *each)) if each else None for each in lone]
        lost, gained = reversed(tests) if negated else tests
    else:
        gone, come, kept = _apart(joined_by("or", old), joined_by("or", new))
        if not kept or (gone and come):
            return []
        lost, gained = (Node("or", YES_NO, tuple(each)) if each else None for each in (gone, come))
    parts = (((lost, None), False), ((None, gained), True))
    return [replace(blank, kind="alternative", parts=pair, widens=widens) for pair, widens in parts if any(pair)]


def _figures(old: Node, new: Node, role: FigureRole = "figure") -> list[MovedFigure] | None:
    """None unless the two are the same calculation but for its figures."""
    old, new = bare(old), bare(new)
    if shape(old) == shape(new):
        return []
    if old.operator == new.operator == "constant" and new.type.is_ordered:
        is_rate = role == "factor" and new.type.kind in ("percent", "money")
        return [MovedFigure("rate" if is_rate else role, old, new)]
    if (old.operator, old.detail, len(old.operands)) != (new.operator, new.detail, len(new.operands)):
        return None
    found = []
    for at, pair in enumerate(zip(old.operands, new.operands, strict=True)):
        if (own := _figures(*pair, _role(new, at))) is None:
            return None
        unit = new.operator.rpartition("s_")[0]
        found += [each._replace(unit=unit) if each.role == "period" and not each.unit else each for each in own]
    return found or None


def _role(node: Node, at: int) -> FigureRole:
    if node.operator == "multiply":
        return "factor"
    if node.operator == "divide" and at:
        return "divisor"
    if node.operator.endswith(("s_before", "s_after")):
        return "figure" if at else "period"
    return _ROLES.get(node.operator, "figure")


def _of_declaration(changes: Changes, old: Variable, new: Variable) -> Iterator[LogicEdit]:
    defaults = old.default and bare(old.default), new.default and bare(new.default)
    if len({each and shape(each) for each in defaults}) == 2:
        yield LogicEdit("default", new.name, parts=defaults)
    if old.type.kind != new.type.kind:
        yield LogicEdit("retyped", new.name)
        return
    subject = Node("field" if new.role == "field" else "name", new.type, detail=new.name)
    for is_ceiling in (False, True):
        sides = [[LimitTest(subject, sense, bare(limit)) for sense, limit in each.bounds] for each in (old, new)]
        before, after = ([each for each in side if each.is_ceiling == is_ceiling] for side in sides)
        if [(e.sense, e.limit.detail) for e in before] != [(e.sense, e.limit.detail) for e in after]:
            tests = before[0] if before else None, after[0] if after else None
            interval, widens = (tests[0] and tests[1] and between(tests[0], tests[1])) or (None, None)
            if max(len(before), len(after)) == 1:
                yield LogicEdit("bound", new.name, tests=tests, interval=interval, widens=widens)
    if old.type.options.keys() != new.type.options.keys():
        yield LogicEdit("options", new.name)
    if old.left_to and new.left_to:
        holders = Node("left_to", old.type, detail=old.left_to), Node("left_to", new.type, detail=new.left_to)
        if changes.programs[0].identity_of(old.left_to) != changes.programs[1].identity_of(new.left_to):
            yield LogicEdit("holder", new.name, parts=holders)
