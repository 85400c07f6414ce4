import csv
import os
import signal
import subprocess
from datetime import datetime

import openpyxl
import pytest

from support import COMMAND, DIVIDENDS, plain, setting

HOSTILE = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "<script>alert(1)</script>", '<r>"</r>']
EVENTS = "id,date,cash_per_share,price,contracts,status,=cmd\n" + "".join(
    f'"{text.replace(chr(34), chr(34) * 2)}",2016-06-15,0.20,1050.00,-5,old,x\n' for text in HOSTILE
)


@pytest.fixture
def written(cli, tmp_path):
    def run(name, *options, events=EVENTS):
        (tmp_path / "e.csv").write_text(events, "utf-8")
        cli("replay", "e.csv", "--out", name, *DIVIDENDS, *options)
        return tmp_path / name

    return run


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_csv(written):
    rows = rows_of(written("o.csv"))
    wanted = {
        "version": "2015",
        "status": "decided",
        "input_status": "old",
        "new_price": "1049.80",
        "new_contracts": "-5",
        "'=cmd": "x",
    }
    assert wanted.items() <= rows[0].items()
    assert "A-902(6)(i)" in rows[0]["clauses"]
    assert [row["id"] for row in rows] == [f"'{text}" for text in HOSTILE[:4]] + HOSTILE[4:]


def test_csv_as_french_excel_expects(written):
    path = written("o.csv", "--lang", "fr")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert {"price": "1050,00", "new_price": "1049,80", "expiry_accelerated": "FAUX"}.items() <= rows_of(path, ";")[
        0
    ].items()


def test_a_fraction_stays_exact(written):
    split = "date,action,new_shares,old_shares,price\n2016-06-15,split,4,3,50\n"
    assert rows_of(written("o.csv", events=split))[0]["eliminated_fraction"] == "1/3"
    assert rows_of(written("o.csv", "--lang", "fr", events=split), ";")[0]["eliminated_fraction"] == "0 1/3"


def test_money_of_several_currencies_has_a_column_for_it(written):
    events = "rulebook,decision,date,product,index_close\nbourse,final_settlement,2014-09-19,EMF,512.37\n"
    (row,) = rows_of(
        written("o.csv", *setting(rulebook="", instrument="", action="", schedule="", method=""), events=events)
    )
    assert (row["contract_value"], row["contract_value_currency"]) == ("51237.00", "USD")


def test_a_workbook_has_real_numbers_and_dates_and_no_formula(written):
    header, *rows = openpyxl.load_workbook(written("o.xlsx")).active.iter_rows()
    first = {name.value: cell.value for name, cell in zip(header, rows[0], strict=True)}
    wanted = {
        "date": datetime(2016, 6, 15),
        "price": 1050,
        "new_price": 1049.8,
        "expiry_accelerated": False,
        "id": "=1+1",
    }
    assert wanted.items() <= first.items()
    assert [row[3].value.strip() for row in rows] == HOSTILE
    assert "f" not in {cell.data_type for row in (header, *rows) for cell in row}


def test_the_report_puts_what_needs_attention_first(written):
    page = written(
        "o.html", "--lang", "fr", events=EVENTS + "late,2022-06-15,0.20,50,1,,\nbad,2022-06-15,x,50,1,,\n"
    ).read_text("utf-8")
    order = [
        "<svg",
        "2 lignes sans décision",
        "Fait requis : Taux de change",
        "n’est pas un nombre",
        "6 autres lignes",
        "&lt;script&gt;",
    ]
    assert sorted(order, key=plain(page).index) == order
    assert "<script" not in page


def test_results_never_replace_an_input(cli, tmp_path):
    (tmp_path / "e.csv").write_text(EVENTS)
    ran = cli("replay", "e.csv", "--out", "./e.csv", *DIVIDENDS)
    assert (ran.status, (tmp_path / "e.csv").read_text()) == (2, EVENTS)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_long_run_shows_progress_and_leaves_nothing_when_stopped(tmp_path, stop):
    (tmp_path / "e.csv").write_text("id,date,cash_per_share,price\n" + f"{'x' * 200},2016-06-15,0.20,50\n" * 50_000)
    (tmp_path / "o.jsonl").write_text("earlier results")
    command = [COMMAND, "replay", "e.csv", "--out", "o.jsonl", "--trace", "--jobs", "2", *DIVIDENDS]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, preexec_fn=restore) as process:
        assert "done in" in process.stderr.readline()
        process.send_signal(stop)
        assert "Interrupted" in process.stderr.read()
    assert sorted(os.listdir(tmp_path)) == ["e.csv", "o.jsonl"]  # noqa: PTH208
    assert (tmp_path / "o.jsonl").read_text() == "earlier results"


def test_french_results_speak_of_the_files_own_columns_and_cells(library, tmp_path):
    events, out = tmp_path / "dividendes.csv", tmp_path / "résultats.csv"
    rows = ["15/06/2021;1,50 $ US;trimestriel", "15/06/2021;1;spécial", "31/02/2022;1;irregular"]
    events.write_text("\n".join(["Jour;Montant;Fréquence", *rows]), "utf-8")
    facts = {"rulebook": "cdcc-a9", "instrument": "option", "action": "cash_dividend"}
    library.replay(
        events, out, facts=facts, maps=["Jour=date", "Montant=cash_per_share", "Fréquence=schedule"], lang="fr"
    )
    near, unknown, impossible = (" ".join(line.split()) for line in out.read_text("utf-8-sig").splitlines()[1:])
    assert ";1,50 USD;" in near and "« Fréquence » : « trimestriel »" in near and "dire « trimestrielle »" in near
    assert "irregular (irrégulière)" in unknown
    assert "« Jour » : La date « 31/02/2022 »" in impossible
