"""Where only the order of priority changed, find the clause that changed it."""

from inforce.engine.model.program import Program, Rule

from .changes import Changes, Statement

_Rank = tuple[bool, frozenset[object], frozenset[object]]


def amended_clauses(changes: Changes, side: int, statement: Statement) -> set[str]:
    """A rule that another now overrides was not amended: the one that gained `despite` was."""
    if not isinstance(statement, Rule) or statement.target not in changes.shared:
        return {statement.clause}
    rules = [program.variables[statement.target].rules for program in changes.programs]
    forms = {rule: (changes.form(s, rule.condition), changes.form(s, rule.value)) for s in (0, 1) for rule in rules[s]}
    twins = {forms[rule]: rule for rule in rules[1 - side]}
    if (twin := twins.get(forms[statement])) is None:
        return {statement.clause}
    common = twins.keys() & {forms[rule] for rule in rules[side]}

    def rank(side: int, rule: Rule) -> _Rank:
        """What its own lines say, by the rules that they reach, so that a renumbered citation is no change."""
        program = changes.programs[side]
        despite, subject_to = (
            frozenset(forms[e] for e in rules[side] if e is not rule and own & {*program.version.ancestry(e.clause)})
            & common
            for own in _named(program, rule)
        )
        return rule.otherwise, despite, subject_to

    moved = {forms[each] for each in statement.superiors} ^ {forms[each] for each in twin.superiors}
    concerned = [rule for rule in rules[side] if forms[rule] in common & {forms[statement], *moved}]
    reranked = {rule.clause for rule in concerned if rank(side, rule) != rank(1 - side, twins[forms[rule]])}
    return reranked or {statement.clause}


def _named(program: Program, rule: Rule) -> tuple[set[str], set[str]]:
    """The clauses that it is `despite`, and those that it is `subject to`."""
    written = [each for each in program.version.clauses[rule.clause].rules if each.span == rule.span]
    return {n.text for each in written for n in each.despite}, {n.text for each in written for n in each.subject_to}
