"""The suffix tree in Graphviz's DOT language."""

from collections.abc import Iterator
from itertools import pairwise

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.lcp import common_prefixes
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.text.model import Text

MAX_TREE_BYTES = 2_000

_LONGEST_LABEL = 40
_PREAMBLE = """digraph suffix_tree {
  graph [rankdir=LR, ordering=out];
  node [shape=point, width=0.12, fontname=monospace];
  edge [arrowhead=none, fontname=monospace];"""


def draw_suffix_tree(text: Text, order: Ordering) -> str:
    """The tree, with text positions at its leaves. Each record ends in a `$` of its own."""
    if len(text) > MAX_TREE_BYTES:
        raise BwtError(
            f"{text.name} has {len(text):,} bytes, and a tree is drawn for at most "
            f"{MAX_TREE_BYTES:,}: take a part of it"
        )
    return "\n".join([_PREAMBLE, *_statements(text, order), "}", ""])


def _statements(text: Text, order: Ordering) -> Iterator[str]:
    matrix = sort_rotations(text, order)
    shared = common_prefixes(matrix)
    yield "  n0;"
    nodes, inner = [("n0", 0, len(matrix), 0)], 0
    while nodes:
        parent, low, high, depth = nodes.pop()
        cuts = ((shared[low + 1 : high] == depth).nonzero()[0] + low + 1).tolist()
        for start, stop in pairwise([low, *cuts, high]):
            position = matrix.position(start)
            rest = text.data[position + depth :]
            if stop - start == 1:
                child = f"s{position}"
                label = _spell(rest.split(text.separator)[0] if text.separator else rest) + "$"
                leaf = printable(text.describe_position(position)) if text.records else position
                yield f"  {child} [shape=box, height=0.25, label={_quote(str(leaf))}];"
            else:
                inner += 1
                child, child_depth = f"n{inner}", int(shared[start + 1 : stop].min())
                label = _spell(rest[: child_depth - depth])
                nodes.append((child, start, stop, child_depth))
            yield f"  {parent} -> {child} [label={_quote(label)}];"


def _spell(edge: bytes) -> str:
    """The text's own bytes come out as ASCII other than `$`, so the other signs are unambiguous."""
    shown = format_pattern(edge[:_LONGEST_LABEL]).replace("$", r"\x24").replace(" ", "␣")
    return shown if len(edge) <= _LONGEST_LABEL else f"{shown}…({len(edge)})"


def _quote(label: str) -> str:
    """Graphviz would expand both backslash escapes and HTML entities."""
    escaped = label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'
