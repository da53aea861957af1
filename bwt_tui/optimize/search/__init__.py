"""One search: its settings, its methods, and running it."""
