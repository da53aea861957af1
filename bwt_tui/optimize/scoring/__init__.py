"""Exact figures for an ordering, and for moves from it, on the repeat tree."""
