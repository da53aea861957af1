"""A last column as bytes: plain, or in a run-length file."""
