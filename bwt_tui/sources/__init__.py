"""The one door: a path becomes a text or an index, which gives its matrix and its tree."""
