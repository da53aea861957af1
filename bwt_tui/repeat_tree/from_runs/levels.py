"""Building the table of `moves`, level by level, which also proves that a column is a transform.

A column is one exactly if LF leads from the markers' rows through all the others. Every level keeps
those rows, and the last keeps no others. So it is enough that each level's rows, on their way back
to that level, pass through all the rows of the one below.
"""

from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Int32s, Int64s, Structs
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.progress import Report
from bwt_tui.columns.runs import Runs
from bwt_tui.orderings.model import MARKER, rank_table
from bwt_tui.repeat_tree.from_runs.moves import NO_PIECE, PIECE, fetch, piece_at
from bwt_tui.repeat_tree.from_runs.sizes import require_leaves
from bwt_tui.repeat_tree.from_runs.work_queue import MOVES_A_STEP, Tally, drain, extend

_SHARE_KEPT = 1 / 8
# A random choice of pieces may leave some rows a very long way back. Past this many moves for each
# piece, we choose again.
_PATIENCE = 64
# This many bands take turns, so that their waits for memory overlap.
_LANES = 16

# Rows that have so far moved as one.
_BAND = np.dtype(
    [
        ("origin", np.int64),  # its top row at the start, as the new level numbers it
        ("top", np.int64),
        ("rows", np.int64),
        ("source", np.int32),  # the piece that it started in
        ("piece", np.int32),  # the one that holds its top row, or one before
        ("symbol", np.int16),
    ],
    align=True,
)


class MoveTable(NamedTuple):
    pieces: Structs
    """The runs, then the other levels, then an end."""
    by_symbol: Int32s
    """The runs, in the order of the rows that LF takes them to."""
    sections: Int64s
    """Where each symbol's runs start in that order, and where the last one's end."""


