"""Patterns, repeats and matches. Each query is written once, for any column."""
