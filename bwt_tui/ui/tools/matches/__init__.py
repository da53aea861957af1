"""Matches against a second file."""
