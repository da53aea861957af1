"""A grid of independent searches, here or on a cluster, into a CSV file."""
