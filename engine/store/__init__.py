"""Rulebooks from their files: versions assembled, placed in time, cached and printed."""
