"""Measure each way of deciding many events, as processor time in ratio to zen-engine's in the same run. Linux only.

usage: python benchmarks/replay.py [MODE ...] [--rows N] [--runs N]
"""

import argparse
import csv
import filecmp
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import replay_events

HERE = Path(__file__).resolve().parent
INFORCE = [sys.executable, "-m", "inforce"]
PEERS = [sys.executable, str(HERE / "replay_peers.py")]
EVALUATE = """
import csv, sys, inforce
library = inforce.load()
for event in csv.DictReader(open(sys.argv[1])):
    library.evaluate(event).outputs
"""
LEDGER = "ledger.sqlite"


class Mode(NamedTuple):
    target: float
    """The most that it should take, with zen-engine as 1."""
    events: str
    command: list[str]


def replay(events: str, out: str, *options: str) -> list[str]:
    return [*INFORCE, "replay", f"{events}.csv", "--out", out, *options]


MODES = {
    "dividends": Mode(0.5, "dividends", replay("dividends", "inforce.csv")),
    "mixed": Mode(2, "mixed", replay("mixed", "out.csv")),
    "against": Mode(2, "dividends", replay("dividends", "out.csv", "--against", "2019")),
    "jsonl": Mode(2, "dividends", replay("dividends", "out.jsonl")),
    "html": Mode(2, "dividends", replay("dividends", "out.html")),
    "chains": Mode(3, "chains", replay("chains", "out.csv")),
    "ledger": Mode(3, "dividends", replay("dividends", "out.csv", "--ledger", LEDGER)),
    "xlsx": Mode(5, "dividends", replay("dividends", "out.xlsx")),
    "audit": Mode(5, "dividends", [*INFORCE, "audit", LEDGER]),
    "evaluate": Mode(12, "dividends", [sys.executable, "-c", EVALUATE, "dividends.csv"]),
}


class Cost(NamedTuple):
    seconds: float
    """Of the processor, for a process and its children."""
    elapsed: float
    megabytes: float
    """At the peak of the largest process."""


def cost(command: list[str]) -> Cost:
    if "--ledger" in command:
        for path in Path().glob(f"{LEDGER}*"):
            path.unlink()
    started = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        errors.seek(0)
        said = errors.read().decode()
    # A replay exits with 1 where a row lacks a fact, or where another version decides it differently.
    if os.waitstatus_to_exitcode(status) not in (0, "replay" in command) or "Traceback" in said:
        sys.exit(f"failed: {command}\n{said}")
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, usage.ru_maxrss / 1024)


def medians(commands: dict[str, list[str]], runs: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy moment weighs on all alike."""
    rounds = [{name: cost(command) for name, command in commands.items()} for _ in range(runs)]
    return {
        name: Cost(*map(statistics.median, zip(*(each[name] for each in rounds), strict=True))) for name in commands
    }


def write(events: str, rows: int) -> None:
    replay_events.write_events(Path(f"{events}.csv"), getattr(replay_events, events), rows)


def disagreements(first: Path, second: Path) -> int:
    with first.open(encoding="utf-8-sig") as one, second.open(encoding="utf-8-sig") as other:
        pairs = zip(csv.DictReader(one), csv.DictReader(other), strict=True)
        return sum(any(a[key] != b[key] for key in ("id", "outcome", "new_price")) for a, b in pairs)


def measure(modes: dict[str, Mode], rows: int, runs: int) -> None:
    peers = {peer: [*PEERS, peer, "dividends.csv", f"{peer}.csv"] for peer in ("zen", "plain")}
    commands = peers | {name: mode.command for name, mode in modes.items()}
    # The first pass, on a few rows, fills the caches, as a user's first command does.
    for size, times in ((20, 1), (rows, runs)):
        for events in {"dividends", *(mode.events for mode in modes.values())}:
            write(events, size)
        if "audit" in modes and "ledger" not in modes:
            cost(MODES["ledger"].command)
        costs = medians(commands, times)
    print(f"{rows:,} rows; median of {runs}\n{'':10} seconds  ratio  at most     MB")
    for name, each in costs.items():
        ratio, target = each.seconds / costs["zen"].seconds, modes[name].target if name in modes else None
        missed = "  missed" if target and ratio > target else ""
        print(f"{name:10} {each.seconds:7.2f} {ratio:6.2f} {target or '':>8} {each.megabytes:6.0f}{missed}")
    for peer in peers if "dividends" in modes else ():
        print(f"rows that differ from {peer}:", disagreements(Path("inforce.csv"), Path(f"{peer}.csv")))


def all_different(rows: int, runs: int) -> None:
    """`--trace` adds nothing to a CSV file, and leaves every row to the interpreter."""
    rows = max(1, rows // 40)
    write("all_different", rows)
    usual, alone = replay("all_different", "out.csv"), replay("all_different", "alone.csv", "--trace")
    costs = medians({"usual": usual, "alone": alone}, runs)
    ratio, same = costs["usual"].seconds / costs["alone"].seconds, filecmp.cmp("out.csv", "alone.csv", shallow=False)
    print(f"{rows:,} rows that all differ: {ratio:.2f} × the interpreter alone; the same file: {same}")


def memory(rows: int, runs: int) -> None:
    for name in ("dividends", "mixed", "chains"):
        peaks = []
        for size in (rows, 10 * rows):
            write(MODES[name].events, size)
            peaks.append(cost(MODES[name].command).megabytes)
        print(f"memory, {name}: {peaks[0]:.0f} MB, and {peaks[1]:.0f} MB on ten times the rows")


def jobs(rows: int, runs: int) -> None:
    write("dividends", 10 * rows)
    costs = medians({count: replay("dividends", f"{count}.csv", "--jobs", count) for count in "12"}, runs)
    ratio, same = costs["1"].elapsed / costs["2"].elapsed, filecmp.cmp("1.csv", "2.csv", shallow=False)
    print(f"--jobs 2 on {10 * rows:,} rows: {ratio:.2f} × the speed of one, by the clock; the same file: {same}")


CHECKS: dict[str, Callable[[int, int], None]] = {"all-different": all_different, "memory": memory, "jobs": jobs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modes", nargs="*", metavar="MODE", help=f"by default all: {', '.join([*MODES, *CHECKS])}")
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    wanted = options.modes or [*MODES, *CHECKS]
    if unknown := set(wanted) - {*MODES, *CHECKS}:
        parser.error(f"no such mode: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        # As after `pip install`, Python's compiled files are there for every run but the first.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path("compiled").resolve())
        if modes := {name: mode for name, mode in MODES.items() if name in wanted}:
            measure(modes, options.rows, options.runs)
        for name, check in CHECKS.items():
            if name in wanted:
                check(options.rows, options.runs)
        os.chdir(HERE)


if __name__ == "__main__":
    main()
