"""The construction of one small de Bruijn sequence, step by step. Needs no numba."""

from dataclasses import dataclass

import numpy as np

from bwt_tui.matrix.inversion.cycles import Cycles, find_cycles
from bwt_tui.orderings.model import Ordering
from bwt_tui.textbook.debruijn.alphabet import check_alphabet
from bwt_tui.textbook.debruijn.method import random_blocks, seeded, unhappy_rows, visit_edges
from bwt_tui.textbook.debruijn.sizes import sequence_length

MAX_TRACE_SYMBOLS = 4096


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
