from pathlib import Path

from inforce.base.diagnostics import Messages

say = Messages(Path(__file__).with_name("messages.toml"))
