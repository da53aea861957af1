"""The text itself, around the cursor."""
