"""Exact figures for any ordering of some texts, without sorting again."""

import threading
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Floats, Int32s, Int64s, chunks
from bwt_tui.base.choices import Objective
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.optimize.scoring.moves import LOOK_AHEAD, State
from bwt_tui.optimize.scoring.scans import slide_symbol
from bwt_tui.optimize.scoring.score import DEGREE, HEADER, NOWHERE, Space, list_nodes, score_orders
from bwt_tui.orderings.model import Ordering, move_symbol, restrict_symbols
from bwt_tui.orderings.notation import format_symbol
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.orderings.stats import Stats
from bwt_tui.repeat_tree.contexts import ContextTree, relabelled
from bwt_tui.repeat_tree.forest import Forest, entry_branch
from bwt_tui.repeat_tree.packing import CARRY, SYMBOLS
from bwt_tui.sources.trees import build_forest
from bwt_tui.text.model import Source

_NO_RECORDS = np.empty(0, np.int64)

# For estimating the work of a slide.
_VISITS_A_PLACE = 2
_WITH_ANCESTORS = 1.3
_NODES_SAMPLED = 1000


def as_symbols(order: bytes) -> Bytes:
    """A writable copy, since a read-only array would make numba compile a kernel twice."""
    return np.frombuffer(order, np.uint8).copy()


def every_place(order: bytes, source: int) -> Bytes:
    """A row for each place: the ordering with the symbol at `source` moved there."""
    moved = b"".join(move_symbol(order, source, place) for place in range(len(order)))
    return as_symbols(moved).reshape(len(order), -1)


