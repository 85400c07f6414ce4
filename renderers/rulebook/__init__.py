"""What a rulebook holds: its versions, its wording, its facts, and the findings of `check`."""
