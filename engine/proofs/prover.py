"""Ask the solver whether some event meets conditions, within a budget that does not depend on the machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal

import z3

from . import functions
from .logic import Formula
from .space import Space, is_so

EFFORT = 3_000_000
"""z3's resource limit for one check: under a second. A check that starts afresh may take ten times as much."""
ROUNDS = 20
_BACKSTOP_MS = 120_000
"""The resource limit does not count the cost of long numbers, so the clock stops a check that they stall."""


@dataclass(frozen=True, slots=True)
class Answer:
    status: Literal["found", "impossible", "unknown"]
    model: z3.ModelRef = None
    core: frozenset[int] = frozenset()
    """Where impossible, the places of conditions that are enough to make it so."""


class Prover:
    """Products, quotients, rounding and calendars start as unknown functions, which is enough for most proofs and keeps
    the problem linear. A model that has one of them wrong teaches the solver its true value there, and it tries again.
    """

    def __init__(self, space: Space, effort: int = EFFORT) -> None:
        self.space, self._effort = space, effort
        self._known: list[Formula] = []
        """The domain, and what has been learnt of the unknown functions."""
        self._learnt: set[int] = set()
        self._lessons = inf
        self._told = self._met = self._added = 0
        self._premises: tuple[Formula, ...] = ()
        self._solver = self._limited(z3.SimpleSolver(ctx=space.context))
        self._handles: dict[int, tuple[Formula, Formula]] = {}

    def given(self, *conditions: Formula, lessons: float = inf) -> "Prover":
        """Another prover, for many questions about the events that meet these conditions.

        Each lemma slows every later check, so it stops refining its models once it has learnt `lessons` of them.
        """
        narrower = Prover(self.space, self._effort)
        narrower._known, narrower._told, narrower._met = [self._knowledge()], self._told, self._met
        narrower._lessons = lessons
        narrower._premises = (*self._premises, *conditions)
        narrower._solver.add(self.space.all(*narrower._premises))
        return narrower

    def allows(self, *conditions: Formula) -> Answer:
        """One check, with what has been learnt so far. `impossible` is a proof, but a model may be no real event."""
        space = self.space
        self._knowledge()
        self._solver.add(space.all(*self._known[self._added :]))
        self._added = len(self._known)
        handles = [self._handle(each) for each in conditions]
        array = (z3.Ast * len(handles))(*(each.ast for each in handles))
        result = z3.Z3_solver_check_assumptions(space.context.ref(), self._solver.solver, len(handles), array)
        if result == z3.Z3_L_TRUE:
            return Answer("found", self._solver.model())
        if result == z3.Z3_L_UNDEF:
            return self.afresh(*conditions)
        core = {each.ast.value for each in self._solver.unsat_core()}
        return Answer("impossible", core=frozenset(at for at, each in enumerate(handles) if each.ast.value in core))

    def afresh(self, *conditions: Formula, times: int = 10) -> Answer:
        """Like `allows`, but it simplifies the problem first: slower to start, and much quicker on a large question."""
        steps = z3.Then("simplify", "propagate-values", "solve-eqs", "smt", ctx=self.space.context)
        solver = self._limited(steps.solver(), times)
        solver.add(self.space.all(self._knowledge(), *self._premises, *conditions))
        result = solver.check()
        if result == z3.sat:
            return Answer("found", solver.model())
        return Answer("impossible", core=frozenset(range(len(conditions)))) if result == z3.unsat else Answer("unknown")

    def ask(self, *conditions: Formula, thorough: bool = True, afresh: bool = False) -> Answer:
        """A model that is found has its arithmetic and its calendars right. Unless `thorough`, give up sooner."""
        for _ in range(ROUNDS):
            learnt = len(self._learnt)
            answer = self.afresh(*conditions) if afresh else self.allows(*conditions)
            if answer.status != "found":
                return answer
            if (model := self._checked(answer.model, conditions)) is not None:
                return Answer("found", model)
            if len(self._learnt) == learnt:
                break
        return self.exactly(*conditions) if thorough else Answer("unknown")

    def is_ruled_out(self, *conditions: Formula) -> bool:
        """Whether a short check proves it impossible, knowing that rounding gives whole steps."""
        floors = [z3.IsInt(each.result) for each in self.space.applications.values() if each.operator == "floor"]
        return self.afresh(*conditions, self.space.all(*floors), times=1).status == "impossible"

    def exactly(self, *conditions: Formula) -> Answer:
        """With products, quotients and rounding defined in full, which the solver cannot always settle."""
        definitions = []
        for each in self.space.applications.values():
            left, right = each.operands[0], each.operands[-1]
            if each.operator == "multiply":
                definitions.append(each.result == left * right)
            elif each.operator == "divide":
                definitions.append(z3.Implies(right != 0, each.result * right == left))
            elif each.operator == "floor":
                definitions.append(z3.IsInt(each.result))
        answer = self.afresh(*conditions, self.space.all(*definitions), times=1)
        if answer.status != "found":
            return answer
        model = self._checked(answer.model, conditions)
        return Answer("unknown") if model is None else Answer("found", model)

    def _limited(self, solver: z3.Solver, times: int = 1) -> z3.Solver:
        solver.set("rlimit", self._effort * times)
        solver.set("timeout", _BACKSTOP_MS)
        return solver

    def _knowledge(self) -> Formula:
        space = self.space
        self._known += space.domain[self._told :]
        self._known += [
            fact for each in list(space.applications.values())[self._met :] for fact in functions.basics(space, each)
        ]
        self._told, self._met = len(space.domain), len(space.applications)
        return space.all(*self._known)

    def _handle(self, condition: Formula) -> Formula:
        key = condition.ast.value
        if key not in self._handles:
            handle = z3.FreshBool("asked", self.space.context)
            self._solver.add(self.space.any(self.space.no(handle), condition))
            self._handles[key] = handle, condition
        return self._handles[key][0]

    def _checked(self, model: z3.ModelRef, conditions: Sequence[Formula]) -> z3.ModelRef | None:
        """The same event with true arithmetic and calendars, if it meets the conditions. If not, learn from it."""
        mended = functions.mended(self.space, model)
        broken = [each for each in (*self._premises, *conditions) if not is_so(mended, each)]
        if not broken:
            return mended
        for each in functions.relied_on(self.space, model, broken) if len(self._learnt) < self._lessons else ():
            for lemma in functions.lemmas(self.space, each, model, mended):
                if lemma.get_id() not in self._learnt:
                    self._learnt.add(lemma.get_id())
                    self._known.append(lemma)
        return None
