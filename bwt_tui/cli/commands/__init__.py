"""One module a command. Each defines `command`, and `GROUP`, its heading in `--help`."""
