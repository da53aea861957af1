"""Texts with their sorted matrices, and the indexes made from those."""

import numpy as np
from hypothesis import strategies as st

from bwt_tui.columns import move_table, rank_table
from bwt_tui.columns.blocks.packing import pack
from bwt_tui.columns.runs import Contents, Runs, joined
from bwt_tui.columns.samples import RowSamples, Stops, record_bits_for
from bwt_tui.columns.wavelet import Wavelet
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import Records, Text
from tests import strategies
from tests.debugging_modes import IS_DEBUGGING, small_if_plain
from tests.matrix.record_orders.naive import collections
from tests.naive_contexts import ordered_texts


def collection(records):
    names = [f"r{number}" for number in range(len(records))]
    return Text(b"\n".join(records), records=Records(names, np.array(list(map(len, records)))))


marker_matrices = st.one_of(
    strategies.with_order().map(lambda case: build_matrix(Text(case[0]), Ordering(case[1]))),
    ordered_texts().map(lambda case: build_matrix(*case)),
)
multi_matrices = collections().map(
    lambda case: build_matrix(collection(case[0]), Ordering(case[1]), "multi")
)
matrices = st.one_of(marker_matrices, multi_matrices)


def short_if_plain(source):
    """For properties whose work grows faster than the rows."""
    return small_if_plain(source, source.filter(lambda matrix: len(matrix) <= 40))


def column_of(matrix):
    return matrix.last.symbols(0, len(matrix))


def contents_of(matrix):
    return Contents(matrix.order, matrix.variant, matrix.text.records)


def packed(matrix):
    return pack([Runs.of(column_of(matrix))], contents_of(matrix).column_order)


BACKINGS = ["wavelet", "rank table", "blocks", "move table"]
# The debugging modes check each backing's steps, so a query's own kernel needs to run on just one.
QUERY_BACKINGS = ["rank table"] if IS_DEBUGGING else BACKINGS


def on_backing(runs, name):
    """The column of a `RunColumn`, on any backing."""
    batches = [(runs.code_of[symbols], lengths) for symbols, lengths in runs.runs()]
    codes, count = np.concatenate([np.repeat(*each) for each in batches]), len(runs.symbol_of)
    moves = runs.markers + sum(np.count_nonzero(own) for own, _ in batches)
    backing = {
        "wavelet": lambda: Wavelet.of(codes, count)[0],
        "rank table": lambda: rank_table.build_table(codes.__getitem__, len(codes), count),
        "blocks": lambda: runs.blocks,
        "move table": lambda: move_table.build_table(runs.on_blocks, batches, int(moves)),
    }[name]()
    return runs.on_blocks._replace(backing=backing)


def row_samples(matrix, gap_bits):
    stops, bits = (
        Stops.every(gap_bits, len(matrix), matrix.markers, is_plain=True),
        record_bits_for(matrix.markers),
    )
    rows = [
        *np.flatnonzero(matrix.last.symbols(0, len(matrix)) == MARKER),
        *stops.rows()[matrix.markers :],
    ]
    records = matrix.circles.starts.searchsorted(matrix.positions[rows], "right") - 1
    return RowSamples(
        stops, bits, matrix.positions[rows] - matrix.circles.starts[records] << bits | records
    )


def write(matrix, path):
    write_index(path, [Runs.of(column_of(matrix))], contents_of(matrix))
    return path


def index_of(matrix, folder, name="text.bwtx"):
    return open_index(write(matrix, folder / name))


def listed(column):
    """Maximal runs, as pairs."""
    return [run for runs in joined(column) for run in zip(*map(list, runs), strict=True)]


def genomes(count=6, length=3000, seed=0):
    """Related sequences, long enough for many blocks and for samples."""
    chance = np.random.default_rng(seed)
    made = [chance.choice(list(b"ACGT"), length).astype(np.uint8)]
    for _ in range(count - 1):
        made.append(made[chance.integers(len(made))][chance.integers(9) :].copy())
        made[-1][chance.integers(length - 99, size=9)] = chance.choice(list(b"ACGTN"), 9)
    return [each.tobytes() for each in made]
