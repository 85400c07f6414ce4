"""Compare syntax trees regardless of their position and layout."""

from collections.abc import Collection
from dataclasses import fields, is_dataclass

from inforce.base.diagnostics import Span


def meaning(node: object, without: Collection[str] = ()) -> object:
    """A value that is equal for two trees that differ only in their spans and in the fields named."""
    if isinstance(node, Span):
        return None
    if is_dataclass(node):
        kept = [each.name for each in fields(node) if each.name not in without]
        return type(node), [meaning(getattr(node, name), without) for name in kept]
    if isinstance(node, dict):
        return {key: meaning(value, without) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [meaning(each, without) for each in node]
    return node
