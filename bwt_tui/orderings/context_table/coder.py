"""A table of contexts in few bytes. docs/reference/file-formats.md says where it lies in a file.

The last column gives every right-maximal k-mer and its children, so only their orders are stored.
An order is the base order cut into *segments*, which then stand otherwise: `deabc` is `abc|de` with
its two exchanged. Each k-mer has the number of its segments coded, then the cuts, then their order.

All that is done in bits, for a binary arithmetic coder without carries, like that of Mahoney's PAQ.
It keeps an interval of 32-bit numbers, and splits it for each bit by the bit's chance. Once both
ends have the same top byte, that is the code's next byte. A reader splits alike, and sees in which
part the code lies.

The same functions write and read, so the two cannot disagree. Each takes the value to write, which
a reader ignores, and returns the true value.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.orderings.context_table.kmers import Arrangement, Kmers
from bwt_tui.orderings.model import MARKER

_WORD = (1 << 32) - 1
# Counts are halved here, which bounds the arithmetic.
_MOST_COUNTED = 1 << 13
_CLASSES = 8
_CUT_COUNTS = 24
# The models for whether a k-mer has a first cut come before those for further cuts.
_FIRST_CUT_MODELS = 4 * _CLASSES * _CLASSES
_MODELS = _FIRST_CUT_MODELS + _CLASSES * _CUT_COUNTS
# A child costs at most 16 bits for each of: whether it changed, a cut more, and a cut here; and 9.
_MOST_BYTES_A_CHILD = 8


class _Coder(NamedTuple):
    state: Struct
    """The interval from `low` to `high`, the `place` in the code, and a reader's `window`."""
    code: Bytes
    models: Structs
    """The `zeros` and `ones` that each kind of bit has had."""
    depth: int
    """The length of the longest k-mers."""


class _Segments(NamedTuple):
    """Working space for one k-mer. Children and segments are numbered in base order."""

    cut_before: Int64s
    """For each child, 1 if it begins a segment."""
    segment_of: Int64s
    """For each child that does, that segment."""
    bounds: Int64s
    """Segment i has the children from `bounds[i]` to `bounds[i + 1]`."""
    unplaced: Int64s


def write_table(levels: Iterable[tuple[Kmers, Arrangement]], depth: int) -> bytes:
    """The code of the k-mers of each length. It is empty if all keep the base order."""
    coder, parts, changed = _start_coder(b"", depth), [], 0
    for kmers, arrangement in levels:
        code = np.empty(_MOST_BYTES_A_CHILD * len(arrangement) + 64, np.uint8)
        changed += _code_kmers(coder._replace(code=code), kmers, arrangement, _working_space())
        assert coder.state.place <= len(code)
        parts.append(code[: coder.state.place].tobytes())
        coder.state.place = 0
    # The ends of the interval differ in their top byte, and a reader adds zeros after the code.
    return b"".join((*parts, bytes([coder.state.high >> 24]))) if changed else b""


class TableReader:
    """Gives the k-mers of each length their arrangement. Any bytes read as some table."""

    def __init__(self, code: bytes, depth: int) -> None:
        self._coder = _start_coder(code, depth)
        state = self._coder.state
        state.reading, state.window, state.place = True, int.from_bytes(code[:4].ljust(4, b"\0")), 4

    def arrange(self, kmers: Kmers) -> Arrangement:
        arrangement = np.zeros_like(kmers.symbols)
        _code_kmers(self._coder, kmers, arrangement, _working_space())
        return arrangement

    @property
    def ended_well(self) -> bool:
        """Whether the code ends here, just as a writer ends it."""
        state, code = self._coder.state, self._coder.code
        return bool(state.place == len(code) + 3 and code[-1] == state.high >> 24)


def _start_coder(code: bytes, depth: int) -> _Coder:
    state = structs(1, low=int, high=int, place=int, window=int, reading=bool)[0]
    state.high = _WORD
    return _Coder(state, np.array(bytearray(code)), structs(_MODELS, zeros=int, ones=int), depth)


def _working_space() -> _Segments:
    return _Segments(*np.zeros((4, 258), np.int64))


@helper
def _code_bit(coder: _Coder, bit: int, ones: int, total: int) -> int:
    """A bit whose chance of being 1 is `ones` in `total`."""
    state, code = coder.state, coder.code
    low, high = state.low, state.high
    middle = low + (high - low) * ones // total
    if state.reading:
        bit = int(state.window <= middle)
    low, high = (low, middle) if bit else (middle + 1, high)
    while low >> 24 == high >> 24:
        if state.reading:
            following = code[state.place] if state.place < len(code) else 0
            state.window = (state.window << 8) & _WORD | following
        elif state.place < len(code):
            code[state.place] = low >> 24
        state.place += 1
        low, high = (low << 8) & _WORD, (high << 8) & _WORD | 255
    state.low, state.high = low, high
    return bit


