"""The lesson, of which stepping through backward search is one topic."""
