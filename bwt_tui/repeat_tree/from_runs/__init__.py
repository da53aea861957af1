"""The repeat tree from a column's runs alone, and other orderings' runs from that tree."""
