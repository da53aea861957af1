"""Contexts, seen from the last column: its right-maximal k-mers, LF, and the stored table."""
