"""From a text and an ordering to the sorted matrix, for each variant."""
