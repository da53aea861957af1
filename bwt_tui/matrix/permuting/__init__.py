"""A matrix under a new ordering, by rearranging the rows of one that is sorted already."""
