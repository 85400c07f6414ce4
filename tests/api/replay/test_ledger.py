import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from inforce.engine.replay.ledger import LedgerEntry, seal
from support import COMMAND, DIVIDENDS, ROOT

EVENTS = "date,cash_per_share,price\n" + "2021-11-10,0.155,50\n2016-06-15,0.20,50\n2010-01-01,1,50\n"


@pytest.fixture
def ledger(cli, replay, tmp_path):
    """Four records, whose rulebook and rates are then deleted."""
    shutil.copytree(ROOT / "rulebooks" / "cdcc-a9", tmp_path / "books" / "cdcc-a9")
    (tmp_path / "rates.csv").write_text("date,rate\n2021-11-09,1.20\n")
    shared = ["--ledger", "l.db", "--rulebooks", "books", "--data", "usd_cad=rates.csv"]
    replay(EVENTS + "2016-06-15,bad,50\n", *DIVIDENDS, *shared)
    cli("evaluate", ROOT / "examples" / "cdcc-a9" / "small-dividend.json", "--version", "2015", *shared)
    shutil.rmtree(tmp_path / "books")
    (tmp_path / "rates.csv").unlink()
    return tmp_path / "l.db"


def audit(cli, path):
    ran = cli("audit", path, "--json")
    found = json.loads(ran.out)
    return ran.status, found["records"], [(each["record"], each["kind"]) for each in found["findings"]]


def alter(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement, values).fetchall()


def test_each_decision_is_reproduced_from_the_ledger_alone(cli, ledger):
    assert audit(cli, ledger) == (0, 4, [])
    assert alter(ledger, "SELECT series FROM records LIMIT 1") == [('{"usd_cad": {"2021-11-09": "1.2"}}',)]


@pytest.mark.parametrize(
    ("statement", "findings"),
    [
        ("UPDATE records SET decision = replace(decision, '49.80', '49.90')", [(2, "altered"), (2, "differs")]),
        ("UPDATE records SET series = replace(series, '1.2', '1.3')", [(1, "altered"), (1, "differs")]),
        ("UPDATE records SET recorded_at = '2001' WHERE number = 3", [(3, "altered")]),
        ("UPDATE records SET event = '{' WHERE number = 3", [(3, "altered"), (3, "unreadable")]),
        ("DELETE FROM records WHERE number = 2", [(2, "removed")]),
        ("DELETE FROM records WHERE number = 4", [(4, "removed")]),
        (
            "UPDATE rulebooks SET source = replace(source, '12.50', '15.00')",
            [(n, "rulebook_altered") for n in (1, 2, 3, 4)],
        ),
    ],
)
def test_an_alteration_is_reported(cli, ledger, statement, findings):
    alter(ledger, statement)
    assert audit(cli, ledger)[::2] == (1, findings)


def test_a_forged_decision_with_a_fresh_seal_still_fails_to_reproduce(cli, ledger):
    alter(ledger, "UPDATE records SET decision = replace(decision, '\"decided\"', '\"conflict\"') WHERE number = 4")
    previous, last = alter(ledger, "SELECT * FROM records WHERE number >= 3")
    forged = seal(previous[-1], 4, last[1], LedgerEntry(*last[2:7]))
    alter(ledger, "UPDATE records SET seal = ? WHERE number = 4", forged)
    alter(ledger, "UPDATE head SET seal = ?", forged)
    assert audit(cli, ledger)[2] == [(4, "differs")]


def test_what_is_no_ledger_is_refused_and_left_alone(cli, ledger, tmp_path):
    sample = ROOT / "examples" / "cdcc-a9" / "small-dividend.json"
    (tmp_path / "notes.txt").write_text("some notes, long enough to be no empty database")
    alter(tmp_path / "other.db", "CREATE TABLE mine (x)")
    for name in ("notes.txt", "other.db"):
        before = (tmp_path / name).read_bytes()
        assert "not a ledger" in cli("evaluate", sample, "--ledger", name).err
        assert (tmp_path / name).read_bytes() == before
    assert "no ledger" in cli("audit", "absent.db").err
    alter(ledger, "PRAGMA user_version = 2")
    assert "format 2" in cli("audit", ledger).err


def writer(tmp_path, name, rows):
    (tmp_path / f"{name}.csv").write_text("date,cash_per_share,price\n" + "2016-06-15,0.20,50\n" * rows)
    command = [COMMAND, "replay", f"{name}.csv", "--out", f"{name}.jsonl", "--ledger", "l.db", *DIVIDENDS]
    return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def test_two_writers_at_once(cli, tmp_path):
    processes = [writer(tmp_path, name, 1_000) for name in "ab"]
    assert [process.wait() for process in processes] == [0, 0]
    assert audit(cli, "l.db") == (0, 2_000, [])


def test_a_writer_killed_in_the_middle_of_a_write(cli, ledger, tmp_path):
    with writer(tmp_path, "a", 200_000) as process:
        size = ledger.stat().st_size
        while process.poll() is None and not (
            ledger.stat().st_size > size and ledger.with_name("l.db-journal").exists()
        ):
            pass
        process.kill()
    status, records, findings = audit(cli, ledger)
    assert (status, findings, 4 <= records < 200_004) == (0, [], True)
    assert writer(tmp_path, "b", 1).wait() == 0
    assert audit(cli, ledger) == (0, records + 1, [])
