"""The league table, and the quadratic construction that it gives."""
