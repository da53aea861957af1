"""What a course shows: de Bruijn sequences, the league table, backward search in steps."""
