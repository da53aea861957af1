"""Orderings, the sorted matrix and its variants, and the run-length codec."""
