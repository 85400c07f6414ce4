"""Read text, Markdown and Word documents into provisions, with their marked changes accepted or rejected."""

from .files import DocumentFile, read, require_text, shared_languages
from .outline import OutlineSection

__all__ = ["DocumentFile", "OutlineSection", "read", "require_text", "shared_languages"]
