"""All that serves numba: the decorators, the cache, and instructions that it lacks."""
