"""Why one ordering has fewer runs than another: where, through which symbols, and by kinship."""
