"""The repeat tree under an ordering with contexts: scoring one, and moving its symbols."""
