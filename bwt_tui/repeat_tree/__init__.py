"""The repeat tree, built from a matrix's rows or from a column's runs."""
