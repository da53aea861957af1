"""Where patterns occur: on either strand, with IUPAC codes, and with mismatches."""
