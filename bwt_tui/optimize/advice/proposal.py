"""What the heuristics have in common: a proposal, and the words for it."""

from dataclasses import dataclass

from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.escapes import format_pattern

_LONGEST_QUOTE = 24


@dataclass(frozen=True)
class Proposal:
    """A reordering, not yet scored."""

    order: bytes
    reason: str
    rows: tuple[range, ...]
    """The rows that it concerns, in the matrix that it was made for."""
    focus: int
    """The row to look at first."""
    prefix: int = 0
    """The length of the common prefix after which those rows are decided."""


def is_movable(matrix: SuffixMatrix, symbol: int) -> bool:
    """The marker and a sequence file's separator keep their places."""
    return symbol != MARKER and symbol in matrix.order.symbols


def name_symbol(symbol: int) -> str:
    return "the end marker" if symbol == MARKER else f"'{format_pattern(bytes([symbol]))}'"


def name_prefix(matrix: SuffixMatrix, row: int, length: int) -> str:
    if not length:
        return "an empty common prefix"
    start = matrix.position(row)
    quoted = format_pattern(matrix.text.data[start : start + min(length, _LONGEST_QUOTE)])
    rest = f"... ({length:,} bytes)" if length > _LONGEST_QUOTE else ""
    return f"the common prefix '{quoted}'{rest}"


def name_rows(rows: range) -> str:
    return f"row {rows.start:,}" if len(rows) == 1 else f"rows {rows.start:,}-{rows[-1]:,}"
