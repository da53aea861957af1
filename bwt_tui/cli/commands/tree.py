"""`bwt-tui tree`"""

import bwt_tui
from bwt_tui.cli.options import (
    FormatOption,
    Input,
    OrderOption,
    OutputOption,
    TextOption,
    load_text,
)
from bwt_tui.cli.output import check_output, emit_bytes
from bwt_tui.cli.progress import with_spinner

GROUP = "Index"


def command(
    source: Input = None,
    literal: TextOption = None,
    spec: OrderOption = "ascii",
    output: OutputOption = None,
    format: FormatOption = "auto",
) -> None:
    """Write the suffix tree of a short text as DOT, for Graphviz to draw."""
    check_output(output, source)
    text = load_text(source, literal, format)
    dot = with_spinner("building the tree", lambda: bwt_tui.suffix_tree_dot(text, spec))
    emit_bytes(dot.encode(), output)
