"""The repeat tree of a column that is known only by its runs.

`levels` makes a table that moves intervals of rows far along LF, `walk` finds the maximal repeats
with it, and `link` joins those into the tree. None of them takes a step for each row.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import Int32s, Structs
from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.errors import TooLarge
from bwt_tui.base.progress import Report, unreported
from bwt_tui.base.resources import return_freed_memory
from bwt_tui.columns.runs import Runs, joined
from bwt_tui.orderings.context_table.kmers import Kmers
from bwt_tui.orderings.model import MARKER, Ordering, rank_table
from bwt_tui.orderings.stats import LONGEST_RUN
from bwt_tui.repeat_tree.contexts import backwards, relabelled
from bwt_tui.repeat_tree.forest import DEEP, Forest, NodeContexts
from bwt_tui.repeat_tree.from_runs.levels import MoveTable, build_table, most_repetitions
from bwt_tui.repeat_tree.from_runs.link import link_gaps
from bwt_tui.repeat_tree.from_runs.reorder import read_leaves
from bwt_tui.repeat_tree.from_runs.sizes import require_leaves
from bwt_tui.repeat_tree.from_runs.walk import GAP, find_gaps
from bwt_tui.repeat_tree.from_runs.work_queue import extend

# The table's coder tells apart only counts far below this.
_MOST_COUNTED = 1 << 30

# How much of the time has passed when the table stands, and when the walk ends.
_TABLE_DONE, _WALK_DONE = 0.25, 0.8

_UNLABELLED_FIELDS = ("row", "rows", "upper", "lower", "length")
_UNLABELLED_GAP = np.dtype([(name, GAP[name]) for name in _UNLABELLED_FIELDS])


class TooManyLeaves(TooLarge):
    """More than the caller would have. A string that stands k times in a row makes k leaves."""


def find_kmers(gaps: Structs) -> list[Kmers]:
    """The right-maximal k-mers for each k from 1, with their children in the column's order."""
    short = gaps[gaps.length <= MAX_CONTEXT]
    return [_kmers(short[short.length == length], length) for length in range(1, MAX_CONTEXT + 1)]


def node_contexts(gaps: Structs, node_gaps: Int32s, kmers: list[Kmers]) -> NodeContexts:
    lengths = np.minimum(gaps.length[node_gaps], MAX_CONTEXT)
    return NodeContexts(gaps.label[node_gaps], lengths, [kmers])


def _kmers(gaps: Structs, length: int) -> Kmers:
    gaps = gaps[np.lexsort((gaps.row, backwards(gaps.label)))]
    is_first = np.ones(len(gaps), bool)
    is_first[1:] = gaps.label[1:] != gaps.label[:-1]
    places, firsts = np.flatnonzero(is_first), gaps[is_first]
    # A k-mer has one child more than it has gaps.
    starts = np.append(places, len(gaps)) + np.arange(len(places) + 1)
    return Kmers(
        length,
        firsts.label.copy(),
        np.minimum(firsts.rows, _MOST_COUNTED).astype(np.int32),
        firsts.is_repeat.copy(),
        starts.astype(np.int32),
        np.insert(gaps.lower, places, firsts.upper),
    )


@dataclass(frozen=True, eq=False)
class RunTree:
    """A forest of one tree, with what it takes to read a whole column from it."""

    forest: Forest
    links: Int32s
    """For each entry, the first entry of the node that it leads to, or `~leaf`."""
    leaves: Runs
    """In the order of the column that the tree was built from."""

    def column(self, order: Ordering) -> Iterator[Runs]:
        """The runs under an ordering. One with contexts needs a tree that was built with them."""
        forest, ranks = self.forest, rank_table(order.symbols)
        if order.contexts:
            forest, ranks = relabelled(forest, order), rank_table(b"")
        return joined(read_leaves(forest.entries, self.links, self.leaves, ranks))


def build_run_tree(
    column: Iterable[Runs],
    order: bytes,
    name: str,
    *,
    separator: bytes = b"",
    with_contexts: bool = False,
    most_leaves: float = math.inf,
    report: Report = unreported,
) -> RunTree:
    """`column` is sorted under `order`, after its markers and the `separator` if it has one.

    It is refused unless it is a transform. Only one with a single marker can have contexts.
    `report` is told the share done, and may raise to stop the work: every 50 ms or so, but for a
    few sorts and passes between the stages.
    """
    runs = _gather(column, name, with_contexts)
    table = build_table(runs, separator + order, name, lambda share: report(share * _TABLE_DONE))
    del runs

    def require(leaves: int, held: int = 0) -> None:
        if leaves > most_leaves:
            raise TooManyLeaves(f"the memory has no room for the repeat tree of {name}")
        require_leaves(leaves, name, with_contexts, held)

    require(most_repetitions(table))
    return_freed_memory()
    gaps = _walk(table, with_contexts, require, report)
    return_freed_memory()
    lowest = table.pieces[: len(table.by_symbol) + 1]
    runs = Runs(lowest.symbol[:-1].copy(), np.diff(lowest.top))
    del table, lowest
    if with_contexts:
        kmers, gaps = find_kmers(gaps), gaps[gaps.is_repeat]
    (entries, links, leaves, node_gaps), height = link_gaps(gaps, runs, separator)
    contexts = node_contexts(gaps, node_gaps, kmers) if with_contexts else None
    depths = np.minimum(gaps.length[node_gaps], DEEP)
    del gaps, runs
    splits = int(((leaves.lengths - 1) // LONGEST_RUN).sum())
    forest = Forest(entries, (0, len(entries)), (splits,), len(depths), height, depths, contexts)
    return RunTree(forest, links, leaves)


def require_transform(column: Iterable[Runs], order: bytes, name: str, report: Report) -> None:
    """Refuse a column that spells no text, in a time that follows its runs and not its rows."""
    build_table(_gather(column, name, False), order, name, report)


def _gather(column: Iterable[Runs], name: str, with_contexts: bool) -> Runs:
    """The maximal runs, but that one ends where the markers' rows do."""
    batches, count, granted = [Runs(np.empty(0, np.int16), np.empty(0, np.int64))], 0, 0
    for batch in joined(column):
        batches.append(batch)
        if (count := count + len(batch.symbols)) > granted:
            require_leaves(granted := count + count // 8, name, with_contexts)
    symbols, lengths = map(np.concatenate, zip(*batches, strict=True))
    stops, markers = lengths.cumsum(), lengths[symbols == MARKER].sum()
    run = int(stops.searchsorted(markers))
    if markers and (beyond := stops[run] - markers):
        lengths[run] -= beyond
        return Runs(np.insert(symbols, run, symbols[run]), np.insert(lengths, run + 1, beyond))
    return Runs(symbols, lengths)


def _walk(
    table: MoveTable, labelled: bool, require: Callable[[int, int], None], report: Report
) -> Structs:
    gaps = np.recarray(0, GAP if labelled else _UNLABELLED_GAP)
    runs_parted, granted = 0, len(table.by_symbol)
    for found, tally in find_gaps(table, labelled=labelled):
        extend(gaps, found)
        if len(gaps) > granted:
            require(granted := len(gaps) + len(gaps) // 8, gaps.nbytes)
        runs_parted += tally.progress
        report(_TABLE_DONE + (_WALK_DONE - _TABLE_DONE) * runs_parted / len(table.by_symbol))
    return gaps
