"""Further matrices of a text that is sorted already."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from bwt_tui.base.choices import Variant
from bwt_tui.base.resources import available_memory
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.sorting.marker import matrix_bytes
from bwt_tui.matrix.sorting.variants import build_matrix, measure_variant, variant_bytes
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.model import Text

if TYPE_CHECKING:
    from bwt_tui.matrix.permuting.tree_shape import Shape

# Bytes a row: the most that is kept, the rows' shifts, and the most for the subtrees of a plain
# ordering. A text with more subtrees is largely runs or periods, which are quick to sort.
_KEPT_BYTES, _SHIFT_BYTES, _SUBTREE_BYTES = 4, 2, 7
_ANY_TEXTS_SUBTREES = 1 << 16
# Sorting this many bytes takes as long as loading numba and the kernels.
_BYTES_IN_LOADING = 15_000_000
# Address space, which loading and compiling take without asking: LLVM aborts if it is not there.
_NUMBA_BYTES, _COMPILING_BYTES = 200 << 20, 100 << 20


class Permuter:
    """Permutes one matrix into others, in a fraction of the time that sorting takes."""

    def __init__(self, source: SuffixMatrix) -> None:
        self.source = source

    def prepare(self) -> None:
        """Do now what the first permutation would, loading the kernels too."""
        if self._suits(Ordering(b"")) and self._spare_memory() > 0:
            with suppress(MemoryError):
                Permuter(build_matrix(Text(b"ab"), Ordering(b"ab"))).permuted(Ordering(b"ba"))
                self._shape.prepare()

    def permuted(self, order: Ordering) -> SuffixMatrix | None:
        """The source's text and variant under this ordering; None if that has to be sorted."""
        if not self._suits(order) or (room := self._spare_memory()) <= 0:
            return None
        from bwt_tui.matrix.permuting.permute import permute

        if not order.contexts:
            room = min(room, _SUBTREE_BYTES * len(self.source) + _ANY_TEXTS_SUBTREES)
        with suppress(MemoryError):
            return permute(self._shape, order, room)
        return None

    def _suits(self, order: Ordering) -> bool:
        kind = self.source.kind
        return kind.follows(order) and kind.supports(Feature.PERMUTING)

    def _spare_memory(self) -> int:
        """What a permutation would leave free."""
        text, variant = self.source.text, self.source.variant
        needed = max(matrix_bytes(text) + _SHIFT_BYTES * len(text), variant_bytes(text, variant))
        needed += _COMPILING_BYTES + (0 if "numba" in sys.modules else _NUMBA_BYTES)
        return available_memory() * 3 // 4 - needed  # threads may take the rest

    @cached_property
    def _shape(self) -> "Shape":
        from bwt_tui.matrix.permuting.tree_shape import Shape

        return Shape(self.source, min(_KEPT_BYTES * len(self.source), self._spare_memory() // 2))


def stats_under_each(text: Text, orders: Sequence[Ordering], variant: Variant) -> Iterator[Stats]:
    """The figures under each ordering in turn, from one sort where that is quicker."""
    # On small alphabets several presets are the same ordering.
    distinct = list(dict.fromkeys(orders))
    measuring, measured = _measure(text, distinct, variant), {}
    for order in orders:
        if order not in measured:
            measured[order] = next(measuring)
        yield measured[order]


def _measure(text: Text, orders: list[Ordering], variant: Variant) -> Iterator[Stats]:
    if (len(orders) - 1) * len(text) > _BYTES_IN_LOADING:
        permuter = Permuter(build_matrix(text, orders.pop(0), variant))
        yield permuter.source.stats
        while orders and (matrix := permuter.permuted(orders[0])):
            yield matrix.stats
            del matrix, orders[0]
        del permuter  # a sort may need its memory
    for order in orders:
        yield measure_variant(text, order, variant)
