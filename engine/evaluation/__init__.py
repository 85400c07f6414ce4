"""From an event as it was written to its verdict."""