def build_table(runs: Runs, order: bytes, name: str, report: Report) -> MoveTable:
    """`runs` are maximal, but for a cut after the markers' rows."""
    markers = int(runs.lengths[runs.symbols == MARKER].sum())
    if not markers:
        raise _refusal(name)
    table = _lowest_level(runs, order)
    pieces, level = table.pieces, range(len(runs.symbols))
    for height in count():
        if pieces[level.stop].top - pieces[level.start].top == markers:
            break
        inducer = _Inducer(pieces[: level.stop + 1], level.start, markers, name)
        above = inducer.level_above(partial(_report_level, report, height))
        level = range(level.stop, level.stop + len(above) - 1)
        if level.stop >= len(pieces):
            require_leaves(level.stop // 2, name, False)  # two pieces take as much as a leaf
            pieces = _with_room(pieces[: level.start], 2 * level.stop)
        pieces[level.start : level.stop + 1] = above
    return table._replace(pieces=pieces[: level.stop + 1])


def most_repetitions(table: MoveTable) -> int:
    """How many times over some string is known to stand in a row. The tree has as many nodes."""
    pieces, rows = table.pieces[:-1], np.diff(table.pieces.top)
    shifts = np.abs(pieces.shift)
    overlapping = (shifts < rows) & (pieces.symbol != MARKER)
    return int((rows[overlapping] // shifts[overlapping]).max(initial=0))


def _report_level(report: Report, height: int, share: float) -> None:
    """Each level takes about half as long as the one below."""
    report(1 - 2 ** -(height + share))


def _refusal(name: str) -> BwtError:
    return BwtError(f"{name} is not the transform of any text: some rows lead to no marker")


def _with_room(pieces: Structs, room: int) -> Structs:
    """Pages that are never written take no memory."""
    larger = np.recarray(room, PIECE)
    larger[: len(pieces)] = pieces
    return larger


def _lowest_level(runs: Runs, order: bytes) -> MoveTable:
    ranks = np.append(rank_table(order), MARKER).astype(np.int16)[runs.symbols]
    by_symbol = ranks.argsort(kind="stable").astype(np.int32)
    sizes = np.bincount(ranks - MARKER)
    pieces = np.recarray(2 * len(ranks) + 1, PIECE)
    _list_runs(runs, by_symbol, pieces[: len(ranks) + 1])
    return MoveTable(pieces, by_symbol, _tops(sizes[sizes > 0]))


@lean_kernel
def _list_runs(runs: Runs, by_symbol: Int32s, pieces: Structs) -> None:
    pieces[0].top = target = landing = 0
    for run in range(len(by_symbol)):
        piece = pieces[run]
        piece.symbol, piece.above, piece.below = runs.symbols[run], NO_PIECE, NO_PIECE
        pieces[run + 1].top = piece.top + runs.lengths[run]
    for run in by_symbol:
        landing = piece_at(pieces, target, landing)
        pieces[run].shift, pieces[run].landing = target - pieces[run].top, landing
        target += runs.lengths[run]


def _tops(lengths: Int64s) -> Int64s:
    tops = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=tops[1:])
    return tops


class _Inducer:
    """Makes a level from the highest so far, which starts at the piece `first`."""

    def __init__(self, pieces: Structs, first: int, markers: int, name: str) -> None:
        self._pieces, self._first, self._name = pieces, first, name
        self._level = pieces[first:-1]
        self._end = int(pieces[-1].top)
        self._rows = self._end - int(pieces[first].top)
        self._holds_markers: Bools = self._level.top < pieces[first].top + markers
        self._random = np.random.default_rng(first)

    def level_above(self, report: Report) -> Structs:
        """Its pieces and their end."""
        share, patience = _SHARE_KEPT, _PATIENCE
        while True:
            is_kept = self._random.random(len(self._level), np.float32) < share
            kept = self._first + np.flatnonzero(is_kept | self._holds_markers)
            tops = self._end + _tops(self._pieces.top[kept + 1] - self._pieces.top[kept])
            # Until the level is made, this numbers the kept pieces.
            self._level.above, self._pieces.above[kept] = NO_PIECE, np.arange(len(kept))
            bands = self._follow(kept, tops, patience * len(self._level), report)
            if bands is not None:
                return self._as_level(bands, kept, tops)
            share, patience = 1 / 2, 2 * patience

    def _follow(self, kept: Int64s, tops: Int64s, moves: int, report: Report) -> Structs | None:
        """The kept rows, once each is in a kept piece again; or None if that takes more moves."""
        sources, bands = self._pieces[kept], np.recarray(len(kept), _BAND)
        bands.origin, bands.rows, bands.source = tops[:-1], np.diff(tops), kept
        bands.top, bands.piece = sources.top + sources.shift, sources.landing
        bands.symbol = sources.symbol
        returned, passed = np.recarray(0, _BAND), int(tops[-1] - tops[0])
        step = partial(_move_bands, self._pieces, min(moves, MOVES_A_STEP))
        for found, tally in drain(step, bands, _BAND):
            extend(returned, found)
            moves, passed = moves - tally.moves, passed + tally.progress
            report(passed / self._rows)
            if moves < 0:
                return None
        if passed < self._rows:
            raise _refusal(self._name)
        return returned

    def _as_level(self, bands: Structs, kept: Int64s, tops: Int64s) -> Structs:
        pieces, first = self._pieces, len(self._pieces) - 1
        bands = bands.take(bands.origin.argsort())
        origins = bands.origin.copy()
        landed_in = pieces.take(bands.piece)
        targets = bands.top - landed_in.top + tops[landed_in.above]
        pieces.above[kept] = first + origins.searchsorted(tops[:-1])
        above: Structs = np.recarray(len(bands) + 1, PIECE)
        level, above[-1].top = above[:-1], tops[-1]
        level.top, level.shift, level.symbol = origins, targets - origins, bands.symbol
        level.landing = pieces.above[bands.piece]
        level.above, level.below = NO_PIECE, bands.source
        return above


@lean_kernel
def _move_bands(
    pieces: Structs, most_moves: int, queue: Structs, written: int, found: Structs
) -> Tally:
    """Move each band until it is in a kept piece, cutting it wherever it lies across two."""
    read = moves = passed = 0
    while read < written < len(queue) and moves < most_moves:
        lane = read + moves % _LANES if read + _LANES <= written else read
        band = queue[lane]
        band.piece = piece_at(pieces, band.top, int(band.piece))
        piece, stop = pieces[band.piece], pieces[band.piece + 1].top
        if band.top + band.rows > stop:
            queue[written] = band
            rest, band.rows = queue[written], stop - band.top
            rest.origin, rest.top, rest.rows = band.origin + band.rows, stop, rest.rows - band.rows
            written += 1
        if piece.above != NO_PIECE:
            found[read] = band
            queue[lane] = queue[read]
            read += 1
        else:
            # A piece that overlaps its own image can move the band many times over.
            slack = stop - band.top - band.rows if piece.shift > 0 else band.top - piece.top
            turns = 1 + (slack // abs(piece.shift) if slack >= abs(piece.shift) else 0)
            band.top += turns * piece.shift
            band.piece, band.symbol = piece.landing, piece.symbol
            passed += turns * band.rows
            fetch(pieces, int(band.piece))
        moves += 1
    return Tally(read, written, read, moves, passed)
