"""The formulas and the interpreter agree, on seeded events made by crossing each rulebook's examples."""

import random

import pytest

from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import checked_event
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.interpreter.search import Search
from inforce.engine.model.values import NOTHING, Blocked, Unknown
from inforce.engine.proofs.encoding import Encoding
from inforce.engine.proofs.logic import REFERRAL
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import Space, is_so
from inforce.engine.proofs.witnesses import Witnesses
from inforce.engine.store.store import Store

ITEMS = 2
EVENTS = 12


def kinds_of(value, program):
    if isinstance(value, Blocked):
        return {"empty" if (each.kind, each.subject) == ("gap", "") else each.kind for each in value.causes}
    if isinstance(value, Unknown):
        return {"unchosen" if program.variables[name].role == "choice" else "missing" for name in value.missing}
    return {"none"} if value is NOTHING else set()


def crossed(store, version, decision, slots, space, chance):
    """An example with some facts taken from others, and every required fact filled in."""
    events = [event_of(each, version) for each in examples_of(version) if "status" not in each.expected]
    events = [
        checked_event(each, store).facts
        for each in events
        if each.get("decision", version.default_decision) == decision
    ]
    facts = dict(chance.choice(events))
    for name, slot in slots.items():
        pool = [each[name] for each in events if name in each] or list(slot.type.finite_values)
        if pool and (chance.random() < 0.12 or (slot.given is space.true and name not in facts)):
            facts[name] = chance.choice(pool)
    return {name: value[:ITEMS] if slots[name].items else value for name, value in facts.items() if name in slots}


def agree(rulebook, name, decision, count, seed=0):
    store, chance = Store.bundled(), random.Random(seed)
    book = store.rulebook(rulebook)
    version = book.version(name)
    program, interpreter = book.program(version), book.interpreter(version)
    space, question = Space([program], ITEMS), program.questions[decision]
    outcome, prover = Encoding(space, program).outcome(question), Prover(space)
    for _ in range(count):
        facts = crossed(store, version, decision, space.slots, space, chance)
        tried = {
            key: chance.choice(slot.type.finite_values)
            for key, slot in space.slots.items()
            if key not in facts and slot.type.finite_values and not slot.declared[0].default
        }
        pins = [space.is_set_to(space.slots[key], value) for key, value in (facts | tried).items()]
        pins += [
            s.given if key in facts else space.no(s.given)
            for key, s in space.slots.items()
            if s.given is not space.true
        ]
        model = prover.ask(*pins, space.no(outcome.refused)).model
        assert model is not None, facts
        case = Search(interpreter, question, space.given_in(model, space.slots))._case(tried)
        stops = {gate.kind for gate, stop in outcome.gates.items() if is_so(model, stop)}
        for output, value in case.outputs.items():
            symbolic = outcome.outputs[output]
            flags = {kind for kind, flag in symbolic.flags.items() if is_so(model, flag)}
            referrals = {each for each in flags if each.startswith(REFERRAL)}
            if is_so(model, outcome.open):
                left = [each.subject for each in getattr(value, "causes", ()) if each.kind == "left_open"]
                assert {each.rpartition(" ")[0] for each in referrals} == {
                    space.referral(program, each).strip() for each in left
                }
            flags -= referrals
            assert (flags if is_so(model, outcome.open) else stops) == kinds_of(value, program), (output, facts, tried)
            if not kinds_of(value, program):
                assert space.value_in(model, symbolic, question.outputs[output].type) == value, (output, facts, tried)


@pytest.mark.parametrize(
    ("rulebook", "version", "decision"),
    [
        ("cdcc-a9", "2015", "adjustment"),
        ("cdcc-a9", "2021", "adjustment"),
        ("cdcc-a9", "2015", "committee"),
        ("bourse", "2014", "last_trading_day"),
        ("bourse", "2014", "block_trade"),
        ("bourse", "2014", "daily_settlement"),
        ("bourse-margin", "2003", "margin"),
    ],
)
def test_formulas_give_what_the_interpreter_gives(rulebook, version, decision):
    agree(rulebook, version, decision, EVENTS)


def test_formulas_agree_where_one_day_of_a_calendar_is_closed_and_the_next_is_not():
    agree("bourse", "2014", "last_trading_day", 30, seed=1)  # It draws April 2019, whose third Friday is Good Friday.


def test_a_witness_leaves_defaults_out_and_takes_plain_figures():
    store = Store.bundled()
    book = store.rulebook("cdcc-a9")
    program = book.program(book.version("2021"))
    space = Space([program])
    encoding = Encoding(space, program)
    outcome = encoding.outcome(program.questions["adjustment"])
    pays_cash = [outcome.reached, space.decided(encoding.value("cash")), encoding.value("cash").value > 0]
    witness = Witnesses(Prover(space), "adjustment").find(*pays_cash, space.slots["method"].given)
    assert not {"unit", "contracts", "exception_outcome"} & witness.event.keys()
    assert 1 <= float(witness.event["usd_cad"]) <= 1.5
    assert decide(checked_event(witness.event | {"version": "2021"}, store)).outputs["cash"] > 0
