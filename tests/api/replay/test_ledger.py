import json
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing
from datetime import date, timedelta
from importlib import metadata
from pathlib import Path

import holidays
import pytest

import inforce
from inforce.engine.model import calendars
from inforce.engine.replay import ledger as ledger_file
from inforce.engine.replay.ledger_records import SHARED_TABLES, LedgerRecord, digest_of, seal
from support import COMMAND, ROOT, write_rulebook

RULES = """
calendar office
  closed on country CA-ON
fact amount: money
fact rate: number
  series on 1 business day before date on office
fact lines: list
  field size: number
term fee: money
term due: date
term bulk: number
decision d
  gives fee, due
decision adding
  gives bulk
clause 1
  fee is amount * rate
  due is 1 business day after date on office
  bulk is sum of its size over lines
"""
FACTS = {"rulebook": "test", "decision": "d"}
EVENTS = "date,amount\n2020-12-24,10\n2020-12-24,bad\n2021-06-15,20\n2010-01-01,30\n"


@pytest.fixture
def fees(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rates.csv").write_text("date,rate\n2020-12-23,1.5\n2021-06-14,2\n")
    Path("e.csv").write_text(EVENTS)
    return inforce.load(write_rulebook(tmp_path / "books", RULES))


def replay(library, source="e.csv", **options):
    usual = {"facts": FACTS, "data": {"rate": "rates.csv"}, "ledger": "l.db"}
    return library.replay(source, "o.csv", **usual | options)


@pytest.fixture
def ledger(fees):
    """Four records, whose rulebook, events and rates are then deleted."""
    replay(fees)
    lines = [{"size": size} for size in range(50)]
    fees.evaluate({"rulebook": "test", "decision": "adding", "date": "2021-01-04", "lines": lines}, ledger="l.db")
    shutil.rmtree("books")
    for name in ("rates.csv", "e.csv"):
        Path(name).unlink()


def audited():
    found = inforce.audit("l.db")
    assert found.passed == (not found.findings)
    return found.records, [(each.record, each.kind) for each in found.findings]


def sql(statement, *values, path="l.db"):
    with closing(sqlite3.connect(path)) as database, database:
        return (
            database.execute(statement, values).fetchall()
            if ";" not in statement
            else database.executescript(statement)
        )


def test_each_decision_is_reproduced_from_the_ledger_alone(ledger, tmp_path):
    assert audited() == (4, [])
    query = "SELECT line, content ->> 'file', content ->> 'release' FROM records JOIN runs ON runs.id = run"
    file, release = str(tmp_path / "e.csv"), metadata.version("inforce")
    assert sql(query) == [(2, file, release), (4, file, release), (5, file, release), (0, None, release)]
    assert sql("SELECT decision, notes FROM records WHERE number = 2") == [
        ('["40.00 CAD","2021-06-16"]', '["2","2021-06-14"]')
    ]


def test_a_record_reproduces_once_the_holidays_have_changed(fees, monkeypatch):
    event = FACTS | {"date": "2021-06-15", "amount": 1, "rate": 1}
    assert str(fees.evaluate(event, ledger="l.db").outputs["due"]) == "2021-06-16"
    later = holidays.country_holidays("CA", "ON")
    later[date(2021, 6, 16)] = "A new holiday"
    monkeypatch.setitem(calendars.loaded_holidays, "country CA-ON", later)
    assert str(inforce.load("books").evaluate(event, ledger="l.db").outputs["due"]) == "2021-06-17"
    monkeypatch.setattr(calendars, "_holidays", None)
    monkeypatch.delitem(calendars.loaded_holidays, "country CA-ON")
    assert audited() == (2, [])


def copied(number, source=1):
    columns = ", ".join(LedgerRecord._fields[1:])
    return f"INSERT INTO records SELECT {number}, {columns} FROM records WHERE number = {source}"


@pytest.mark.parametrize(
    ("statement", "findings"),
    [
        ("UPDATE records SET decision = replace(decision, '40.00', '41.00')", [(2, "altered"), (2, "differs")]),
        ("UPDATE records SET event = '{' WHERE number = 3", [(3, "altered"), (3, "unreadable")]),
        ("DELETE FROM records WHERE number = 2", [(2, "removed")]),
        ("DELETE FROM records WHERE number = 4", [(4, "removed")]),
        (copied(0), [(0, "inserted")]),
        (copied(-(2**63)), [(-(2**63), "inserted")]),
        (copied(5, 4), [(5, "altered"), (5, "altered")]),
        (copied(2**63 - 1), [(5, "removed"), (2**63 - 1, "altered")]),
        ("INSERT INTO head SELECT * FROM head", [(4, "altered")]),
        ("DELETE FROM head", [(4, "altered")]),
        ("UPDATE rulebooks SET source = source || ' '", [(number, "rulebook_altered") for number in (1, 2, 3, 4)]),
        ("UPDATE dated_values SET content = replace(content, '1.5', '1.6')", [(n, "altered") for n in (1, 2, 3)]),
        ("UPDATE lists SET content = replace(content, '49', '48')", [(4, "altered")]),
        ("PRAGMA user_version = 1", [(0, "altered")]),
        (
            "ALTER TABLE records RENAME TO old; CREATE TABLE records AS SELECT * FROM old UNION ALL SELECT * FROM old",
            [(0, "altered")],
        ),
    ],
)
def test_an_alteration_is_reported(ledger, statement, findings):
    sql(statement)
    assert audited()[1] == findings


def test_no_cell_of_any_table_can_be_changed_unnoticed(ledger):
    whole = Path("l.db").read_bytes()
    for (table,) in sql("SELECT name FROM sqlite_master WHERE type = 'table'"):
        first = "WHERE rowid = 1"
        changes = [f"DELETE FROM {table} {first}", f"DROP TABLE {table}"]
        for _, name, type, *_ in sql(f"PRAGMA table_info({table})"):
            changes.append(
                f"UPDATE {table} SET {name} = {name} {'+ 100' if type == 'INTEGER' else '|| char(32)'} {first}"
            )
        for change in changes:
            Path("l.db").write_bytes(whole)
            sql(change)
            assert audited()[1], change


@pytest.mark.parametrize("table", SHARED_TABLES)
def test_a_shared_text_with_a_fresh_digest_breaks_the_seal(ledger, table):
    ((content,),) = sql(f"SELECT content || ' ' FROM {table} WHERE id = 1")
    sql(f"UPDATE {table} SET content = ?, digest = ? WHERE id = 1", content, digest_of(content))
    assert audited()[1][0] == (1, "altered")


def test_a_forged_decision_with_fresh_seals_still_fails_to_reproduce(fees):
    Path("e.csv").write_text("date,amount\n" + "".join(f"2021-06-15,{amount}\n" for amount in range(1, 21)))
    replay(fees)
    sql("UPDATE records SET decision = replace(decision, '40.00', '41.00') WHERE number = 20")
    previous, last = map(LedgerRecord._make, sql("SELECT * FROM records WHERE number >= 19"))
    tables = zip(SHARED_TABLES, last.shared, strict=True)
    forged = seal(
        previous.seal, *last[:-1], *(sql(f"SELECT digest FROM {t} WHERE id = ?", id)[0][0] for t, id in tables)
    )
    sql("UPDATE records SET seal = ? WHERE number = 20", forged)
    sql("UPDATE head SET seal = ?", forged)
    (finding,) = inforce.audit("l.db").findings
    assert (finding.record, finding.kind) == (20, "differs")
    assert "in outputs" in finding.message.en and "line 21 of" in finding.message.en


def test_nothing_is_added_to_what_was_altered(fees):
    replay(fees)
    sql("UPDATE forms SET content = '{}'")
    with pytest.raises(inforce.InforceError, match="was altered"):
        replay(fees)
    assert sql("SELECT count(*) FROM records") == [(3,)]


def test_records_of_format_1_keep_their_seals_beside_new_ones(fees, monkeypatch):
    monkeypatch.setattr(ledger_file, "PAGE", 3)
    shutil.copy(ROOT / "tests" / "releases" / "0.1.0" / "ledger.db", "l.db")
    before = sql("SELECT * FROM records")
    replay(fees)
    assert (audited(), sql("SELECT * FROM format_1_records"), sql("PRAGMA user_version")) == ((7, []), before, [(2,)])
    sql(copied(4, 5))
    assert audited() == (8, [(4, "inserted")])
    sql("DELETE FROM records WHERE number = 4; DROP TABLE format_1_records")
    assert audited() == (3, [(1, "removed")])


def test_what_is_no_ledger_is_refused_and_left_alone(cli, fees):
    Path("notes.txt").write_text("some notes, long enough to be no empty database")
    sql("CREATE TABLE mine (x)", path="other.db")
    for name in ("notes.txt", "other.db"):
        before = Path(name).read_bytes()
        with pytest.raises(inforce.InforceError, match="not a ledger"):
            replay(fees, ledger=name)
        assert Path(name).read_bytes() == before
    assert "no ledger" in cli("audit", "absent.db").err


def test_records_of_every_kind_are_small_and_reproduce(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        f"e{n},{'k' * (n % 7 == 0)},{date(2014, 12, 1) + timedelta(days=n * 2)},0.{n:04},{n % 90 + 10}.25,"
        f"{'1.25' * (n % 5 > 0)},{'reduce_price' * (n % 7 < 4)},{'no_adjustment' * (n % 100 == 1)}\n"
        for n in range(1, 1_501)
    ]
    header = "id,contract_id,date,cash_per_share,price,usd_cad,method,exception_outcome\n"
    Path("e.csv").write_text(header + "".join(rows))
    facts = {"rulebook": "cdcc-a9", "instrument": "option", "action": "cash_dividend", "schedule": "irregular"}
    library.replay("e.csv", "o.csv", facts=facts, ledger="l.db")
    records, findings = audited()
    assert (records > 1_250, findings) == (True, [])
    assert Path("l.db").stat().st_size < 600 * records + len(sql("SELECT source FROM rulebooks")[0][0])


def test_a_group_is_kept_once_for_all_its_rows(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header, first, *_ = (ROOT / "examples" / "bourse" / "positions.csv").read_text().splitlines()
    Path("e.csv").write_text("\n".join([header, *[first] * 12]))
    facts = {"rulebook": "bourse", "decision": "position", "date": "2014-09-10"}
    library.replay("e.csv", "o.csv", facts=facts, group_by=["owner"], ledger="l.db")
    assert (audited(), sql("SELECT json_array_length(content) FROM lists")) == ((12, []), [(12,)])


def test_a_record_that_differs_names_the_release_that_decided_it(fees, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("inforce.replay.ledger.release", lambda package="inforce": "0.1.9")
        replay(fees)
    sql("UPDATE records SET decision = replace(decision, '40.00', '41.00')")
    assert "release “0.1.9”" in inforce.audit("l.db").findings[-1].message.en


def test_a_run_is_not_resumed_once_a_list_has_changed(fees):
    Path("days.csv").write_text("date\n2021-06-15\n")
    options = {"facts": FACTS | {"decision": "adding"}, "lists": {"lines": "lines-1.csv"}, "data": None}
    Path("lines-1.csv").write_text("size\n1\n")
    replay(fees, "days.csv", **options)
    assert replay(fees, "days.csv", resume=True, **options)["resumed"] == {"held": 1, "added": 0}
    Path("lines-1.csv").write_text("size\n2\n")
    with pytest.raises(inforce.InforceError, match="--list"):
        replay(fees, "days.csv", resume=True, **options)


def many(rows):
    Path("e.csv").write_text("date,amount\n" + "".join(f"2021-06-15,{amount}\n" for amount in range(rows)))


def command(*options):
    given = ["--rulebooks", "books", "--set=rulebook=test", "--set=decision=d", "--data", "rate=rates.csv"]
    return ["replay", "e.csv", "--out", "o.csv", "--ledger", "l.db", *given, *options]


def started(*options):
    return subprocess.Popen([COMMAND, *command(*options)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def has_records():
    return sql("SELECT 1 FROM sqlite_master WHERE name = 'records'") and sql("SELECT 1 FROM records LIMIT 1")


def test_two_writers_at_once(fees):
    many(3_000)
    assert [process.wait() for process in [started(), started("--jobs", "2")]] == [0, 0]
    assert audited() == (6_000, [])


def test_a_run_killed_in_the_middle_of_a_write_is_finished_with_no_duplicate(cli, fees):
    many(50_000)
    with started() as process:
        while process.poll() is None and not has_records():
            time.sleep(0.01)
        while process.poll() is None and not Path("l.db-journal").exists():
            time.sleep(0.001)
        process.kill()
    kept, findings = audited()
    assert (0 < kept < 50_000, findings, Path("o.csv").exists()) == (True, [], False)
    ran = cli(*command("--resume", "--json"))
    assert (ran.status, json.loads(ran.out)["resumed"]) == (0, {"held": kept, "added": 50_000 - kept})
    assert sql("SELECT line FROM records ORDER BY number") == [(line,) for line in range(2, 50_002)]
    assert (audited(), len(Path("o.csv").read_text().splitlines())) == ((50_000, []), 50_001)


def interrupt(rows):
    raise KeyboardInterrupt


@pytest.fixture
def interrupted(fees):
    many(6_000)
    with pytest.raises(KeyboardInterrupt):
        replay(fees, progress=interrupt)
    assert 0 < sql("SELECT count(*) FROM records")[0][0] < 6_000
    return fees


def test_two_resumptions_at_once_add_each_record_once(interrupted):
    added = []

    def other_resumes(rows):
        if not added:
            added.append(interrupted.replay("moved.csv", "p.csv", **options)["resumed"]["added"])

    shutil.copy("e.csv", "moved.csv")
    options = {"facts": FACTS, "data": {"rate": "rates.csv"}, "ledger": "l.db", "resume": True}
    assert replay(interrupted, resume=True, progress=other_resumes)["resumed"] == {"held": 6_000, "added": 0}
    assert added[0] and sql("SELECT count(*), count(DISTINCT line) FROM records") == [(6_000, 6_000)]


@pytest.mark.parametrize(
    ("file", "options", "told"),
    [
        ("e.csv", {}, "the file’s content"),
        ("rates.csv", {}, "the dated values"),
        ("books/test/1.rules", {}, "the rulebook’s text"),
        (None, {"facts": FACTS | {"rate": 3}}, "--set"),
        (None, {"version": "1", "dates": "dmy"}, "--version” and the option “--dates"),
        (None, {"where": ["amount=1"]}, "--where"),
        (None, {"source": "other.csv"}, "no run of other.csv"),
        (None, {"ledger": None}, "without a ledger"),
    ],
)
def test_a_run_is_not_resumed_once_anything_has_changed(interrupted, file, options, told):
    before = Path("l.db").read_bytes()
    Path("other.csv").write_text(EVENTS)
    if file:
        Path(file).write_text(Path(file).read_text() + ("2021-06-16,1\n" if "csv" in file else "# Later\n"))
    with pytest.raises(inforce.InforceError, match=told):
        replay(inforce.load("books"), resume=True, **options)
    assert Path("l.db").read_bytes() == before


def test_resuming_passes_over_a_later_run_that_recorded_nothing(interrupted):
    with pytest.raises(inforce.InforceError):
        interrupted.replay("e.csv", "absent/o.csv", facts=FACTS, data={"rate": "rates.csv"}, ledger="l.db")
    replay(interrupted, resume=True)
    assert sql("SELECT count(*) FROM records") == [(6_000,)]


def test_a_run_killed_before_it_made_its_ledger_starts_afresh(fees):
    assert replay(fees, resume=True)["resumed"] == {"held": 0, "added": 3}
