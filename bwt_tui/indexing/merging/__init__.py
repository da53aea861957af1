"""The builder for any collection: sorting its parts, and merging them by rank."""
