"""Lists and groups, on the bundled rulebooks."""

import json

from support import ROOT

SAMPLES = ROOT / "examples" / "bourse"
DAY = {"set-date": "2014-09-10"}


def finished(http, address, **query):
    response = http.get(address, params=query or None, follow_redirects=True)
    while "data-waiting" in response.text:
        response = http.get(response.url, follow_redirects=True)
    return response


def test_a_day_is_settled_and_positions_are_grouped(outside_a_workspace):
    http = outside_a_workspace
    assert 'name="list-trades"' in http.get("/replay").text
    files = {"events": "months.csv", "list-trades": "tape.csv", "list-orders": "book.csv"}
    sent = {
        field: (name, (SAMPLES / name).read_text().replace("quantity,type", "Qty,type"))
        for field, name in files.items()
    }
    page = http.post("/replay", files=sent).headers["location"].partition("?")[0]
    query = {"subject": "bourse/daily_settlement", **DAY}
    refused = finished(http, f"{page}/results.html", **query).text
    assert "trades.Colonne=quantity" in refused and "--map" not in refused
    results = finished(http, f"{page}/results.jsonl", maps="trades.Qty=quantity", **query).text
    assert json.loads(results.splitlines()[-1])["outputs"]["settlement_price"] == "135.31"

    sent = {"events": ("positions.csv", (SAMPLES / "positions.csv").read_text())}
    page = http.post("/replay", files=sent).headers["location"].partition("?")[0]
    assert 'name="set-date"' in finished(http, page, subject="bourse/position").text
    query = {"subject": "bourse/position", **DAY}
    assert "Choisissez cette colonne sous" in finished(http, f"{page}/results.html", **query).text
    assert "Aspen Fund et Tamarack Trading" in finished(http, f"{page}/results.html", group_by="owner", **query).text
    assert 'group_by = ["owner"]' in finished(http, f"{page}/profile.toml", group_by="owner", **query).text


def test_a_fact_that_is_optional_only_elsewhere_is_not_folded_away(library):
    book = library.rulebook("bourse")
    program = book.program(book.latest)
    month, asked = program.variables["contract_month"], program.questions
    assert program.may_be_left_out(month, asked["daily_settlement"])
    assert not program.may_be_left_out(month, asked["last_trading_day"])
