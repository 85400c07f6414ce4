import pytest

from inforce import InforceError
from inforce.replay.profiles import profile_text, read_profile, with_profile

EVENTS = "Ex-Date;Amount;Desk\n03/06/2021;0,14 $ US;East\n03/06/2021;0,65;West\n"
PROFILE = """
map = ["Ex-Date=date", "Amount=cash_per_share"]
where = "Desk=East"
dates = "dmy"
against = 2015

[set]
rulebook = "cdcc-a9"
instrument = "option"
action = "cash_dividend"
schedule = "irregular"
method = "reduce_price"
price = 40.125

[data]
usd_cad = "rates.csv"
"""


@pytest.fixture
def profile(tmp_path):
    (tmp_path / "saved").mkdir()
    (tmp_path / "saved" / "rates.csv").write_text("date,usd_cad\n2021-06-02,1.25\n")
    (tmp_path / "events.csv").write_text(EVENTS)
    (path := tmp_path / "saved" / "monthly.toml").write_text(PROFILE)
    return path


def test_a_profile_is_the_only_option_needed(replay, profile):
    (decision,) = replay(None, "--profile", profile)[1]
    # 40.125 − 0.14 × 1.25
    assert (decision["outputs"]["new_price"], decision["against"]["version"]) == ("39.95 CAD", "2015")


def test_the_commands_own_options_win(replay, profile):
    (decision,) = replay(None, "--profile", profile, "--set", "price=50", "--where", "desk=West")[1]
    assert decision["outputs"]["new_price"] == "49.35 CAD"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('wher = "a=b"', "Did you mean “where”?"),
        ('dates = "ymd"', "“dmy” or “mdy”"),
        ("map = [", "monthly.toml:1"),
        ("format = 2", "format 2"),
    ],
)
def test_a_fault_in_a_profile_is_named(library, profile, tmp_path, text, message):
    profile.write_text(text)
    with pytest.raises(InforceError) as raised:
        library.replay(tmp_path / "events.csv", tmp_path / "out.csv", profile=profile)
    assert message in str(raised.value)


def test_a_profile_reads_back_as_it_was_written(profile):
    options = {"maps": ['A "b"\\=date', "É\x7f\n="], "facts": {"a b": "1,5"}, "ragged": True, "jobs": 2, "sheet": "*"}
    profile.write_text(profile_text(options | {"where": [], "lang": "fr"}), "utf-8")
    assert read_profile(profile) == options


def test_one_job_asked_for_wins_over_the_profiles(tmp_path):
    (tmp_path / "run.toml").write_text("jobs = 4\n")
    asked = [with_profile(tmp_path / "run.toml", {"jobs": each}, ["jobs"])["jobs"] for each in (1, None)]
    assert asked == [1, 4]
