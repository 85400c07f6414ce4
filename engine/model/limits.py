"""What an event or a version may ask of the engine at most. Each is far above real use."""

DIGITS = 40
TEXT_CHARACTERS = 10_000
LIST_ITEMS = 100_000
GROUP_ROWS = 500
"""Each row of a group goes over all the others."""
EVENT_BYTES = 10_000_000
EVENT_NESTING = 20

CHAIN = 512
"""Terms that each rest on the next."""
DEPENDENCY_DEPTH = 6_500
"""Levels of expression from an output down to a fact, a term counting for three. The machine's stack bounds it."""
RESULT_BITS = 4_000
"""About 1,200 digits in a computed number."""
BUSINESS_DAYS = 10_000
CASES = 600
"""How many ways of filling the open choices and the missing finite facts are tried for one event."""
