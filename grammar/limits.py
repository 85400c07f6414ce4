"""The limits of a .rules file. Each is far above real use, and a file that exceeds one is refused at once."""

FILE_BYTES = 5_000_000
STATEMENT_CHARACTERS = 5_000
NESTING = 50
DIGITS = 40
PROBLEMS_SHOWN = 20
