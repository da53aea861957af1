"""The transform as an index: rank, backward search, repeats and matches."""
