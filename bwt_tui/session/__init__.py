"""What the user has open, its file format, checkpoints and detached searches."""
