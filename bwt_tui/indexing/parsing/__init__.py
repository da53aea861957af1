"""The column of a repetitive text, by prefix-free parsing."""
