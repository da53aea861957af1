"""`bwt-tui substrings`"""

import bwt_tui
from bwt_tui.cli.options import FormatOption, Input, TextOption, load_text
from bwt_tui.cli.output import emit
from bwt_tui.cli.progress import with_spinner

GROUP = "Index"


def command(
    source: Input = None, literal: TextOption = None, format: FormatOption = "auto"
) -> None:
    """Count the distinct non-empty substrings."""
    text = load_text(source, literal, format)
    emit(str(with_spinner("counting substrings", lambda: bwt_tui.distinct_substrings(text))))
