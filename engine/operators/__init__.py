"""Each operator of the language, in one table."""
