"""The compiled loops of the optimiser. Importing any of them imports numba."""
