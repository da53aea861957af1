"""The sorted rotations: their kinds, sorting, permuting, record orders and inversion."""
