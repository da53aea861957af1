"""Kernels that find where each row parts from the row above.

A **parting** is the number of symbols that two rows share, and the symbol that each has next. It is
packed as `depth << DEPTH_SHIFT | upper << 8 | lower`. The two symbols always differ, so the lower
one twice can say that the upper row has reached its marker.

One text position further on, a row parts from its neighbour no earlier in the text. So the
partings of a few positions, the **samples**, let the others skip most of a long comparison
(Kärkkäinen, Manzini and Puglisi's sparse permuted LCP array). A sample holds a text position in
place of its depth; 0 says nothing. Between two equal samples every parting is that same one.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer
from bwt_tui.base.intrinsics import WIDTH, matching_bytes, prefetch

TIE = 2**31 - 1
"""The depth of rows that no ordering moves past each other: equal, or equal up to their markers."""

DEPTH_SHIFT = 16
_FOR_EVER = 1 << 40

# Comparisons between asking for a piece of text and reading it.
LOOKAHEAD = 32


class Rotations(NamedTuple):
    """A matrix as the kernels take it."""

    text: Bytes
    """With room to read `WIDTH` bytes from any position."""
    positions: Int32s
    starts: Int64s
    lengths: Int64s
    markers: int
    """1 if the last position of each circle is a marker, else 0."""
    circle_at: Int64s
    """The circle around every position that is a multiple of `1 << circle_shift`."""
    circle_shift: int
    samples: Int64s
    sample_shift: int
    context_depth: int
    """Rows that share fewer symbols may part under another ordering one position on."""


@helper
def _circle(rotations: Rotations, position: int) -> tuple[int, int]:
    """Where the circle around a position starts and stops."""
    starts, circle_at, low = pointer(rotations.starts), pointer(rotations.circle_at), 0
    if len(rotations.starts) > 1:
        stretch = position >> rotations.circle_shift
        low, high = circle_at[stretch], circle_at[stretch + 1]
        while low < high:
            middle = (low + high + 1) >> 1
            low, high = (middle, high) if starts[middle] <= position else (low, middle - 1)
    return starts[low], starts[low] + pointer(rotations.lengths)[low]


@helper
def _wrap(position: int, start: int, stop: int) -> int:
    return position if position < stop else start + (position - start) % (stop - start)


@helper
def _part(rotations: Rotations, upper: int, lower: int, depth: int) -> int:
    """The parting of the rows at two positions, which share `depth` symbols or more."""
    text = pointer(rotations.text)
    upper_start, upper_stop = _circle(rotations, upper)
    lower_start, lower_stop = _circle(rotations, lower)
    # Periodic strings that agree for the sum of their periods agree for ever (Fine and Wilf).
    while depth < upper_stop - upper_start + lower_stop - lower_start:
        above = _wrap(upper + depth, upper_start, upper_stop)
        below = _wrap(lower + depth, lower_start, lower_stop)
        room = min(upper_stop - above, lower_stop - below) - rotations.markers
        matched, step = 0, WIDTH
        while step == WIDTH and matched < room:
            step = matching_bytes(text, above + matched, below + matched)
            matched += step
        if matched < room:
            symbols = int(text[above + matched]) << 8 | int(text[below + matched])
            return (depth + matched) << DEPTH_SHIFT | symbols
        depth += room
        if rotations.markers:
            if below + room + 1 == lower_stop:
                break
            return depth << DEPTH_SHIFT | int(text[below + room]) * 0x101
    return _FOR_EVER << DEPTH_SHIFT


@helper
def _known_depth(rotations: Rotations, sample: int, position: int) -> int:
    """The least depth of a position's parting, from the sample before it."""
    depth = (sample >> DEPTH_SHIFT) - position
    return depth if depth >= rotations.context_depth else 0


@lean_kernel
def note_neighbours(rotations: Rotations, start: int, stop: int) -> None:
    """For each sampled position among these rows, store the position of the row above."""
    positions, samples = pointer(rotations.positions), pointer(rotations.samples)
    between = (1 << rotations.sample_shift) - 1
    for row in range(max(start, 1), stop):
        if not positions[row] & between:
            samples[positions[row] >> rotations.sample_shift] = positions[row - 1]


@lean_kernel
def take_samples(rotations: Rotations, start: int, stop: int) -> None:
    """Replace these neighbours by samples. Those before them must be samples already."""
    text, samples = pointer(rotations.text), pointer(rotations.samples)
    gap = 1 << rotations.sample_shift
    for index in range(start, stop):
        prefetch(text, samples[min(index + LOOKAHEAD, stop - 1)])
        position, upper = index * gap, int(samples[index])
        samples[index] = 0
        # A sample speaks for every position up to the next, so one circle must hold them all.
        if upper >= 0 and position + gap < _circle(rotations, position)[1]:
            known = _known_depth(rotations, samples[max(index - 1, 0)], position)
            parting = _part(rotations, upper, position, known)
            if parting >> DEPTH_SHIFT >= rotations.context_depth:
                samples[index] = parting + (position << DEPTH_SHIFT)


@helper
def _store(parting: int, row: int, depths: Int32s, symbols: Bytes) -> None:
    depths[row] = min(parting >> DEPTH_SHIFT, TIE)
    symbols[2 * row] = parting >> 8 & 0xFF
    symbols[2 * row + 1] = parting & 0xFF


@lean_kernel
def part_rows(
    rotations: Rotations,
    start: int,
    found_depths: Int32s,
    found_symbols: Bytes,
    space: Int32s,
) -> None:
    """The partings of the rows from `start`, which is not 0.

    `space` is zeroed, and has `LOOKAHEAD` more items than there are rows.
    """
    text, samples = pointer(rotations.text), pointer(rotations.samples)
    uppers, lowers = pointer(rotations.positions[start - 1 :]), pointer(rotations.positions[start:])
    depths, symbols, unsettled = pointer(found_depths), pointer(found_symbols), pointer(space)
    shift, count, rows = rotations.sample_shift, 0, len(found_depths)
    for row in range(rows):
        prefetch(samples, lowers[min(row + 2 * LOOKAHEAD, rows - 1)] >> shift)
        position = int(lowers[row])
        sample, following = samples[position >> shift], samples[(position >> shift) + 1]
        _store(sample, row, depths, symbols)
        depths[row] = min(_known_depth(rotations, sample, position), TIE)
        unsettled[count] = row
        count += (sample != following) | (sample == 0)
    # Comparisons that begin before here cannot meet the end of a circle at once.
    clear = rotations.lengths[0] - WIDTH if rotations.starts[-1] == 0 else 0
    for index in range(count):
        row = unsettled[index + LOOKAHEAD]
        prefetch(text, int(uppers[row]) + int(depths[row]))
        prefetch(text, int(lowers[row]) + int(depths[row]))
        prefetch(text, int(lowers[row]) + int(depths[row]) + WIDTH - 1)
        row = unsettled[index]
        depth = int(depths[row])
        above, below = int(uppers[row]) + depth, int(lowers[row]) + depth
        matched = matching_bytes(text, above, below) if max(above, below) < clear else WIDTH
        if matched < WIDTH:
            depths[row] = depth + matched
            symbols[2 * row], symbols[2 * row + 1] = text[above + matched], text[below + matched]
        elif depth < TIE:
            parting = _part(rotations, int(uppers[row]), int(lowers[row]), depth)
            _store(parting, row, depths, symbols)
