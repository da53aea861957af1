"""The right-maximal k-mers of a text, found from its last column alone, and LF under contexts.

A k-mer w is *right-maximal* if two or more symbols follow it, the marker included. Only such a
context can change the order of rows. For each symbol x that follows, w·x is a *child* of w.

If c·w is right-maximal then so is w, and c·w·x has a row for each row of w·x that ends in c. So
counting L in the rows of w's children gives every c·w, with its children and their sizes
(Belazzougui, "Linear time construction of compressed text indices in compact space"). Once those
children are arranged they have rows, and the next length can be counted.

That gives LF too. It takes the *source* of c·w·x, the first row of w·x that ends in c, to the top
row of c·w·x. A longer k-mer may split those rows again, and then overrules it. Any row that is no
source goes just below the nearest row above it that ends in the same symbol. Only the marker's row
goes to row 0, so until then an LF of 0 can stand for "no source".
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int16s, Int32s, Words, read_only
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.base.resources import require_memory
from bwt_tui.orderings.model import MARKER, rank_table, restrict_symbols

_MOST_CHILDREN = 257
# A level's arrays at their largest, which is where every k-mer has just two children.
_MOST_BYTES_A_CHILD = 27

Arrangement = Int16s
"""K-mer by k-mer, the children in their true order, each as its place in base order."""


class Kmers(NamedTuple):
    """The right-maximal k-mers of one length. They are the same under every ordering."""

    length: int
    labels: Words
    """Each k-mer as a word, its last symbol in the lowest byte. They sort by that byte first."""
    counts: Int32s
    """How often each occurs."""
    left_maximal: Bools
    """Whether its rows differ in L."""
    starts: Int32s
    """K-mer i has the children from `starts[i]` to `starts[i + 1]`."""
    symbols: Int16s
    """Each child's last symbol. A k-mer's children stand in base order, `MARKER` first."""

    def rebased(self, base: bytes) -> "Kmers":
        """The same k-mers under another base ordering."""
        ranks = np.append(rank_table(base), MARKER).astype(np.int16)[self.symbols]
        parents = np.arange(len(self.labels)).repeat(np.diff(self.starts))
        by_parent_and_rank = (parents * _MOST_CHILDREN + ranks).argsort(kind="stable")
        return self._replace(symbols=self.symbols[by_parent_and_rank])


class _Level(NamedTuple):
    """K-mers, with where they lie in the matrix."""

    kmers: Kmers
    tops: Int32s
    """Each k-mer's top row. The other arrays have an item for each child."""
    child_tops: Int32s
    sizes: Int32s
    sources: Int32s


class _Extensions(NamedTuple):
    """Working space for the left extensions c·w of one k-mer w."""

    tally: Int32s
    """For each c, the rows that end in it among those last counted."""
    first_rows: Int32s
    """The first of those rows, for each c that was met."""
    preceding: Int32s
    """Each c that has been met in any child of w."""
    degrees: Int32s
    """For each c, the children that c·w has so far. Its child i is at `[i, c]` below."""
    symbols: Int32s
    sizes: Int32s
    sources: Int32s


def walk_kmers(
    last: Bytes, marker_row: int, base: bytes, depth: int, arrange: Callable[[Kmers], Arrangement]
) -> Int32s:
    """Have the k-mers of each length up to `depth` arranged, the shortest first.

    The result is LF at the sources, and 0 at the other rows.
    """
    require_memory(4 * len(last), "following the contexts")
    last, lf = read_only(last), np.zeros(len(last), np.int32)
    level = _root(last, marker_row, base)
    _place_children(level, np.arange(len(level.sizes), dtype=np.int16), lf)
    for _ in range(depth):
        level = _longer(last, marker_row, lf, level)
        _place_children(level, arrange(level.kmers), lf)
    return lf


def complete_lf(last: Bytes, marker_row: int, lf: Int32s) -> Int32s:
    """LF at every row, in place of what `walk_kmers` gave."""
    _fill_between(read_only(last), marker_row, lf, np.zeros(256, np.int32))
    return lf


def _working_space() -> _Extensions:
    by_child = np.empty((3, _MOST_CHILDREN, 256), np.int32)
    return _Extensions(*np.zeros((4, _MOST_CHILDREN), np.int32), *by_child)


def _root(last: Bytes, marker_row: int, base: bytes) -> _Level:
    """The empty string, whose children are the marker and the text's symbols."""
    space = _working_space()
    rows = space.first_rows[: _count_column(last, marker_row, 0, len(last), space)]
    first_rows = dict(zip(last[rows].tolist(), rows.tolist(), strict=True))
    present = list(restrict_symbols(base, bytes(sorted(first_rows))))
    root = _with_room(0, len(present) + 1)
    root.kmers.starts[1], root.kmers.left_maximal[0] = len(present) + 1, True
    root.kmers.symbols[:] = MARKER, *present
    root.sizes[:] = 1, *space.tally[present]
    root.sources[:] = marker_row, *map(first_rows.__getitem__, present)
    return _trimmed(root, 1)


def _longer(last: Bytes, marker_row: int, lf: Int32s, level: _Level) -> _Level:
    room = min(len(last), 256 * len(level.sizes)) + 1
    require_memory(_MOST_BYTES_A_CHILD * room, "following the contexts")
    longer = _with_room(level.kmers.length + 1, room)
    return _trimmed(longer, _extend(last, marker_row, lf, level, longer, _working_space()))


