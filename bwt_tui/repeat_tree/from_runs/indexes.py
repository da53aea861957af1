"""The repeat tree of an open index, which its panes and searches share for as long as it lives."""

import math
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from bwt_tui.base.arrays import CHUNK, chunks
from bwt_tui.base.choices import is_multi
from bwt_tui.base.progress import current_report, start_long_work
from bwt_tui.base.resources import MAX_TEXT_BYTES, available_memory
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Runs
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import CONTEXT_BYTES, sort_rotations
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.context_table.table import table_bytes
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.from_runs.sizes import likely_leaves, require_leaves
from bwt_tui.repeat_tree.from_runs.tree import RunTree, TooManyLeaves, build_run_tree

# A leaf takes as much memory as about so many symbols do in a sort of the text.
_SYMBOLS_A_LEAF = 12
# Runs alone make fewer leaves than this for each byte that they are stored in.
_LEAVES_A_STORED_BYTE = 4
_FEW_LEAVES = 1 << 19


@dataclass
class _Cached:
    lock: threading.Lock = field(default_factory=threading.Lock)
    tree: RunTree | None = None
    is_costlier_than_text: bool = False


_cache: WeakKeyDictionary[RunIndex, _Cached] = WeakKeyDictionary()


def tree_of_index(
    index: RunIndex, with_contexts: bool = False, most_leaves: float = math.inf
) -> RunTree:
    """It is built once, or a second time if it is asked for `with_contexts` only later."""
    report, cached = start_long_work(), _cache.setdefault(index, _Cached())
    with cached.lock:
        if cached.tree is None or (with_contexts and cached.tree.forest.contexts is None):
            cached.tree = None
            require_leaves(likely_leaves(index), index.name, with_contexts)
            cached.tree = build_run_tree(
                _runs_without_contexts(index),
                index.order.symbols,
                index.name,
                separator=index.separator,
                with_contexts=with_contexts,
                most_leaves=most_leaves,
                report=report,
            )
        return cached.tree


def tree_if_it_pays(index: RunIndex, with_contexts: bool = False) -> RunTree | None:
    """None where sorting the text costs less, as with the long gaps of N in an assembly."""
    cached = _cache.setdefault(index, _Cached())
    text_fits = len(index) <= min(MAX_TEXT_BYTES, available_memory() // CONTEXT_BYTES)
    text_fits &= not index.has_newlines_in_records
    if not (text_fits and cached.is_costlier_than_text):
        with suppress(TooManyLeaves):
            most_leaves = leaves_worth_building(index) if text_fits else math.inf
            return tree_of_index(index, with_contexts, most_leaves)
    cached.is_costlier_than_text = True
    return None


def leaves_worth_building(index: RunIndex) -> int:
    of_runs = _LEAVES_A_STORED_BYTE * index.column.blocks.words.nbytes
    return max(_FEW_LEAVES, of_runs, len(index) // _SYMBOLS_A_LEAF)


def rearranged(index: RunIndex, order: Ordering) -> RunMatrix:
    """The index's matrix under another ordering."""
    if (tree := tree_if_it_pays(index, bool(order.contexts))) is None:
        matrix = build_matrix(
            index.whole(), order, "multi" if is_multi(index.variant) else "marker"
        )
        return RunMatrix.rearranged(index, order, runs_of(matrix), matrix.stats.table_bytes)
    table = 0
    if tree.forest.contexts and order.contexts:
        led, (levels,) = order.led_by(index.separator), tree.forest.contexts.kmers
        table = table_bytes((kmers.rebased(led.symbols) for kmers in levels[: order.depth]), led)
    return RunMatrix.rearranged(index, order, _stoppable(tree.column(order), 1), table)


def runs_of(matrix: Matrix) -> Iterator[Runs]:
    last = matrix.last
    return (Runs.of(last.symbols(rows.start, rows.stop)) for rows in chunks(len(last), CHUNK))


def _runs_without_contexts(index: RunIndex) -> Iterator[Runs]:
    """Under contexts LF does not keep a run's rows together, so that takes the text and a sort."""
    if not index.order.contexts:
        return _stoppable(index.column.runs(), 0)
    return runs_of(sort_rotations(index.whole(), index.order.base))


def _stoppable(column: Iterator[Runs], share: float) -> Iterator[Runs]:
    """Reading a column takes next to none of the time, so the share done stays as it is."""
    for runs in column:
        current_report()(share)
        yield runs
