"""What a transform takes under each code, from two bytes a run to the files that we write."""

import tempfile
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bwt_tui.base.choices import name_of
from bwt_tui.base.notes import notes_to
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.resources import MAX_TEXT_BYTES
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.formats.codec.encoded_file import compressed_size
from bwt_tui.indexing.build import write_built_index
from bwt_tui.indexing.inputs import Given
from bwt_tui.indexing.request import Request
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.stats import Stats
from bwt_tui.sources.too_large import large_temporaries
from bwt_tui.text.model import Text

Origin = tuple[Sequence[Given], Request]
"""How `index` would read a text. It keeps more of that than the text does, such as its strands."""


@dataclass(frozen=True)
class Sizes:
    """A transform's size under each code. A file that cannot be written has the size None."""

    stats: Stats
    """Its `rle_bytes` is the size at two bytes a run."""
    gamma_bytes: int
    """Each run as its symbol, in the fewest whole bits, and its length's Elias gamma code."""
    compressed_bytes: int | None
    """The file that `encode --compress` writes."""
    index_bytes: int | None
    """The `.bwtx` that `index` writes."""

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        names = "gamma_bytes", "compressed_bytes", "index_bytes"
        return self.stats.to_dict() | {name: getattr(self, name) for name in names}


def sizes_of(matrix: Matrix, origin: Origin | None = None) -> Sizes:
    can_encode = matrix.kind.supports(Feature.ENCODING) and len(matrix.text) <= MAX_TEXT_BYTES
    return Sizes(
        matrix.stats,
        gamma_size(matrix),
        compressed_size(matrix) if can_encode else None,
        _index_size(matrix, origin) if matrix.kind.supports(Feature.INDEX) else None,
    )


def gamma_size(matrix: Matrix) -> int:
    symbol_bits, bits = int(np.count_nonzero(matrix.last.counts)).bit_length(), 0
    for _, lengths in matrix.last.run_batches():
        bit_lengths = np.frexp(lengths)[1]
        bits += (symbol_bits - 1) * len(lengths) + 2 * int(bit_lengths.sum(dtype=np.int64))
    return -(-bits // 8)


def _index_size(matrix: Matrix, origin: Origin | None) -> int:
    """It is built, and thrown away."""
    report, text = start_long_work(), matrix.text
    assert isinstance(text, Text | RunIndex)
    given, request = origin or ([text], Request())
    with (
        tempfile.TemporaryDirectory(prefix="bwt-tui-", dir=large_temporaries()) as folder,
        notes_to(lambda _: None) if origin else nullcontext(),  # they were given at the first read
    ):
        request = replace(request, output=Path(folder, "sized.bwtx"), order=matrix.order)
        request = replace(request, variant=name_of(matrix.variant), records=matrix.kind.records)
        return write_built_index(given, request, lambda _, share: report(share or 0)).index_bytes
