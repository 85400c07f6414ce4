"""Measure comparison on pairs of statutes, beside `redlines`, difflib and `git diff --word-diff`.

FOLDER holds NAME/{old,new}.{en,fr}.txt, a provision a line. Prints Markdown tables. Needs the `bench` extra and Unix.
"""

import argparse
import difflib
import gc
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from rapidfuzz.distance import Indel

from inforce.comparison import Comparison, Departure, compare
from inforce.comparison.flat import flat_runs
from inforce.engine.model.document import Document, Provision

# This file's folder leads the path, where its own name would hide the package.
sys.path = [entry for entry in sys.path if Path(entry).resolve() != Path(__file__).resolve().parent]
from redlines.processor import WholeDocumentProcessor  # noqa: E402

Marks = list[tuple[str, str]]
"""The whole text, each piece marked `=`, `-` or `+`."""

MOST_OVER_FEWEST = 1.15
REPEATS, REPEATED_UNDER = 3, 5.0


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Result:
    marks: Marks
    seconds: float

    @property
    def words(self) -> int:
        return sum(len(text.split()) for sign, text in self.marks if sign != "=")

    @property
    def fragments(self) -> int:
        """White space alone neither makes a fragment nor parts two."""
        return len(re.findall("[-+]+", "".join(sign for sign, text in self.marks if text.strip())))


def document(text: str) -> Document:
    return Document("en", "", "", tuple(Provision("", "", "", 0, blocks=(line,)) for line in text.splitlines()))


def by_inforce(old: str, new: str) -> Comparison:
    return compare(document(old), document(new))


def marks_of(comparison: Comparison) -> Marks:
    """A moved provision counts as deleted and inserted, as it does for the peers."""
    signs = {"equal": "=", "delete": "-", "insert": "+"}
    marks: Marks = []
    for entry in comparison.entries:
        if isinstance(entry, Departure):
            marks.append(("-", "".join(run.old for run in flat_runs(entry.clause))))
        elif entry.moved:
            marks.append(("+", "".join(run.new for run in flat_runs(entry))))
        else:
            marks += ((signs[run.op], run.text) for run in flat_runs(entry))
    return marks


def is_whole(comparison: Comparison, old: str, new: str) -> bool:
    """Whether the runs give back every line of both texts, in order and to the character."""
    clauses = [(entry.clause, True) if isinstance(entry, Departure) else (entry, False) for entry in comparison.entries]
    olds = ["".join(run.old for run in flat_runs(each)) for each, left in clauses if each.old and left == each.moved]
    news = ["".join(run.new for run in flat_runs(each)) for each, left in clauses if each.new and not left]
    return (olds, news) == (old.splitlines(), new.splitlines())


def from_opcodes(old: Sequence[str], new: Sequence[str], opcodes: Sequence[tuple[str, int, int, int, int]]) -> Marks:
    marks = []
    for tag, old_start, old_end, new_start, new_end in opcodes:
        before, after = " ".join(old[old_start:old_end]), " ".join(new[new_start:new_end])
        marks += [("=", after)] if tag == "equal" else [("-", before), ("+", after)]
    return marks


def by_difflib(old: str, new: str) -> Marks:
    olds, news = old.split(), new.split()
    return from_opcodes(olds, news, difflib.SequenceMatcher(None, olds, news).get_opcodes())


def by_redlines(old: str, new: str) -> Marks:
    """The ¶ that it adds between lines is taken out, or it would count as a word."""
    marks = []
    for found in WholeDocumentProcessor().process(old, new):
        tag, old_start, old_end, new_start, new_end = found.opcodes
        before = "".join(found.source_chunk.text[old_start:old_end]).replace("¶", " ")
        after = "".join(found.test_chunk.text[new_start:new_end]).replace("¶", " ")
        marks += [("=", after)] if tag == "equal" else [("-", before), ("+", after)]
    return marks


def by_git(old: str, new: str) -> Marks:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (("old", old), ("new", new)):
            Path(folder, name).write_text(text, "utf-8")
        command = ["git", "diff", "--no-index", "--word-diff=porcelain", "--unified=1000000", "old", "new"]
        plain = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
        output = subprocess.run(command, cwd=folder, env=plain, capture_output=True, encoding="utf-8", timeout=600)
    if output.returncode > 1:
        raise SystemExit(output.stderr)
    lines = output.stdout.partition("\n@@")[2].split("\n")[1:]
    return [(line[0].replace(" ", "="), line[1:]) for line in lines if line.startswith((" ", "-", "+"))]


PEERS = {"redlines": by_redlines, "difflib": by_difflib, "git": by_git}


def cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def out_of_time(*_: object) -> None:
    raise OutOfTime


