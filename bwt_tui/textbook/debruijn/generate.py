"""Random de Bruijn sequences, each as its least rotation; checking one, and its discrepancy.

Joining is Lipták and Parmigiani's "A BWT-based algorithm for random de Bruijn sequence
construction". The uniform tree is from Wilson's "Generating random spanning trees more quickly than
the cover time".
"""

import math

import numpy as np

from bwt_tui.base.arrays import CHUNK, Bools, Bytes, Int32s, Int64s, chunks, count_bytes
from bwt_tui.base.jit.compiling import kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.inversion.follow_cycles import first_column, label_cycles, spell_cycles
from bwt_tui.textbook.debruijn.method import random_blocks, visit_edges
from bwt_tui.textbook.debruijn.parameters import check_shape


def draw_by_joining(length: int, sigma: int, rng: np.random.Generator) -> Bytes:
    """Draw a last column of blocks, join its cycles and invert it. Not uniform."""
    column = random_blocks(length, sigma, rng)
    table = np.empty(length, np.int32)
    _fill_successors(column, sigma, table)
    cycles = label_cycles(table)
    for row, joins in visit_edges(table, cycles, sigma, rng):
        if joins:
            column[row], column[row + 1] = column[row + 1], column[row]
    _fill_successors(column, sigma, table)
    del column
    first = first_column(bytes(range(sigma)), np.full(sigma, length // sigma))
    spelled = spell_cycles(table, first, most_cycles=1)
    assert spelled is not None
    return spelled[:-1]


def draw_uniformly(length: int, sigma: int, rng: np.random.Generator) -> Bytes:
    """An Euler tour of the de Bruijn graph, whose last exits form a uniform spanning in-tree."""
    vertices = length // sigma
    last_exit, in_tree = np.zeros(vertices, np.uint8), np.zeros(vertices, np.bool_)
    in_tree[0] = True
    start = vertex = 0
    while start < vertices:
        draws = rng.integers(sigma, size=min(4 * length, CHUNK), dtype=np.uint8)
        start, vertex = _grow_tree(draws, sigma, last_exit, in_tree, start, vertex)
    # A vertex counts its visits beside its exits, so that a step waits for memory only once.
    exits = np.zeros((vertices, sigma + 1), np.uint8)
    exits[:, :sigma] = random_blocks(length, sigma, rng).reshape(vertices, sigma)
    sequence = np.zeros(length, np.uint8)
    # The tour would end with the root's own k − 1 zeros; the least rotation begins with them.
    root_length = round(math.log(vertices, sigma)) if vertices > 1 else 0
    _tour(exits, last_exit, sequence[root_length:])
    return sequence


@kernel
def _fill_successors(column: Bytes, sigma: int, successor: Int32s) -> None:
    """Every block has each symbol once, so a symbol's rank is its block's number, with no count."""
    blocks = len(column) // sigma
    for block in range(blocks):
        for row in range(block * sigma, block * sigma + sigma):
            successor[int(column[row]) * blocks + block] = row


@kernel
def _grow_tree(
    draws: Bytes, sigma: int, last_exit: Bytes, in_tree: Bools, start: int, vertex: int
) -> tuple[int, int]:
    """Wilson's algorithm, until the draws run out. Overwriting an exit erases a walk's loop."""
    vertices = len(in_tree)
    for symbol in draws:
        while in_tree[vertex]:
            vertex = start
            while not in_tree[vertex]:
                in_tree[vertex] = True
                vertex = (vertex * sigma + int(last_exit[vertex])) % vertices
            start = vertex = start + 1
            if start == vertices:
                return start, vertex
        last_exit[vertex] = symbol
        vertex = (vertex * sigma + int(symbol)) % vertices
    return start, vertex


@kernel
def _tour(exits: Bytes, last_exit: Bytes, sequence: Bytes) -> None:
    """Leave each vertex by its exits in order. The root has no last exit, and loops first."""
    vertices, sigma = len(exits), exits.shape[1] - 1
    for vertex in range(vertices):
        wanted, goal = last_exit[vertex], sigma - 1 if vertex else 0
        for place in range(sigma):
            if exits[vertex, place] == wanted:
                exits[vertex, place], exits[vertex, goal] = exits[vertex, goal], wanted
                break
    vertex = 0
    for position in range(len(sequence)):
        visits = int(exits[vertex, sigma])
        symbol = sequence[position] = int(exits[vertex, visits])
        exits[vertex, sigma] = (visits + 1) % 256  # a 256th visit is the last
        vertex = (vertex * sigma + symbol) % vertices


def implied_order(length: int, sigma: int) -> int:
    """The greatest k for which σ^k is within the length, but at least 1."""
    k = 1
    while sigma > 1 and sigma ** (k + 1) <= length:
        k += 1
    return k


def find_fault(sequence: Bytes, k: int, sigma: int) -> str | None:
    """Why the circular sequence is not de Bruijn of order k; None if it is."""
    check_shape(k, sigma)
    length = len(sequence)
    if sigma == 1:  # every order has the same one sequence
        k = 1
    expected = sigma ** min(k, 64)
    if length != expected:
        unrolled = length == expected + k - 1
        advice = f" (give the circle, without the last {k - 1})" if unrolled else ""
        return f"it has {length:,} symbols, not {sigma}^{k}{advice}"
    require_memory(length, "checking the sequence")
    position = _first_repeat(sequence, k, sigma, np.zeros(length, np.bool_))
    return None if position < 0 else f"the {k}-mer at position {position:,} occurs earlier too"


def measure_discrepancy(sequence: Bytes, sigma: int) -> int:
    """The largest difference between two symbols' counts in any circular substring."""
    lead, best = np.zeros((2, sigma, sigma), np.int64)
    for part in chunks(len(sequence)):
        _track_leads(sequence[part], lead, best)
    counts = count_bytes(sequence)[:sigma]
    # A substring that wraps round is the whole less one that does not.
    return int(np.maximum(best, np.subtract.outer(counts, counts) + best.T).max())


@kernel
def _first_repeat(sequence: Bytes, k: int, sigma: int, seen: Bools) -> int:
    length, word = len(sequence), 0
    for position in range(k):
        word = word * sigma + int(sequence[position])
    for position in range(length):
        if seen[word]:
            return position
        seen[word] = True
        entering = position + k - length * (position + k >= length)
        word = word * sigma - int(sequence[position]) * length + int(sequence[entering])
    return -1


@kernel
def _track_leads(sequence: Bytes, lead: Int64s, best: Int64s) -> None:
    """Kadane's method for each pair: `lead[a, b]` is a's largest lead over b in any suffix."""
    for symbol in sequence:
        for other in range(len(lead)):
            if other != symbol:
                lead[symbol, other] += 1
                best[symbol, other] = max(best[symbol, other], lead[symbol, other])
                lead[other, symbol] = max(lead[other, symbol] - 1, 0)
