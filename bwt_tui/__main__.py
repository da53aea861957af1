"""`python -m bwt_tui` is the `bwt-tui` command."""

from bwt_tui.cli.main import main

main()
