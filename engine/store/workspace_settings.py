"""What `inforce.toml` may hold."""

from pydantic import ConfigDict

from inforce.base.structures import Structure, parse_toml, read_stored


class WorkspaceSettings(Structure):
    # Release 0.1.0 opened a workspace whatever keys its file held.
    model_config = ConfigDict(extra="ignore")

    format: int = 1


def read_settings(text: str, path: str) -> WorkspaceSettings:
    return read_stored(WorkspaceSettings, "workspace", parse_toml(text, path), path)
