"""Run a checked program: compile it, search what an event leaves open, and trace the result."""
