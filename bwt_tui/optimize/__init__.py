"""The search for the ordering with the smallest run-length encoding."""
