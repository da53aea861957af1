"""Explore the Burrows–Wheeler transform and search for its best alphabet ordering."""

__version__ = "0.1.0"
