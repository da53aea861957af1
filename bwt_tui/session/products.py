"""What a pane can be written out as: its column, an encoded file, an index, and its records."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from bwt_tui.base.choices import name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.formats.codec.encoded_file import encode_matrix
from bwt_tui.formats.codec.plain_column import write_column
from bwt_tui.formats.codec.undoing import ready_to_save
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.text.compressed_output import compressor_for
from bwt_tui.text.model import Text
from bwt_tui.text.read import read_bytes
from bwt_tui.text.record_file import RecordFile, read_records


def column_file(matrix: Matrix) -> bytes:
    """What `transform` writes."""
    return ready_to_save(write_column(with_suffix_array(matrix))).last


def encoded_file(matrix: Matrix) -> bytes:
    if matrix.text.read_as:
        give_note(f"decode will give the text as it was read, which was {matrix.text.read_as}")
    return encode_matrix(with_suffix_array(matrix))


def index_file(matrix: Matrix, output: Path) -> None:
    """What `index` writes for the pane's ordering and variant, with just the pane's strands."""
    from bwt_tui.indexing.build import write_built_index  # imports numba
    from bwt_tui.indexing.request import Request

    text = matrix.text
    assert isinstance(text, Text | RunIndex)
    both_strands = isinstance(text, RunIndex) and text.contents.both_strands
    request = Request(
        output, matrix.order, name_of(matrix.variant), matrix.kind.records, both_strands
    )
    write_built_index([text], request, lambda _stage, _share: None)


def reordered_records(matrix: Matrix, origin: Path | None, output: Path) -> bytes:
    """The records as a multi matrix orders them, compressed as the name `output` says."""
    ends = matrix.positions_of(np.arange(matrix.markers))
    records = _record_file(matrix.text.whole(), origin)
    return b"".join(compressor_for(output)(records.pieces(ends.argsort().argsort())))


def _record_file(text: Text, origin: Path | None) -> RecordFile:
    """A text keeps only names and sequences. The rest comes from its file, if that still fits."""
    if text.records is None:
        return read_records(text.data, text.name, "raw")[0]
    if origin and origin.is_file():
        with suppress(BwtError), notes_to(lambda _: None):
            records, read_again = read_records(*read_bytes(origin), "auto")
            if read_again.data == text.data:
                return records
    give_note(
        f"the file of {text.name} is not at hand, so the records are written as FASTA with just "
        "their names and sequences; `bwt-tui reorder` keeps all else"
    )
    names = (name.encode("utf-8", "surrogateescape") for name in text.records.names)
    entries = [b">%s\n%s\n" % pair for pair in zip(names, text.data.split(b"\n"), strict=True)]
    return RecordFile(b"".join(entries), np.cumsum([0, *map(len, entries)]), b"")