def _with_room(length: int, children: int) -> _Level:
    """Pages that are never written take no memory."""
    most = children // 2 + 2
    counts, starts, tops = (np.zeros(most, np.int32) for _ in range(3))
    labels, left_maximal = np.zeros(most, np.uint64), np.zeros(most, np.bool_)
    kmers = Kmers(length, labels, counts, left_maximal, starts, np.empty(children, np.int16))
    return _Level(kmers, tops, *(np.empty(children, np.int32) for _ in range(3)))


def _trimmed(level: _Level, count: int) -> _Level:
    (length, labels, counts, left_maximal, starts, symbols), tops, *per_child = level
    children = starts[count]
    per_kmer = labels[:count], counts[:count], left_maximal[:count], starts[: count + 1]
    kmers = Kmers(length, *per_kmer, symbols[:children])
    return _Level(kmers, tops[:count], *(array[:children] for array in per_child))


@helper
def _count_rows(last: Bytes, marker_row: int, top: int, size: int, space: _Extensions) -> int:
    """Fill in `tally` and `first_rows` for some rows, and return how many symbols they end in."""
    column, tally, first_rows = pointer(last), pointer(space.tally), pointer(space.first_rows)
    found = 0
    for row in range(top, top + size):
        if row != marker_row:
            first_rows[found] = row  # kept only if the symbol is new
            found += tally[column[row]] == 0
            tally[column[row]] += 1
    return found


_count_column = lean_kernel(_count_rows)


@helper
def _find_extensions(
    last: Bytes, marker_row: int, level: _Level, kmer: int, space: _Extensions
) -> int:
    """List the children of every c·w, and return how many symbols c are in `preceding`."""
    tally, preceding = pointer(space.tally), pointer(space.preceding)
    degrees, first_rows, met = pointer(space.degrees), pointer(space.first_rows), 0
    for child in range(level.kmers.starts[kmer], level.kmers.starts[kmer + 1]):
        top, size = level.child_tops[child], level.sizes[child]
        if level.kmers.left_maximal[kmer]:
            found = _count_rows(last, marker_row, top, size, space)
        else:  # one row speaks for all
            found, first_rows[0], tally[last[top]] = 1, top, size
        for index in range(found):
            before = last[first_rows[index]]
            degree = degrees[before]
            preceding[met] = before  # kept only if the symbol is new
            met += degree == 0
            row_pointer(space.symbols, degree)[before] = level.kmers.symbols[child]
            row_pointer(space.sizes, degree)[before] = tally[before]
            row_pointer(space.sources, degree)[before] = first_rows[index]
            degrees[before], tally[before] = degree + 1, 0
    return met


@helper
def _keep_right_maximal(preceding: Int32s, met: int, degrees: Int32s) -> int:
    """Keep the symbols whose extension has several children, in byte order, and count them."""
    kept = 0
    for index in range(met):
        before, hole = preceding[index], kept
        if degrees[before] < 2:
            degrees[before] = 0
            continue
        while hole and preceding[hole - 1] > before:
            preceding[hole] = preceding[hole - 1]
            hole -= 1
        preceding[hole], kept = before, kept + 1
    return kept


@lean_kernel
def _extend(
    last: Bytes, marker_row: int, lf: Int32s, shorter: _Level, longer: _Level, space: _Extensions
) -> int:
    """Write the k-mers that are one symbol longer, and return how many there are."""
    preceding, degrees = pointer(space.preceding), pointer(space.degrees)
    kmers, count, children = longer.kmers, 0, 0
    for parent in range(len(shorter.tops)):
        met = _find_extensions(last, marker_row, shorter, parent, space)
        for index in range(_keep_right_maximal(preceding, met, degrees)):
            before, first_source, rows = preceding[index], len(last), 0
            for child in range(degrees[before]):
                kmers.symbols[children] = row_pointer(space.symbols, child)[before]
                longer.sizes[children] = size = row_pointer(space.sizes, child)[before]
                longer.sources[children] = source = row_pointer(space.sources, child)[before]
                first_source, rows, children = min(first_source, source), rows + size, children + 1
            degrees[before] = 0
            leading = np.uint64(before) << np.uint64(8 * shorter.kmers.length)
            kmers.labels[count] = leading | shorter.kmers.labels[parent]
            # c·w is, or has the same rows as, a child of its longest right-maximal prefix. That
            # child has been placed, and its source is the first row of w that ends in c.
            longer.tops[count], kmers.counts[count] = lf[first_source], rows
            count += 1
            kmers.starts[count] = children
    for kmer in range(count):
        top = row = longer.tops[kmer]
        stop = top + kmers.counts[kmer]
        while row < stop and last[row] == last[top] and row != marker_row:
            row += 1
        kmers.left_maximal[kmer] = row < stop
    return count


@lean_kernel
def _place_children(level: _Level, arrangement: Arrangement, lf: Int32s) -> None:
    starts = level.kmers.starts
    for kmer in range(len(level.tops)):
        row = level.tops[kmer]
        for place in range(starts[kmer], starts[kmer + 1]):
            child = starts[kmer] + arrangement[place]
            level.child_tops[child] = lf[level.sources[child]] = row
            row += level.sizes[child]


@lean_kernel
def _fill_between(last: Bytes, marker_row: int, sparse_lf: Int32s, next_rows: Int32s) -> None:
    column, lf, following = pointer(last), pointer(sparse_lf), pointer(next_rows)
    for row in range(len(last)):
        if row != marker_row:
            lf[row] = lf[row] if lf[row] else following[column[row]]
            following[column[row]] = lf[row] + 1
