"""The limits of a .rules file. Each is far above real use, and a file that exceeds one is refused at once."""

FILE_BYTES = 5_000_000
STATEMENT_CHARACTERS = 50_000
NESTING = 50
RUN = 512
"""Operands in a run such as `a + b - c`, with those of the runs that it stands in."""
FRAMES_FOR_RUNS = 10 * (RUN + 2 * NESTING)
"""The calls that a pass may stack up in going down the deepest expression."""
DIGITS = 40
PROBLEMS_SHOWN = 20
