"""The repeat tree of an open index, which its panes and searches share for as long as it lives."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from bwt_tui.base.arrays import CHUNK, chunks
from bwt_tui.base.progress import current_report, start_long_work
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Runs
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.context_table.table import table_bytes
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.from_runs.sizes import likely_leaves, require_leaves
from bwt_tui.repeat_tree.from_runs.tree import RunTree, build_run_tree


@dataclass
class _Shelf:
    lock: threading.Lock = field(default_factory=threading.Lock)
    tree: RunTree | None = None


_shelves: WeakKeyDictionary[RunIndex, _Shelf] = WeakKeyDictionary()


def tree_of_index(index: RunIndex, with_contexts: bool = False) -> RunTree:
    """It is built once, or a second time if it is asked for `with_contexts` only later."""
    report, shelf = start_long_work(), _shelves.setdefault(index, _Shelf())
    with shelf.lock:
        if shelf.tree is None or (with_contexts and shelf.tree.forest.contexts is None):
            shelf.tree = None
            require_leaves(likely_leaves(index), index.name, with_contexts)
            shelf.tree = build_run_tree(
                _runs_without_contexts(index),
                index.order.symbols,
                index.name,
                separator=index.separator,
                with_contexts=with_contexts,
                report=report,
            )
        return shelf.tree


def rearranged(index: RunIndex, order: Ordering) -> RunMatrix:
    """The index's matrix under another ordering."""
    tree, table = tree_of_index(index, bool(order.contexts)), 0
    if tree.forest.contexts and order.contexts:
        led, (levels,) = order.led_by(index.separator), tree.forest.contexts.kmers
        table = table_bytes((kmers.rebased(led.symbols) for kmers in levels[: order.depth]), led)
    return RunMatrix.rearranged(index, order, _stoppable(tree.column(order), 1), table)


def _runs_without_contexts(index: RunIndex) -> Iterator[Runs]:
    """Under contexts LF does not keep a run's rows together, so that takes the text and a sort."""
    if not index.order.contexts:
        return _stoppable(index.column.runs(), 0)
    last = sort_rotations(index.whole(), index.order.base).last
    return (Runs.of(last.symbols(rows.start, rows.stop)) for rows in chunks(len(last), CHUNK))


def _stoppable(column: Iterator[Runs], share: float) -> Iterator[Runs]:
    """Reading a column takes next to none of the time, so the share done stays as it is."""
    for runs in column:
        current_report()(share)
        yield runs
