"""Where random orderings fall."""
