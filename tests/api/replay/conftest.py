import json

import pytest


@pytest.fixture
def replay(cli, tmp_path):
    """Replays some content to JSON Lines. Gives how the command ended, and the decisions."""

    def run(content, *options, name="events.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        out = tmp_path / "out.jsonl"
        out.unlink(missing_ok=True)
        ran = cli("replay", name, "--out", out, *options)
        return ran, [json.loads(line) for line in out.read_text("utf-8").split("\n")[:-1]] if out.exists() else None

    return run
