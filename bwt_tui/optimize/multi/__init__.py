"""The best alphabet ordering of a collection, together with its record order."""
