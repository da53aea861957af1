"""Random de Bruijn sequences, each as its least rotation.

Joining is Lipták and Parmigiani's "A BWT-based algorithm for random de Bruijn sequence
construction". The uniform tree is from Wilson's "Generating random spanning trees more quickly than
the cover time".
"""

import math

import numpy as np

from bwt_tui.base.arrays import CHUNK, Bools, Bytes, Int32s
from bwt_tui.base.jit.compiling import kernel
from bwt_tui.matrix.inversion.follow_cycles import first_column, label_cycles, spell_cycles
from bwt_tui.textbook.debruijn.method import random_blocks, visit_edges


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
