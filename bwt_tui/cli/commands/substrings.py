"""`bwt-tui substrings`"""

import bwt_tui
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_to_match
from bwt_tui.cli.output import emit
from bwt_tui.cli.progress import with_spinner


def command(
    source: options.Input = None, literal: options.Text = None, format: options.Format = "auto"
) -> None:
    """Count the distinct non-empty substrings."""
    (text,) = load_to_match([] if source is None else [source], literal, format)
    emit(str(with_spinner("counting substrings", lambda: bwt_tui.distinct_substrings(text))))
