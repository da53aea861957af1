"""L with rank, LF and locate: one interface, and its backings."""
