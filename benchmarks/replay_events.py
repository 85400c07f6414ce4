"""The seeded files of events that benchmarks/replay.py replays. Each row has its own id, and figures vary freely."""

import csv
import random
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

Row = dict[str, object]

SCHEDULES = ("quarterly", "other_regular", "irregular", "irregular")
RATIOS = (("2", "1"), ("3", "1"), ("3", "2"), ("4", "3"), ("5", "4"))
CHAIN_LENGTH = 5


def _amount(chance: random.Random, least: int, most: int) -> str:
    cents = chance.randrange(least * 100, most * 100)
    return f"{cents // 100}.{cents % 100:02}"


def dividends(chance: random.Random, rows: int) -> Iterator[Row]:
    """Cash dividends on options, over two versions."""
    for number in range(rows):
        yield {
            "id": f"E{number}",
            "rulebook": "cdcc-a9",
            "date": date(2017, 1, 3) + timedelta(days=chance.randrange(2_900)),
            "instrument": "option",
            "action": "cash_dividend",
            "schedule": chance.choice(SCHEDULES),
            # An odd last digit keeps a row off the 2015 threshold itself, where the peers have no answer to give.
            "cash_per_share": f"0.{chance.randrange(1, 5_000, 2):04}",
            "usd_cad": f"1.{chance.randrange(2_000, 4_500)}",
            "price": _amount(chance, 5, 200),
            "method": "reduce_price",
        }


def _any_action(chance: random.Random, dividend: Row) -> Row:
    action = chance.choice(["cash_dividend"] * 4 + ["split", "split", "consolidation", "stock_dividend", "spin_off"])
    row = dividend | dict.fromkeys(("new_shares", "old_shares", "distributed_per_share"), "") | {"action": action}
    if action != "cash_dividend":
        row |= {"schedule": "", "cash_per_share": "", "usd_cad": "", "method": ""}
    new, old = chance.choice(RATIOS)
    return row | {
        "split": {"new_shares": new, "old_shares": old},
        "consolidation": {"new_shares": old, "old_shares": new},
        "stock_dividend": {"new_shares": chance.randrange(101, 126), "old_shares": 100, "schedule": "irregular"},
        "spin_off": {"distributed_per_share": f"0.{chance.randrange(1, 100):02}"},
    }.get(action, {})


def mixed(chance: random.Random, rows: int) -> Iterator[Row]:
    """Five actions on options and futures. Half the rows leave the method open, and a tenth lack a fact."""
    for dividend in dividends(chance, rows):
        row = _any_action(chance, dividend) | {"instrument": chance.choice(("option", "option", "future"))}
        if chance.random() < 0.5:
            row["method"] = ""
        if chance.random() < 0.1:
            row[chance.choice([key for key in list(row)[3:] if row[key] and key not in ("action", "method")])] = ""
        yield row


def chains(chance: random.Random, rows: int) -> Iterator[Row]:
    """Contracts of five events each, scattered through the file. The first gives the price, and one in five splits."""
    contracts = max(1, rows // CHAIN_LENGTH)
    for number, row in enumerate(dividends(chance, rows)):
        step, contract = divmod(number, contracts)
        day = date(2017, 1, 3) + timedelta(days=500 * step + chance.randrange(500))
        row |= {"contract_id": f"C{contract}", "date": day, "price": "" if step else _amount(chance, 100, 200)}
        row |= {"new_shares": "", "old_shares": ""}
        if chance.random() < 0.2:
            row |= dict.fromkeys(("schedule", "cash_per_share", "usd_cad", "method"), "")
            row |= {"action": "split", "new_shares": 2, "old_shares": 1}
        yield row


def all_different(chance: random.Random, rows: int) -> Iterator[Row]:
    """Each row has a text of its own, so that no two can share any work."""
    for row in dividends(chance, rows):
        yield row | {"exception_outcome": "no_adjustment", "exception_reason": f"Ruling on {row['id']}"}


def write_events(path: Path, events: Callable[[random.Random, int], Iterator[Row]], rows: int) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for number, row in enumerate(events(random.Random(902), rows)):
            writer.writerows([row.values()] if number else [row, row.values()])
    return path
