"""From a version to a checked program: names, types, priorities and dependencies."""
