"""From a last column back to its text, or to its cycles."""
