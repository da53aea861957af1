"""Drawing sequences from a seed. A request that cannot be met is refused before numba loads."""

from collections.abc import Iterator

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.textbook.debruijn.method import seeded
from bwt_tui.textbook.debruijn.parameters import sequence_length

# At the peak, while drawing or while spelling the result.
_BYTES_PER_SYMBOL = 6


def draw_sequences(
    k: int, sigma: int, count: int, *, uniform: bool, seed: int | None
) -> Iterator[Bytes]:
    """`count` independent sequences, drawn as they are asked for."""
    length, rng = sequence_length(k, sigma), seeded(seed)
    if count < 1:
        raise BwtError(f"the count must be at least 1, not {count}")
    require_memory(length * _BYTES_PER_SYMBOL, f"a de Bruijn sequence of order {k}")
    from bwt_tui.textbook.debruijn.generate import draw_by_joining, draw_uniformly

    draw = draw_uniformly if uniform else draw_by_joining
    return (draw(length, sigma, rng) for _ in range(count))
