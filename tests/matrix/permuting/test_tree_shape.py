import tracemalloc

import numpy as np
import pytest

from bwt_tui.matrix.permuting.permute import permute
from bwt_tui.matrix.permuting.tree_shape import Shape
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text


def copies(length, count):
    """A random genome several times over, so that depths reach `length * (count - 1)`."""
    return Text(
        np.random.default_rng(0).choice(list(b"ACGT"), length).astype("u1").tobytes() * count
    )


@pytest.mark.parametrize("room", [0, 2, 4, 8])
@pytest.mark.parametrize(
    "text", [copies(200_000, 1), copies(30_000, 3), copies(100_000, 3)], ids=["1", "2", "4 bytes"]
)
def test_a_shape_stays_in_its_room_and_permutes_alike_at_every_depth(text, room):
    source = build_matrix(text, Ordering(b"ACGT"))
    permute(Shape(source), Ordering(b"ACGT"), 1 << 20)  # loading the kernels takes memory too
    tracemalloc.start()
    shape = Shape(source, room * len(source))
    shape.prepare()
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert (
        min(room, 3) * len(source) <= kept <= room * len(source) + 8 * shape.blocks[0].stop + 9999
    )
    for order in (b"GTAC", b"TGCA"):
        permuted = permute(shape, Ordering(order), 1 << 20)
        assert np.array_equal(permuted.positions, build_matrix(text, Ordering(order)).positions)
