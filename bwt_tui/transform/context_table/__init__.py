"""Contexts, seen from the last column: where they fork, LF under them, and their stored table."""
