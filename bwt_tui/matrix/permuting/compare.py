"""Kernels that compare each row with the row above: their LCP, and the mismatch that follows it.

Comparing from the first symbol would be quadratic in a repetitive text. But one text position
further on, a row's mismatch lies no earlier in the text. So the mismatches of a few positions, the
*samples*, are found in text order, and let the others skip most of a long comparison (the sparse
array of Kärkkäinen, Manzini and Puglisi, "Permuted longest-common-prefix array"). Between two equal
samples, every position has that same mismatch, and needs no comparison at all.

The steps are `note_neighbours` and `take_samples`, once, and `compare_rows` for any rows wanted.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import WIDTH, matching_bytes, prefetch

TIE = 2**31 - 1
"""The LCP of rows that no ordering moves past each other: equal, or equal up to their markers."""
_FOR_EVER = 1 << 40

END_SHIFT = 16
"""A sample is one word: the text position of the mismatch, then the upper and the lower symbol."""
_NO_SAMPLE = 0

# Comparisons between asking for some text and reading it.
LOOKAHEAD = 32


class Mismatches(NamedTuple):
    """For each of some rows, how it differs from the row above."""

    lcps: Int32s
    """The symbols that they share, or `TIE`. It is −1 at the top row, and below the last."""
    upper: NDArray[Any]
    """The upper row's next symbol, or its rank. Where that is its marker, this repeats `lower`."""
    lower: NDArray[Any]

    def at(self, rows: slice | Int32s | Int64s) -> "Mismatches":
        return Mismatches(self.lcps[rows], self.upper[rows], self.lower[rows])


class Rotations(NamedTuple):
    """A matrix as the kernels take it. Its rows are the rotations of *circles* of the text."""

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
    """One for every position that is a multiple of `1 << sample_shift`."""
    sample_shift: int
    context_depth: int
    """Rows that share fewer symbols have another context one position on, so they tell nothing."""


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
def _mismatch(rotations: Rotations, upper: int, lower: int, lcp: int) -> tuple[int, int, int]:
    """The LCP and next symbols of the rows at two positions, which share `lcp` symbols or more."""
    text = pointer(rotations.text)
    upper_start, upper_stop = _circle(rotations, upper)
    lower_start, lower_stop = _circle(rotations, lower)
    # Periodic strings that agree for the sum of their periods agree for ever (Fine and Wilf).
    while lcp < upper_stop - upper_start + lower_stop - lower_start:
        above = _wrap(upper + lcp, upper_start, upper_stop)
        below = _wrap(lower + lcp, lower_start, lower_stop)
        room = min(upper_stop - above, lower_stop - below) - rotations.markers
        matched, step = 0, WIDTH
        while step == WIDTH and matched < room:
            step = matching_bytes(text, above + matched, below + matched)
            matched += step
        if matched < room:
            return lcp + matched, int(text[above + matched]), int(text[below + matched])
        lcp += room
        if rotations.markers:  # the upper row has reached its marker
            if below + room + 1 == lower_stop:  # and so has the lower
                break
            return lcp, int(text[below + room]), int(text[below + room])
    return _FOR_EVER, 0, 0


@helper
def _known_lcp(rotations: Rotations, sample: int, position: int) -> int:
    """The least that a position's LCP can be, from the sample before it."""
    lcp = (sample >> END_SHIFT) - position
    return lcp if lcp >= rotations.context_depth else 0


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
        position, neighbour = index * gap, int(samples[index])
        samples[index] = _NO_SAMPLE
        # A sample speaks for every position up to the next, so one circle must hold them all.
        if neighbour >= 0 and position + gap < _circle(rotations, position)[1]:
            known = _known_lcp(rotations, samples[max(index - 1, 0)], position)
            lcp, upper, lower = _mismatch(rotations, neighbour, position, known)
            if lcp >= rotations.context_depth:
                samples[index] = (position + lcp) << END_SHIFT | upper << 8 | lower


@lean_kernel
def compare_rows(rotations: Rotations, start: int, found: Mismatches, space: Int32s) -> None:
    """Fill in the mismatches of the rows from `start`, which is not 0.

    `space` is zeroed, and has `LOOKAHEAD` more items than there are rows.
    """
    text, samples = pointer(rotations.text), pointer(rotations.samples)
    aboves, belows = pointer(rotations.positions[start - 1 :]), pointer(rotations.positions[start:])
    lcps, upper, lower = pointer(found.lcps), pointer(found.upper), pointer(found.lower)
    shift, rows, unsettled, count = rotations.sample_shift, len(found.lcps), pointer(space), 0
    # Take what the samples say, and list the rows that they do not settle.
    for row in range(rows):
        prefetch(samples, belows[min(row + 2 * LOOKAHEAD, rows - 1)] >> shift)
        position = int(belows[row])
        sample, following = samples[position >> shift], samples[(position >> shift) + 1]
        lcps[row] = min(_known_lcp(rotations, sample, position), TIE)
        upper[row], lower[row] = (sample >> 8) & 0xFF, sample & 0xFF
        unsettled[count] = row
        count += (sample != following) | (sample == _NO_SAMPLE)
    # Most of those differ within `WIDTH` bytes. Before `clear`, no circle ends among as many.
    is_one_circle = rotations.starts[-1] == 0
    clear = rotations.lengths[0] - WIDTH if is_one_circle else 0
    for index in range(count):
        soon = unsettled[index + LOOKAHEAD]
        above, below = int(aboves[soon]) + int(lcps[soon]), int(belows[soon]) + int(lcps[soon])
        prefetch(text, above)
        prefetch(text, below)
        prefetch(text, below + WIDTH - 1)
        row = unsettled[index]
        own, neighbour, lcp = int(belows[row]), int(aboves[row]), int(lcps[row])
        above, below = neighbour + lcp, own + lcp
        matched = matching_bytes(text, above, below) if max(above, below) < clear else WIDTH
        if matched < WIDTH:
            lcps[row] += matched
            upper[row], lower[row] = text[above + matched], text[below + matched]
        elif lcp < TIE:
            lcp, upper[row], lower[row] = _mismatch(rotations, neighbour, own, lcp)
            lcps[row] = min(lcp, TIE)
