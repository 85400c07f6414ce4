"""Change the text of a .rules file, and keep its meaning and its comments."""

from .rewording import Rewording, reword

__all__ = ["Rewording", "reword"]
