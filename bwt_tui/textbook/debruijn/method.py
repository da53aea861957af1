"""Drawing sequences from a seed, and Lipták and Parmigiani's method step by step."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.inversion.cycles import Cycles, find_cycles
from bwt_tui.orderings.model import Ordering
from bwt_tui.textbook.debruijn.parameters import check_alphabet, sequence_length

# Up to this alphabet size, a block is drawn from a table of all permutations.
_LARGEST_TABLE = 7
# A longer column is probed this often before it is scanned, which joins all its large cycles.
_PROBES = 8192

MAX_TRACE_SYMBOLS = 4096


def seeded(seed: int | None) -> "np.random.Generator":
    """With no seed, the system's entropy."""
    if seed is not None and seed < 0:
        raise BwtError(f"the seed must not be negative: {seed}")
    return np.random.default_rng(seed)


def random_blocks(length: int, sigma: int, rng: "np.random.Generator") -> Bytes:
    """A column of blocks, each a uniformly random permutation of the alphabet."""
    blocks = np.empty((length // sigma, sigma), np.uint8)
    for part in chunks(len(blocks)):
        if sigma <= _LARGEST_TABLE:
            table = _all_blocks(sigma)
            drawn = rng.integers(len(table), size=part.stop - part.start, dtype=np.uint16)
            table.take(drawn, axis=0, mode="clip", out=blocks[part])
        else:
            blocks[part] = np.arange(sigma)
            rng.permuted(blocks[part], axis=1, out=blocks[part])
    return blocks.ravel()


def unhappy_rows(labels: Int32s, sigma: int, sets: Int32s | None = None) -> Int64s:
    """The rows whose next row is in the same block but another cycle, or another set of cycles."""
    found = []
    for part in chunks(len(labels) - 1):
        window = labels[part.start : part.stop + 1]
        if sets is not None:
            window = sets.take(window, mode="clip")
        rows = part.start + np.flatnonzero(window[:-1] != window[1:])
        found.append(rows[rows % sigma != sigma - 1])
    return np.concatenate(found) if found else np.empty(0, np.int64)


def visit_edges(
    labels: Int32s, cycles: int, sigma: int, rng: "np.random.Generator"
) -> Iterator[tuple[int, bool]]:
    """Edges of the cycle graph in random order, until one cycle is left.

    An edge is a row and the next. It comes with whether to exchange the two, which is so when
    that joins two cycles that are still apart.
    """
    parents = list(range(cycles))

    def find(cycle: int) -> int:
        while parents[cycle] != cycle:
            parents[cycle] = parents[parents[cycle]]
            cycle = parents[cycle]
        return cycle

    def batches() -> Iterator[Int64s]:
        # Meeting an edge again changes nothing, so draws with replacement are a random order too.
        if len(labels) > _PROBES:
            rows = rng.integers(len(labels), size=_PROBES)
            rows = rows[rows % sigma != sigma - 1]
            yield rows[labels[rows] != labels[rows + 1]]
        sets = np.array([find(cycle) for cycle in range(len(parents))], np.int32)
        yield rng.permutation(unhappy_rows(labels, sigma, sets))

    if cycles == 1:
        return
    for batch in batches():
        for row in map(int, batch):
            own, other = find(labels.item(row)), find(labels.item(row + 1))
            parents[own] = other
            yield row, own != other
            cycles -= own != other
            if cycles == 1:
                return


@cache
def _all_blocks(sigma: int) -> Bytes:
    return np.array(list(permutations(range(sigma))), np.uint8)


@dataclass(frozen=True)
class Edge:
    """Two neighbouring rows of one block that began in different cycles."""

    row: int
    """The upper of the two rows."""
    block: int
    cycles: tuple[int, int]
    """The cycles of the two rows, as numbered at the start."""


@dataclass(frozen=True)
class Step:
    """One visit to an edge: its rows are exchanged, unless their cycles are already one."""

    edge: Edge
    exchanged: bool
    after: Cycles
    """The last column and its cycles once the step is done."""


@dataclass(frozen=True)
class Trace:
    """All that happens on the way from random blocks to a sequence."""

    start: Cycles
    """The random blocks, as `start.last`, and their cycles."""
    edges: tuple[Edge, ...]
    """The cycle graph."""
    steps: tuple[Step, ...]
    """The edges visited; those left when one cycle remains are not."""
    sequence: bytes

    @property
    def unhappy_blocks(self) -> list[int]:
        return sorted({edge.block for edge in self.edges})


def trace_construction(k: int, alphabet: bytes, seed: int | None) -> Trace:
    """The steps to the sequence that the generator draws first from this seed."""
    sigma, rng = check_alphabet(alphabet), seeded(seed)
    ranks = random_blocks(sequence_length(k, sigma, MAX_TRACE_SYMBOLS), sigma, rng)
    return trace_column(np.frombuffer(alphabet, np.uint8)[ranks].tobytes(), alphabet, rng)


def trace_column(blocks: bytes, alphabet: bytes, rng: "np.random.Generator") -> Trace:
    """The steps from a given column of blocks."""
    sigma = len(alphabet)
    state = start = find_cycles(np.array(list(blocks), np.int16), Ordering(alphabet))
    edges = {
        row: Edge(row, row // sigma, (start.labels.item(row), start.labels.item(row + 1)))
        for row in unhappy_rows(start.labels, sigma).tolist()
    }
    steps = []
    for row, joins in visit_edges(start.labels, len(start), sigma, rng):
        if joins:
            state = state.exchange(row)
        steps.append(Step(edges[row], joins, state))
    return Trace(start, tuple(edges.values()), tuple(steps), bytes(state.spell(0).tolist()))
