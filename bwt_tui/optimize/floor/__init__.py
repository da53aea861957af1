"""The fewest runs there can be, when every node of the suffix tree orders its children freely."""
