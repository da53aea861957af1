"""Cycles: their names, and the tags that tell their rows apart in a matrix."""

import string

from bwt_tui.base.arrays import Int32s
from bwt_tui.matrix.inversion.cycles import Cycles
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Span
from bwt_tui.ui.draw.pane import Column, Highlight


def cycle_name(cycle: int) -> str:
    """A to Z, then AA and so on, as in a spreadsheet."""
    before, letter = divmod(cycle, 26)
    return (cycle_name(before - 1) if before else "") + string.ascii_uppercase[letter]


def cycle_label(cycle: int, width: int = 0) -> Span:
    return Span(cycle_name(cycle).ljust(width), f"bold {styles.series(cycle)}")


def tag_rows(cycles: Cycles, labels: Int32s, count: int) -> Highlight:
    """Each row shows its cycle, one of `count`, and where the standard permutation takes it."""
    name_width, row_width = len(cycle_name(count - 1)), len(str(len(labels) - 1))

    def tag(row: int) -> Span:
        label = cycle_label(int(labels[row]), name_width)
        return label._replace(text=f" {label.text} →{cycles.permutation[row]:<{row_width}} ")

    return Highlight(columns=(Column(" " * (name_width + row_width + 4), tag),))