class Scorer:
    """Threads may share it. Of the texts it reads only their lengths, alphabets and separators."""

    can_slide = True
    """Whether states and their slides have the same costs as `costs`."""
    visits_a_call = 1
    """What `costs` spends on an ordering beside its edges, in visits to edges."""

    def __init__(self, texts: Sequence[Source], forest: Forest | None = None) -> None:
        self.texts, self.alphabet = tuple(texts), common_alphabet(texts)
        self.forest = forest or build_forest(texts)
        self._length = sum(map(len, texts))
        self._lock = threading.RLock()
        self._lists: tuple[NDArray[np.uint32], Int64s] | None = None
        self._slid: State | None = None
        self._context_tree: ContextTree | None = None

    def score(self, order: Ordering) -> Stats:
        """The total over the texts."""
        order = order.restricted_to(self.alphabet)
        if order.contexts:
            sizes = [(own.runs, own.rle_bytes, own.table_bytes) for own in self.score_each(order)]
            return Stats(order.to_public(), self._length, *map(sum, zip(*sizes, strict=True)))
        return self.stats(order.symbols, int(self.costs(as_symbols(order.symbols)[None])[0]))

    def score_each(self, order: Ordering) -> list[Stats]:
        """Each text's own figures, with the ordering restricted to its bytes."""
        order, forest, figures = order.restricted_to(self.alphabet), self.forest, []
        symbols, tables = order.symbols, [0] * len(self.texts)
        if order.contexts:
            forest, symbols = relabelled(self.context_tree.forest, order), bytes(range(256))
            tables = self.context_tree.table_sizes(order)
        each = zip(self.texts, pairwise(forest.bounds), forest.splits, tables, strict=True)
        for text, (start, stop), splits, table in each:
            entries, own = forest.entries[start:stop], order.restricted_to(text.alphabet)
            (cost,) = _costs(forest, entries, as_symbols(symbols)[None]).tolist()
            figures.append(Stats(own.to_public(), len(text), *_size(cost, 1, splits), table))
        return figures

    @property
    def context_tree(self) -> ContextTree:
        """Made when first asked for. A forest that was built without contexts is built again."""
        with self._lock:
            if self._context_tree is None:
                forest = self.forest
                if forest.contexts is None:
                    forest = build_forest(self.texts, with_contexts=True)
                self._context_tree = ContextTree(self.texts, forest)
            return self._context_tree

    def slide(self, order: bytes, symbol: int) -> list[Stats]:
        """The figures with `symbol` moved to each place in turn."""
        order = restrict_symbols(order, self.alphabet)
        if symbol not in order:
            raise BwtError(f"{format_symbol(symbol)} is not in the ordering")
        source = order.index(symbol)
        costs = enumerate(self._slide_costs(order, source).tolist())
        return [self.stats(move_symbol(order, source, place), cost) for place, cost in costs]

    def costs(self, orders: Bytes) -> Int64s:
        """The packed cost of each row, which must be a permutation of the alphabet."""
        return _costs(self.forest, self.forest.entries, orders)

    def stats(self, order: bytes, cost: int) -> Stats:
        """The figures that a kernel's packed cost stands for."""
        return Stats(order, self._length, *_size(cost, len(self.texts), sum(self.forest.splits)))

    def cost(self, stats: Stats) -> int:
        """The inverse of `stats`."""
        return stats.runs - len(self.texts) + CARRY * self.carries(stats)

    def carries(self, stats: Stats) -> int:
        """The splits of long runs that depend on the ordering."""
        return stats.rle_bytes // 2 - stats.runs - sum(self.forest.splits)

    def values(self, costs: Int64s, objective: Objective) -> Int64s:
        """Packed costs as `rle_bytes`, or as `runs`."""
        runs = costs % CARRY + len(self.texts)
        if objective == "runs":
            return runs
        return 2 * (runs + costs // CARRY + sum(self.forest.splits))

    def slide_visits(self, state: State) -> Floats:
        """For each symbol of the alphabet, roughly how many edges a slide of it visits."""
        visits = np.full(len(self.alphabet), _VISITS_A_PLACE * len(self.alphabet), np.float64)
        for index, symbol in enumerate(self.alphabet):
            nodes = state.nodes[state.list_starts[symbol] : state.list_starts[symbol + 1] - 1]
            if len(nodes):
                degrees = state.records[nodes[:: 1 + len(nodes) // _NODES_SAMPLED]] & DEGREE
                visits[index] += _WITH_ANCESTORS * len(nodes) * (HEADER + degrees.mean())
        return visits

    @property
    def state_bytes(self) -> int:
        """The memory that one state takes, with the node lists that all of them share."""
        return 8 * self._record_words + 24 * self._most_events + 4 * len(self.forest.entries)

    def new_state(self, order: bytes) -> State:
        """The tree under an ordering, in the form that slides and moves work on."""
        if self._record_words >= NOWHERE:
            raise BwtError("the repeat tree is too large to search by moves; try sampling")
        require_memory(self.state_bytes, "searching the repeat tree")
        nodes, list_starts = self._node_lists()
        records, (cost, visits) = np.empty(self._record_words, np.int64), np.zeros((2, 1), np.int64)
        events, owners, inbox = np.empty((3, self._most_events), np.int64)
        owners[0] = NOWHERE
        tree = as_symbols(order), records, nodes, list_starts, cost, visits, as_symbols(order)
        state = State(*tree, events, owners, inbox, *np.zeros((6, SYMBOLS + 2), np.int64))
        self._fill(state)
        return state

    def load(self, state: State, order: bytes) -> None:
        """Give a state another ordering."""
        if state.order.tobytes() != order:
            state.order[:] = as_symbols(order)
            self._fill(state)

    def _fill(self, state: State) -> None:
        state.cost[:] = _costs(self.forest, self.forest.entries, state.order[None], state.records)

    def _slide_costs(self, order: bytes, source: int) -> Int64s:
        costs = np.empty(len(order), np.int64)
        with self._lock:
            self._slid = self._slid or self.new_state(order)
            self.load(self._slid, order)
            slide_symbol(self._slid, source, costs)
        return costs

    @property
    def _record_words(self) -> int:
        return len(self.forest.entries) + HEADER * self.forest.nodes

    @property
    def _most_events(self) -> int:
        """A waiting node has at most one event a place, and each comes from a word below it."""
        return min(self.forest.stack_height * (len(self.alphabet) + 1), self._record_words) + 3

    def _node_lists(self) -> tuple[NDArray[np.uint32], Int64s]:
        with self._lock:
            if self._lists is None:
                entries, sizes = self.forest.entries, np.ones(SYMBOLS, np.int64)
                for part in chunks(len(entries)):
                    sizes += np.bincount(entry_branch(entries[part]), minlength=SYMBOLS)
                starts = np.concatenate(([0], sizes.cumsum()))
                nodes = np.full(starts[-1] + LOOK_AHEAD, NOWHERE, np.uint32)
                list_nodes(entries, starts.copy(), nodes)
                self._lists = nodes, starts
            return self._lists


def _costs(forest: Forest, entries: Int32s, orders: Bytes, records: Int64s = _NO_RECORDS) -> Int64s:
    costs = np.empty(len(orders), np.int64)
    score_orders(entries, orders, Space.of(forest.stack_height), records, costs)
    return costs


def _size(cost: int, trees: int, splits: int) -> tuple[int, int]:
    """The runs, and `rle_bytes`."""
    carries, boundaries = divmod(cost, CARRY)
    return boundaries + trees, 2 * (boundaries + trees + carries + splits)
