"""The compiled loops of the optimiser. Importing any of them imports numba.

They call each other across files, which numba's cache does not follow: after editing one, delete
this folder's `__pycache__`.
"""
