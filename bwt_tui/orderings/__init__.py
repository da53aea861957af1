"""Orderings of the alphabet: the type, its presets, and how people write one."""
