"""Amending instructions, drawn from a comparison."""
