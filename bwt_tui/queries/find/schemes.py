"""A search scheme for any number of mismatches, in which every match belongs to one search.

A pattern with k mismatches is cut into k + 1 parts, and search s starts in part s. It reads
leftwards, allowing 0 mismatches in that part, 1 in that and the next, and so on: some search gets
through, as in the suffix filter of Kärkkäinen and Na, "Faster filters for approximate string
matching". It then reads rightwards, where it demands 1 mismatch in the first part, 2 in the first
two, and so on: only the last such search does.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel

MOST, LEAST = 0, 1


@lean_kernel
def plan_search(length: int, mismatches: int, search: int, bounds: Int64s) -> int:
    """Fill in the bounds of one search, and return how many columns it reads leftwards.

    After `step` columns, a match has `bounds[step, MOST]` mismatches at most, and
    `bounds[step, LEAST]` at least in the columns that were read rightwards.
    """
    leftward = _end_of_part(search, length, mismatches)
    for step in range(length + 1):
        bounds[step, MOST], bounds[step, LEAST] = mismatches, 0
    for part in range(search + 1):
        start = _end_of_part(part - 1, length, mismatches) if part else 0
        bounds[leftward - start, MOST] = search - part
    for part in range(search + 1, mismatches + 1):
        bounds[_end_of_part(part, length, mismatches), LEAST] = part - search
    # Give up as soon as a later bound is out of reach.
    for step in range(length - 1, -1, -1):
        bounds[step, MOST] = min(bounds[step, MOST], bounds[step + 1, MOST])
        bounds[step, LEAST] = max(bounds[step, LEAST], bounds[step + 1, LEAST] - 1)
    return leftward


@helper
def column_at(step: int, leftward: int) -> int:
    """The column of the pattern that a search reads at this step."""
    return leftward - 1 - step if step < leftward else step


@helper
def _end_of_part(part: int, length: int, mismatches: int) -> int:
    """The first part is half as long again: its search allows every mismatch straight after it."""
    return length * (2 * part + 3) // (2 * mismatches + 3)
