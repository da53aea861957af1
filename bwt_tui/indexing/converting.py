"""Columns that come from the runs of an index, and need no text."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bwt_tui.base.choices import Variant
from bwt_tui.base.progress import reporting_to
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.columns.samples import Locate
from bwt_tui.formats import fmd
from bwt_tui.indexing.intake import Treatment
from bwt_tui.indexing.workshop import Workshop
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.orderings.model import Ordering

# The repeat tree at its peak, with the two leaves a run that genomes come near.
_TREE_BYTES_A_RUN = 120


class Column(NamedTuple):
    """What is to be written."""

    contents: Contents
    runs: Iterable[Runs]
    table_bytes: int = 0
    locate: Locate | None = None


def has_same_text(index: RunIndex, variant: Variant, treatment: Treatment) -> bool:
    """Whether the index already holds the wanted records, in the wanted order."""
    is_folded = treatment.as_dna and bool(index.alphabet.translate(None, fmd.ORDER))
    has_same_strands = treatment.both_strands == index.contents.both_strands
    return index.holds(variant) and has_same_strands and not is_folded


def converted(index: RunIndex, order: Ordering, shop: Workshop) -> Column | None:
    """The index under an ordering, or None if building it again is the only way that fits."""
    if order == index.order:
        return Column(index.contents, index.column.runs(partial(shop.report, "converting")))
    if index.variant not in ("marker", "multi") or _tree_bytes(index) > shop.memory:
        return None
    return reordered(index, order, shop)


def reordered(index: RunIndex, order: Ordering, shop: Workshop) -> Column:
    """By the repeat tree, whose leaves in another order are that ordering's runs."""
    from bwt_tui.repeat_tree.from_runs.indexes import rearranged  # imports numba

    shop.require_memory(_tree_bytes(index), f"reordering the runs of {index.name}")
    with reporting_to(partial(shop.report, "reordering")):
        matrix = rearranged(index, order.restricted_to(index.alphabet))
        table_bytes = matrix.stats.table_bytes
    runs = matrix.column.runs(partial(shop.report, "writing"))
    return Column(replace(index.contents, order=order), runs, table_bytes)


def _tree_bytes(index: RunIndex) -> int:
    runs, _ = RunMatrix(index).last.size
    return _TREE_BYTES_A_RUN * runs
