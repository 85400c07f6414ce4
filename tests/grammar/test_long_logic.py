"""Chains and sums of 500 go through every pass, and longer ones are refused."""

import json
import subprocess
import sys

import pytest

from support import HEADER, write_rulebook

AMENDED = "rulebook test\nversion 2\ndraft\nbased on 1\nclause 1\n  t0 is m + 1 CAD\n"
START = "fact m: money\nterm t0: money\nclause 1\n  t0 is m\n"


def chain(length, step="greater of (0, {} - 1 CAD) rounded to 0.01"):
    terms = "".join(f"term t{n}: money\n" for n in range(1, length + 1))
    rules = "".join(f"  t{n + 1} is {step.format(f't{n}')}\n" for n in range(length))
    return f"{START}{terms}decision d\n  gives t{length} as out\nclause 2\n{rules}"


def long_sum(length):
    lines = [f"amount_on_line_{n}" for n in range(1, length)]
    facts = "".join(f"fact {name}: money, default 1 CAD\n" for name in lines)
    rule = "".join(f"\n    - {name}" for name in lines)
    return f"{START}{facts}term out: money\ndecision d\n  gives out\nclause 2\n  out is t0{rule}\n"


# In a process of its own, where Python's limit on recursion is as it starts, and in a thread.
PASSES = """
import json, sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
import inforce
from inforce.base.diagnostics import Source
from inforce.grammar.editing.formatting import formatted

def passes(folder, everything):
    library, event = inforce.load(folder), {"rulebook": "test", "date": "2020-06-15"}
    decision = library.evaluate(event | {"m": "1000"})
    found = [decision.outputs["out"], library.evaluate(event).status]
    found.append(bool(decision.explain("fr") and decision.to_dict()["trace"]))
    if everything:
        (folder.parent / "in.csv").write_text("m\\n1000\\n2000\\n3000\\n4000\\n")
        library.replay(folder.parent / "in.csv", folder.parent / "out.jsonl", facts=event)
        found.append(json.loads((folder.parent / "out.jsonl").read_text().splitlines()[-1])["outputs"]["out"])
        found.append(bool(formatted(Source("1.rules", (folder / "test" / "1.rules").read_text()))))
        found.append([each["kind"] for each in library.check() if each["severity"] == "error"])
        found.append(library.impact("test", "1", "2").proved_unchanged)
    return found

print(json.dumps(ThreadPoolExecutor(1).submit(passes, Path(sys.argv[1]), sys.argv[2] == "all").result()))
"""


def passed(folder, which):
    ran = subprocess.run([sys.executable, "-c", PASSES, folder, which], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr[-3000:]
    return json.loads(ran.stdout)


@pytest.mark.parametrize("text", [chain(500, "{} - 1 CAD"), long_sum(501)], ids=["chain", "sum"])
def test_five_hundred_go_through_every_pass_and_then_through_the_cache(tmp_path, text):
    folder = write_rulebook(tmp_path / "rulebooks", HEADER + text, AMENDED)
    decided = ["500.00 CAD", "needs_facts", True]
    assert passed(folder, "all") == [*decided, "3500.00 CAD", True, [], False]
    assert passed(folder, "deciding") == decided


def test_a_chain_whose_terms_each_read_the_last_twice_asks_for_its_fact(book):
    text = chain(100, "{0} - 1 CAD when {0} > 1 CAD and (p or not p)")
    text += "".join(f"  otherwise t{n} is 0\n" for n in range(1, 101)) + "fact p: yes/no\n"
    assert book(text).decide().missing == ["m"]


def test_the_deepest_logic_that_is_allowed_is_decided(tmp_path):
    folder = write_rulebook(tmp_path / "rulebooks", chain(499, "{}" + " - 0.10 CAD" * 9))
    assert passed(folder, "deciding") == ["550.90 CAD", "needs_facts", True]


@pytest.mark.parametrize(
    ("text", "kind", "limit"),
    [
        (chain(512), "chain_too_long", "512"),
        (chain(20, "{}" + " + m" * 400), "chain_too_deep", "6,500"),
        (long_sum(513), "run_too_long", "512"),
        (chain(1, "m * (" * 3 + "{}" + (" + m" * 300 + ")") * 3), "run_too_long", "512"),
    ],
    ids=["chain", "chain of sums", "sum", "sums within sums"],
)
def test_past_a_limit_the_refusal_names_it(book, text, kind, limit):
    (problem,) = book(text).error().problems
    assert problem.kind == kind
    assert limit in problem.message.en
