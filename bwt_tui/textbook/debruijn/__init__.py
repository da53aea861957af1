"""De Bruijn sequences. Symbols here are ranks, from 0 to σ − 1, unless a name says otherwise."""
