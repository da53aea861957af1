"""Suggested reorderings, each with its reason and its exact effect."""
