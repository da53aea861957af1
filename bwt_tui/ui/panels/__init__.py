"""The tool panels. Each module is named after its scope and defines `PANEL`."""
