"""Choosing a column's `TextSamples`, in one walk through its text."""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, chunks
from bwt_tui.base.progress import Report
from bwt_tui.base.resources import available_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.column import Column
from bwt_tui.columns.move_table import MoveTable, table_bytes
from bwt_tui.columns.samples import (
    WIDEST_GAP_BITS,
    Numbers,
    SortedKeys,
    Stops,
    TextSamples,
    affordable_gap_bits,
    number_width,
)
from bwt_tui.columns.walking import NO_OUTPUT, STEP_BITS, Output, Stretches, Walks

# Samples take less than the blocks, and less than ropebwt3's, which have a byte for 32 rows.
_SHARE_OF_BLOCKS, _ROWS_A_BYTE, _LEAST_BYTES = 0.9, 34, 1 << 10
# Beside φ, the regular stops are seldom needed.
_REGULAR_SHARE_BESIDE_PHI = 1 / 8
# With shorter runs, too few rows lie in long segments.
_LEAST_MEAN_RUN = 16
_SHORTEST_SEGMENT_BITS = 3
_PHI_BYTES_A_RUN = 24
_KEY_BYTES = 2


def find_samples(runs: RunColumn, report: Report, memory: int | None = None) -> TextSamples:
    """`memory` is for tables that save time. None stands for half of what is available."""
    memory = available_memory() // 2 if memory is None else memory
    rows, markers, width = len(runs), runs.markers, number_width(len(runs))
    room = max(min(_SHARE_OF_BLOCKS * runs.stored_bytes, rows / _ROWS_A_BYTE), _LEAST_BYTES)
    output, column = NO_OUTPUT, runs.for_steps(rows, report, memory)
    runs.forget_table()
    if isinstance(table := column.backing, MoveTable) and _suits_phi(column, table, memory):
        at_tops, at_bottoms = (np.zeros(len(table.runs.tops) - 1, np.int64) for _ in range(2))
        output = Output(runs=table.runs, at_tops=at_tops, at_bottoms=at_bottoms)
    regular_room = room * (1 if output is NO_OUTPUT else _REGULAR_SHARE_BESIDE_PHI)
    widest = max(WIDEST_GAP_BITS, affordable_gap_bits(rows, runs.stored_bytes))
    stops = Stops.every(min(int(rows * width / regular_room).bit_length(), widest), rows, markers)

    far = [np.zeros((2, 0), np.int64)]

    def on_long_walk(at: Int64s, numbers: Int64s, passed: int) -> None:
        far.append(np.stack((at, numbers << STEP_BITS | passed)))

    stretches = Walks(column, runs.name, rows, report).cut(stops, output, on_long_walk)
    listed_rows, listed = np.hstack(far)
    _place(listed, stretches)
    segments = shifts = np.zeros(0, np.int64)
    if output is not NO_OUTPUT:
        tops, at_tops, at_bottoms = output.runs.tops.copy(), output.at_tops, output.at_bottoms
        del output, column, table
        for visits in (at_tops, at_bottoms):
            _place(visits, stretches)
        entries = (room - width * stops.regular) / (width + _KEY_BYTES)
        segments, shifts, near = _thinned_phi(rows, at_tops, at_bottoms, entries)
        listed_rows = np.append(listed_rows, tops[near + 1] - 1)
        listed = np.append(listed, at_bottoms[near])
    listed_rows, firsts = np.unique(listed_rows, return_index=True)
    positions = np.concatenate((stretches.record_starts, stretches.ends[markers:], listed[firsts]))
    return TextSamples(
        stops._replace(listed=SortedKeys.of(listed_rows, rows)),
        Numbers.of(positions, width),
        SortedKeys.of(segments, rows),
        Numbers.of(shifts, width),
    )


def _suits_phi(column: Column, table: MoveTable, memory: int) -> bool:
    """Under contexts, LF parts the rows of a run. A run's number must fit beside a position."""
    runs = len(table.runs.tops)
    return (
        column.rows >= _LEAST_MEAN_RUN * runs
        and len(column.jumps.starts) == 1
        and table_bytes(runs) + _PHI_BYTES_A_RUN * runs <= memory
        and column.rows.bit_length() + runs.bit_length() < 64
    )


def _place(visits: Int64s, stretches: Stretches) -> None:
    """Turn walkers and their steps into text positions."""
    for part in chunks(len(visits)):
        walkers, steps = visits[part] >> STEP_BITS, visits[part] & ((1 << STEP_BITS) - 1)
        visits[part] = stretches.ends[walkers] - steps


def _thinned_phi(
    rows: int, at_tops: Int64s, at_bottoms: Int64s, most_entries: float
) -> tuple[Int64s, Int64s, Int32s]:
    """The starts and shifts of the longer segments, and the runs whose last rows must be stops.

    Segments start at the positions of the runs' first rows, and their images at those of the last.
    """
    starts, start_runs = _in_text_order(at_tops)
    images, image_runs = _in_text_order(at_bottoms.copy())
    length_bits = _bits_between(np.subtract, starts, rows)
    image_length_bits = _bits_between(np.subtract, images, rows)
    differing_bits = np.roll(_bits_between(np.bitwise_xor, images, 1 << 62), 1)
    for bits in range(_SHORTEST_SEGMENT_BITS, rows.bit_length() + _SHORTEST_SEGMENT_BITS + 1):
        is_kept = length_bits > bits
        is_kept[1:-1] |= is_kept[:-2] & is_kept[2:]  # alone, it takes an entry either way
        is_entry = is_kept | np.append(True, is_kept[:-1])
        # Of the short images that start between two multiples of 2 ** bits, the first serves all.
        is_stop = (image_length_bits <= bits) & (differing_bits > bits)
        if np.count_nonzero(is_entry) + np.count_nonzero(is_stop) <= most_entries:
            break
    shifts = (at_bottoms[start_runs[is_entry] - 1] - starts[is_entry]) % rows
    return starts[is_entry], shifts * is_kept[is_entry], image_runs[is_stop]


def _in_text_order(positions: Int64s) -> tuple[Int64s, Int32s]:
    """Sort the runs' positions in place, and give their runs. This is quicker than `argsort`."""
    run_bits, runs = len(positions).bit_length(), np.empty(len(positions), np.int32)
    for part in chunks(len(positions)):
        positions[part] = positions[part] << run_bits | np.arange(part.start, part.stop)
    positions.sort()
    for part in chunks(len(positions)):
        runs[part] = positions[part] & ((1 << run_bits) - 1)
    positions >>= run_bits
    return positions, runs


def _bits_between(operation: np.ufunc, values: Int64s, after_last: int) -> Bytes:
    """The bits in the operation's result, on each value's successor and the value."""
    bits = np.empty(len(values), np.uint8)
    for part in chunks(len(values)):
        following = np.append(values[part.start + 1 : part.stop + 1], after_last)
        bits[part] = np.frexp(operation(following[: part.stop - part.start], values[part]))[1]
    return bits
