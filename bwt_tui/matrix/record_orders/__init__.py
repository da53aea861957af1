"""The multi variant, in which every record ends in a marker of its own, and its record orders."""
