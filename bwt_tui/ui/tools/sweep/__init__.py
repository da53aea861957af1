"""A sweep as a live table, with box plots."""
