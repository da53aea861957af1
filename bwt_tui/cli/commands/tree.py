"""`bwt-tui tree`"""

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
    from bwt_tui.index.suffix_tree_dot import draw_suffix_tree
    from bwt_tui.transform.orderings.notation import resolve_order

    check_output(output, source)
    text = load_text(source, literal, format)
    order = resolve_order(spec, text)
    dot = with_spinner("building the tree", lambda: draw_suffix_tree(text, order))
    emit_bytes(dot.encode(), output)