@helper
def _code_learnt(coder: _Coder, bit: int, model: int) -> int:
    """A bit whose chance is learnt from the others of its model (Krichevsky and Trofimov)."""
    seen = coder.models[model]
    bit = _code_bit(coder, bit, 2 * seen.ones + 1, 2 * (seen.zeros + seen.ones + 1))
    seen.zeros, seen.ones = seen.zeros + 1 - bit, seen.ones + bit
    if seen.zeros + seen.ones > _MOST_COUNTED:
        seen.zeros, seen.ones = seen.zeros >> 1, seen.ones >> 1
    return bit


@helper
def _code_choice(coder: _Coder, choice: int, choices: int) -> int:
    """One of some equally likely choices, by halving them."""
    low, high = 0, choices
    while high - low > 1:
        middle = (low + high) >> 1
        upper = _code_bit(coder, int(choice >= middle), high - middle, high - low)
        low, high = (middle, high) if upper else (low, middle)
    return low


@helper
def _size_class(size: int) -> int:
    """2, 3, 4, 5–6, 7–10, 11–18, 19–34, and more."""
    number = 0
    for bound in (2, 3, 4, 6, 10, 18, 34):
        number += size > bound
    return number


@helper
def _code_count(coder: _Coder, count: int, degree: int, kmers: Kmers, kmer: int) -> int:
    """The number of segments, in unary. K-mers that are alike share their models."""
    kind = 2 * (kmers.length == coder.depth) + (not kmers.left_maximal[kmer])
    width = _size_class(degree)
    model = (kind * _CLASSES + width) * _CLASSES + _size_class(kmers.counts[kmer] - degree + 2)
    coded = 1
    while coded < degree and _code_learnt(coder, int(count > coded), model):
        model = _FIRST_CUT_MODELS + width * _CUT_COUNTS + min(coded - 1, _CUT_COUNTS - 1)
        coded += 1
    return coded


@helper
def _code_cuts(coder: _Coder, count: int, first: int, stop: int, segments: _Segments) -> None:
    """Where the children from `first` to `stop` are cut. All ways are equally likely."""
    cut_before, segment_of, bounds, _ = segments
    bounds[0], bounds[count], segment_of[first], found = first, stop, 0, 1
    for child in range(first + 1, stop):
        cuts, gaps = count - found, stop - child
        if cuts == gaps or (cuts and _code_bit(coder, cut_before[child], cuts, gaps)):
            bounds[found], segment_of[child] = child, found
            found += 1


@helper
def _code_order(
    coder: _Coder, count: int, arrangement: Arrangement, place: int, segments: _Segments
) -> None:
    """The order of the segments, whose children fill `arrangement` from `place` on."""
    _, segment_of, bounds, unplaced = segments
    for segment in range(count):
        unplaced[segment] = segment
    previous = -2
    for left in range(count, 0, -1):
        # No segment comes straight after the one that it was cut from: they would be one.
        barred, choice = left, 0
        for index in range(left):
            barred = index if unplaced[index] == previous + 1 else barred
            choice = index if unplaced[index] == segment_of[arrangement[place]] else choice
        if left == 2 and unplaced[0] + 1 == unplaced[1]:
            barred = 0
        # The choices are numbered without the barred one.
        choice = _code_choice(coder, choice - (choice > barred), left - (barred < left))
        choice += choice >= barred
        previous = unplaced[choice]
        for index in range(choice, left - 1):
            unplaced[index] = unplaced[index + 1]
        for child in range(bounds[previous], bounds[previous + 1]):
            arrangement[place] = child
            place += 1


@lean_kernel
def _code_kmers(coder: _Coder, kmers: Kmers, arrangement: Arrangement, segments: _Segments) -> int:
    """Write or read the k-mers' arrangement, and return how many leave the base order."""
    changed = 0
    for kmer in range(len(kmers.labels)):
        start, stop = kmers.starts[kmer], kmers.starts[kmer + 1]
        first = 1 if kmers.symbols[start] == MARKER else 0  # the marker never moves
        count, previous = 0, -2
        for place in range(start + first, stop):
            child = arrangement[place]
            segments.cut_before[child] = begins = child != previous + 1
            count, previous = count + begins, child
        count = _code_count(coder, count, stop - start - first, kmers, kmer)
        _code_cuts(coder, count, first, stop - start, segments)
        _code_order(coder, count, arrangement, start + first, segments)
        changed += count > 1
    return changed
