from pathlib import Path

from inforce.base.diagnostics import Messages

say = Messages(*sorted(Path(__file__).parent.glob("*.toml")))
