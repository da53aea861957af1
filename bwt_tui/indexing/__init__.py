"""Building the last column of a text of any size, within a memory limit."""
