"""The live optimiser."""
