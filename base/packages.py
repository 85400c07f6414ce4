"""Where the product's own files are installed."""

from importlib.util import find_spec
from pathlib import Path


def package_folder(name: str) -> Path:
    """The folder of a package under `inforce`, such as `rulebooks`."""
    found = find_spec(f"inforce.{name}")
    assert found and found.origin
    return Path(found.origin).parent
