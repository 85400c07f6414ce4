import re

import pytest

from inforce.web.messages import say
from inforce.web.uploads import file_name
from support import ROOT

EVENT = {"rulebook": "fees", "date": "2020-06-15", "days_late": 2}


def test_it_listens_on_loopback_and_says_when_its_port_is_taken(server, cli):
    assert server.address.startswith("http://127.0.0.1:")
    ran = cli("serve", "--port", server.address.rpartition(":")[2])
    assert ran.status == 2 and "is in use" in ran.err


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rules.example"},
        {"Host": "localhost.rules.example"},
        {"Origin": "http://rules.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(http, headers):
    assert http.post("/api/evaluate", json=EVENT, headers=headers).status_code == 403
    page = http.get("/read/fees", headers=headers)
    assert page.status_code == 403 and "Late filing" not in page.text


def test_its_own_pages_and_a_shared_link_pass(http, server):
    assert http.post("/api/evaluate", json=EVENT, headers={"Origin": server.address}).status_code == 200
    assert http.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).status_code == 200


def test_the_policy_allows_nothing_inline_or_from_outside(http):
    policy = http.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and not re.search(r"unsafe|http|\*", policy)
    assert [http.get(path).status_code for path in ("/docs", "/redoc")] == [404, 404]


def test_a_body_is_refused_past_its_limit_whether_or_not_it_states_its_length(http, server):
    assert http.post("/api/evaluate", content=b" " * 10_000_001).status_code == 413
    opening = b'--b\r\nContent-Disposition: form-data; name="old"; filename="long.txt"\r\n\r\n'
    chunks = iter([opening, *[b"a" * 1_000_000] * 51])
    sent = http.post("/documents/compare", content=chunks, headers={"Content-Type": "multipart/form-data; boundary=b"})
    assert sent.status_code == 413 and "50 MB" in sent.text
    assert list(server.temporary.rglob("long.txt")) == []


@pytest.mark.parametrize(
    "path", ["/static/..%2Fapp.py", "/read/..%2Fsource%2Ffees", "/replay/..", "/jobs/..%2F/file", "/replay/rulebooks"]
)
def test_no_path_is_taken_from_a_request(http, path):
    assert http.get(path.replace("..", "%2E%2E")).status_code == 404


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("../../a.csv", "a.csv"),
        ("C:\\Users\\b.csv", "b.csv"),
        ("..", "_"),
        ("*\0.csv", "__.csv"),
        ("été.csv", "été.csv"),
    ],
)
def test_an_upload_keeps_only_a_plain_name(sent, kept):
    assert file_name(sent) == kept


def test_the_bundled_rulebooks_cannot_be_drafted_in(outside_a_workspace):
    assert "inforce init mes-regles" in outside_a_workspace.get("/draft").text
    assert outside_a_workspace.post("/draft", data={"rulebook": "cdcc-a9", "name": "x"}).status_code == 422


def test_every_message_that_a_template_names_exists():
    texts = (path.read_text("utf-8") for path in (ROOT / "web" / "templates").iterdir())
    named = {key for text in texts for key in re.findall(r"""\bsay\(["'](\w+)["'](?! ~)""", text)}
    assert len(named) > 100 and named <= say.templates.keys()