def timed(tool: Callable[[str, str], object], old: str, new: str, limit: float) -> tuple[object, float]:
    """What the tool gives, and the least CPU time of a few runs; None if it passes the limit, unless that is 0."""
    times: list[float] = []
    while len(times) < REPEATS and sum(times[:1]) < REPEATED_UNDER:
        found = None
        gc.collect()
        start = cpu_seconds()
        signal.setitimer(signal.ITIMER_PROF, limit)
        try:
            found = tool(old, new)
        except OutOfTime:
            return None, limit
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        times.append(cpu_seconds() - start)
    return found, min(times)


def fewest_words(old: str, new: str) -> int:
    numbers: dict[str, int] = {}
    olds, news = ([numbers.setdefault(word, len(numbers)) for word in text.split()] for text in (old, new))
    return Indel.distance(olds, news)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def pairs(folder: Path) -> Iterator[tuple[str, str, str]]:
    for old in sorted(folder.glob("*/old.*.txt")):
        new = old.with_name(old.name.replace("old", "new", 1))
        yield f"{old.parent.name}, {old.suffixes[0][1:]}", old.read_text("utf-8"), new.read_text("utf-8")


def measure_amendments(texts: Sequence[tuple[str, str, str]], limit: float) -> bool:
    """Gives whether no text was lost and the changed words stayed within their bound."""
    words, fragments, times, met = [], [], [], True
    for name, old, new in texts:
        comparison, seconds = timed(by_inforce, old, new, 0)
        ours, whole = Result(marks_of(comparison), seconds), is_whole(comparison, old, new)
        fewest = fewest_words(old, new)
        runs = [timed(tool, old, new, limit) for tool in PEERS.values()]
        results = [ours, *(None if marks is None else Result(marks, spent) for marks, spent in runs)]
        over = [f"{each.words / fewest:.3f}" if each and fewest else each.words if each else "—" for each in results]
        words.append([name, f"{fewest:,}", *over, "none" if whole else "SOME"])
        fragments.append([name, *(each.fragments if each else "—" for each in results)])
        ratios = [f"{'< ' * (marks is None)}{seconds / spent:.2g}" for marks, spent in runs]
        times.append([name, f"{len(new.encode()) / 1000:,.0f}", f"{seconds:.3f}", *ratios])
        met &= whole and ours.words <= MOST_OVER_FEWEST * fewest
    print("Changed words, over the fewest possible:\n")
    print_table(["text", "fewest", "inforce", *PEERS, "text lost by inforce"], words)
    print("Fragments:\n")
    print_table(["text", "inforce", *PEERS], fragments)
    print("CPU time, and its ratio to each peer's:\n")
    print_table(["text", "kB", "inforce, s", *(f"over {peer}" for peer in PEERS)], times)
    return met


def measure_growth(texts: Sequence[tuple[str, str, str]]) -> bool:
    """The largest text against the largest in another language, and its first half against its second."""
    by_size = sorted(texts, key=lambda each: -len(each[2]))
    name, _, largest = by_size[0]
    lines = largest.splitlines()
    cases = {f"the two halves of {name}": (lines[: len(lines) // 2], lines[len(lines) // 2 :])}
    for other, _, text in [each for each in by_size if each[0][-2:] != name[-2:]][:1]:
        cases[f"{name} against {other}"] = (lines, text.splitlines())
    rows, met = [], True
    for case, sides in cases.items():
        for part in (8, 4, 2, 1):
            old, new = ("\n".join(side[: len(side) // part]) for side in sides)
            comparison, seconds = timed(by_inforce, old, new, 0)
            size = len((old + new).encode()) / 1e6
            figures = (f"{figure:.2f}" for figure in (size, seconds, seconds / size))
            rows.append([case, f"1/{part}" if part > 1 else "all", *figures])
            met &= is_whole(comparison, old, new)
    print("Growth between unrelated texts:\n")
    print_table(["texts", "part", "MB, both sides", "s", "s per MB"], rows)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds after which a peer is stopped")
    arguments = parser.parse_args()
    texts = list(pairs(arguments.folder))
    if not texts:
        parser.error(f"{arguments.folder} holds no NAME/old.LANG.txt")
    signal.signal(signal.SIGPROF, out_of_time)
    git = subprocess.run(["git", "--version"], capture_output=True, text=True, check=True).stdout.strip()
    print(f"Python {sys.version.split()[0]}, redlines {version('redlines')}, {git}, {os.cpu_count()} cores\n")
    return 0 if all([measure_amendments(texts, arguments.limit), measure_growth(texts)]) else 1


if __name__ == "__main__":
    sys.exit(main())
