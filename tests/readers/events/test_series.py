"""A file of rates is the declared series, the right way up."""

import json

import pytest

from inforce import InforceError

EVENT = {"rulebook": "cdcc-a9", "date": "2023-06-02", "instrument": "future", "action": "cash_merger", "price": 1}
EVENT |= {"cash_per_share": "1 USD"}


def valet(code, day="2023-06-01"):
    head = f'"TERMS AND CONDITIONS"\n"terms"\n\n"SERIES"\n"id","label","description"\n"{code}","a","b"\n\n'
    return f'{head}"OBSERVATIONS"\n"date","{code}"\n"{day}","1.25"\n'


@pytest.fixture
def cash(library, tmp_path):
    def run(content, name="rates.csv"):
        (tmp_path / name).write_text(content, "utf-8")
        return library.evaluate(EVENT, data={"usd_cad": tmp_path / name}).to_dict()["outputs"]["cash"]

    return run


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"Date,{heading}\n2023-06-01,1.25\n"
            for heading in (
                "usd_cad",
                "FXUSDCAD",
                "USD/CAD",
                "USDCAD=X",
                "CAD per USD",
                "Taux de change",
                "value",
                "USD",
            )
        ),
        "2023-06-01,1.25\n",
        "Valeur du dollar américain en dollars canadiens\nDate;Taux\n2023-06-01;1,25\n",
        "Rates in Canadian dollars\ndate,rate\n2023-06-01,1.25\nSource:,series FXUSDCAD\n",
        "date,rate\n2023-06-01,$1.25\nAverage,1.25\nSource: our bank\n",
        "Date,EUR/CAD,USD/CAD\n2023-06-01,1.45,1.25\n2023-06-02,1.45,N/A\n",
        "Daily USD/CAD\nExported:,2024-01-01\n\ndate;taux\n1 juin 2023;1,25\n",
        valet("FXUSDCAD", "2022-06-01") + valet("FXUSDCAD"),
    ],
)
def test_the_declared_series_is_read_under_its_usual_names(cash, content):
    assert cash(content) == "125.00 CAD"


@pytest.mark.parametrize(
    ("content", "name", "found"),
    [
        (valet("V39079"), "rates.csv", "V39079"),
        (valet("FXMUSDCAD"), "rates.csv", "FXMUSDCAD"),
        (valet("FXUSDCAD", "2022-06-01") + valet("FXEURCAD"), "rates.csv", "FXEURCAD"),
        (json.dumps({"observations": [{"d": "2023-06-01", "V39079": {"v": "4.5"}}]}), "rates.json", "V39079"),
        *(
            (f"Date,{heading}\n2023-06-01,0.8\n", "rates.csv", heading)
            for heading in ("EUR/CAD", "CADUSD", "USD per CAD", "EUR", "Policy rate", "USD/CAD monthly average")
        ),
        ("date,usd_cad\n2022-06-01,1.25\ndate,cad_usd\n2023-06-01,0.8\n", "rates.csv", "inverse"),
        ("EUR/CAD\ndate,rate\n2023-06-01,1.45\n", "rates.csv", "EUR/CAD"),
        ("date,close\n2023-06-01,0.8\n", "CADUSD=X.csv", "inverse"),
        ("date,taux\n2023-06-01,1.47\n", "euro.csv", "euro"),
        ("date,taux\n2023-06-01,0.01\n", "yen.csv", "yen"),
        ("Valeur du dollar canadien en dollars américains\nDate;Taux\n2023-06-01;0,8\n", "rates.csv", "inverse"),
        ("Value of the Canadian dollar\ndate,rate\n2023-06-01,0.8\n", "rates.csv", "inverse"),
        ("date,rate\n2023-06-01,0.8\nSource: series FXCADUSD,\n", "rates.csv", "inverse"),
        ("date,USD/CAD\n2023-06-01,0.8\nSource:,FXCADUSD\n", "rates.csv", "inverse"),
        ("date,rate\n2023-06-01,0.02\nSource: FXINRCAD\n", "rates.csv", "FXINRCAD"),
        *(
            (json.dumps(said | {"observations": [{"date": "2023-06-01", "rate": 0.8}]}), "rates.json", "inverse")
            for said in ({"base": "CAD", "quote": "USD"}, {"base": "CAD"}, {"meta": {"pair": "CAD/USD"}})
        ),
    ],
)
def test_another_series_is_refused_and_both_are_named(cash, content, name, found):
    with pytest.raises(InforceError) as raised:
        cash(content, name)
    assert found in str(raised.value) and "FXUSDCAD" in str(raised.value)


def test_a_months_value_is_not_taken_for_its_first_days(cash):
    with pytest.raises(InforceError, match="one value a month"):
        cash("date,rate\n2023-04-01,1.3\n2023-05-01,1.3\n2023-06-01,1.3\n")


def test_a_joined_download_does_not_take_the_order_of_anothers_dates(cash):
    with pytest.raises(InforceError, match="ambiguous"):
        cash("date,rate\n03/25/2023,1.3\nDate,Taux\n06/01/2023,1.25\n")
