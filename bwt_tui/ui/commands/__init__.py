"""The global actions on the panes. Tools may use them, and name their keys."""
