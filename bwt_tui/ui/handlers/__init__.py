"""What the global actions do: one class for each scope in the table of actions."""
