"""What a pane can be written out as: its column, an encoded file, an index, and its records."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from bwt_tui.base.choices import is_multi, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.columns.runs import Contents
from bwt_tui.formats import fmd, pairs
from bwt_tui.formats.codec.encoded_file import encode_matrix
from bwt_tui.formats.codec.plain_column import write_column
from bwt_tui.formats.codec.undoing import ready_to_save
from bwt_tui.formats.index_files import check_output, output_format
from bwt_tui.formats.writing import stands_in
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.compressed_output import compressor_for
from bwt_tui.text.model import Text
from bwt_tui.text.read import read_bytes
from bwt_tui.text.record_file import RecordFile, read_records


def column_file(matrix: Matrix) -> bytes:
    """What `transform` writes."""
    return ready_to_save(write_column(with_suffix_array(matrix))).last


def encoded_file(matrix: Matrix, *, compress: bool = False) -> bytes:
    if matrix.text.read_as:
        give_note(f"decode will give the text as it was read, which was {matrix.text.read_as}")
    return encode_matrix(with_suffix_array(matrix), compress=compress)


def index_misfit(matrix: Matrix, output: Path) -> str:
    """What the format needs that the pane lacks. It refuses what no other ordering would mend."""
    extension, text = output_format(output), matrix.text
    if extension == ".fmd":
        in_order = not matrix.order.contexts and stands_in(matrix.order, fmd.ORDER)
        if in_order and is_multi(matrix.variant) and has_both_strands(matrix):
            return ""
        return (
            "An .fmd has a marker for each record, the ordering A,C,G,T,N, and N for any other "
            "letter. ropebwt3 needs both strands to find matches in it."
        )
    variant = "marker" if extension == pairs.HEADS else matrix.variant
    check_output(output, Contents(Ordering(text.alphabet), variant, text.records))
    if variant != matrix.variant:
        return f"A {extension} holds one text with one marker, in byte order."
    try:
        check_output(output, Contents(matrix.order, variant, text.records))
    except BwtError:
        return f"A {extension} has an ordering of its own, and only a .bwtx can hold this one."
    return ""


def has_both_strands(matrix: Matrix) -> bool:
    """A session file keeps only how a text was read."""
    return matrix.text.has_both_strands or matrix.text.read_as.endswith("both strands")


def index_file(
    matrix: Matrix, output: Path, *, adapts: bool = False, adds_strands: bool = False
) -> None:
    """What `index` writes for the pane; if it `adapts`, in the format's variant and ordering."""
    from bwt_tui.indexing.build import write_built_index  # imports numba
    from bwt_tui.indexing.request import Request

    text = matrix.text
    both_strands = adds_strands or (not matrix.kind.has_text and text.has_both_strands)
    variant, records = name_of(matrix.variant), matrix.kind.records
    request = Request(output, matrix.order, variant, records, both_strands)
    if adapts and output_format(output) == pairs.HEADS:
        request = Request(output, both_strands=both_strands)
    elif adapts:
        request = replace(
            request, order=None, variant="multi" if output_format(output) == ".fmd" else variant
        )
    notes: list[str] = []
    with notes_to(notes.append):  # they speak of a file, so they wait until there is one
        write_built_index([text], request, lambda _stage, _share: None)
    for note in notes:
        give_note(note)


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
