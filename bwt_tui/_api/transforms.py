"""The transform and its variants, their inverses, and encoded files."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from bwt_tui._api.inputs import TextLike, as_source, as_text, source_for, variant_for
from bwt_tui.base.arrays import Int32s
from bwt_tui.base.choices import (
    PRESETS,
    ColumnFormat,
    RecordOrder,
    Variant,
    VariantName,
    choose_variant,
    is_multi,
    name_of,
)
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import require_memory
from bwt_tui.formats.codec.encoded_file import decode_file, encode_text
from bwt_tui.formats.codec.inverses import inversion_for, inversion_of
from bwt_tui.formats.codec.plain_column import (
    Transform,
    column_order,
    stream_column,
    write_column,
    write_multi,
)
from bwt_tui.formats.codec.saved_column import restore_saved
from bwt_tui.matrix.inversion.cycles import Cycles, find_cycles
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.multi import sort_column
from bwt_tui.matrix.sorting.permuter import stats_under_each
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.notation import OrderSpec, resolve_order
from bwt_tui.orderings.stats import Stats
from bwt_tui.sources.matrices import matrix_of, note_own_marker, order_for, source_kind
from bwt_tui.text.model import Source, Text, as_bytes
from bwt_tui.text.typed_line import is_saved_line
from bwt_tui.textbook.league.table import LeagueTable

if TYPE_CHECKING:
    from bwt_tui.sources.sizes import Sizes


def ordering(text: TextLike, order: OrderSpec | None = None) -> bytes:
    """The text's symbols, least first, as a preset, a list or `@FILE` arranges them.

    >>> ordering("mississippi", "most-frequent")
    b'ispm'
    """
    return order_for(order, as_source(text)).to_public()


def stats(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Stats:
    """The runs and run-length size of the text's transform.

    >>> stats("cacatcg").runs, stats("cacatcg", "a,g,c,t").runs
    (7, 6)
    >>> stats(["ATATG", "TGA", "ACG", "ATCA", "GGA"], variant="multi", records="optimal").runs
    12
    """
    return next(stats_each(text, [order], variant=variant, records=records))


def stats_each(
    text: TextLike | Sequence[TextLike],
    orders: Iterable[OrderSpec | None] = PRESETS,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Iterator[Stats]:
    """`stats` under each ordering in turn, by default the presets. A large text is sorted once.

    >>> [found.runs for found in stats_each("cacatcg", ["ascii", "a,g,c,t"])]
    [7, 6]
    """
    if isinstance(orders, str | bytes):
        raise BwtError("stats_each takes a list of orderings; stats takes one")
    source = source_for(chosen := variant_for(text, variant, records), text)
    resolved = [order_for(order, source) for order in orders]
    if source.holds(chosen):
        return (matrix_of(source, order, chosen).stats for order in resolved)
    return stats_under_each(_to_sort(source, chosen), resolved, chosen)


def sizes(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> "Sizes":
    """`stats`, with the transform's size in gamma codes, as a compressed file and as an index.

    >>> found = sizes("abracadabra" * 100)
    >>> found.stats.rle_bytes, found.gamma_bytes
    (20, 16)
    >>> found.compressed_bytes == len(encode("abracadabra" * 100, compress=True))
    True
    """
    from bwt_tui.sources.sizes import sizes_of  # imports numba

    source = source_for(chosen := variant_for(text, variant, records), text)
    return sizes_of(any_matrix(source, order, chosen))


def bwt(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
    algorithm: Literal["suffix-sort", "league-table"] = "suffix-sort",
    on_progress: Callable[[float], None] | None = None,
) -> Transform:
    r"""The last column of the sorted rotations, with all that inverting it takes.

    The extended variant rotates each line, or each record of a sequence file, on its own.
    The multi variant ends each in a marker, puts them in the order `records`, and takes a list too.
    The league table, which is slow, tells `on_progress` the fraction that it has done.

    >>> bwt("banana").last
    b'annb$aa'
    >>> bwt("banana", variant="cyclic")
    Transform(last=b'nnbaaa', order=b'abn', variant='cyclic', marker=None, row=3)
    >>> bwt("bana\nna", variant="extended").last
    b'nbnaaa'
    >>> bwt(["GATTACA", "TACA", "GATA"], variant="multi").last
    b'AAACCTTTGGAA$$AT$A'
    """
    source = source_for(chosen := variant_for(text, variant, records), text)
    if algorithm == "suffix-sort" and source.holds(chosen):
        require_memory(2 * len(source), f"the last column of {source.name}")
        transform, pieces = stream_column(matrix_of(source, order_for(order, source), chosen))
        return replace(transform, last=b"".join(pieces))
    if algorithm == "suffix-sort" and is_multi(chosen):
        return write_multi(*sort_column(source.whole(), order_for(order, source), chosen))
    return write_column(
        sorted_matrix(source, order, name_of(chosen), records, algorithm, on_progress)
    )


def any_matrix(source: Source, order: OrderSpec | None, variant: Variant) -> Matrix:
    """From a text's suffix array or an index's runs."""
    if variant == "marker":
        note_own_marker(source)
    return matrix_of(source, order_for(order, source), variant)


def suffix_array(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Int32s:
    """The text position at which each row starts. The marker's row comes first.

    >>> suffix_array("banana").tolist()
    [6, 5, 3, 1, 0, 4, 2]
    """
    return sorted_matrix(text, order, variant, records).positions


def lcp_array(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Int32s:
    """How many symbols each row shares with the row above, within one record; 0 for the first.

    >>> lcp_array("banana").tolist()
    [0, 0, 1, 3, 0, 0, 2]
    """
    from bwt_tui.matrix.lcp import lcp_of  # imports numba

    kind_of(variant_for(text, variant, records)).require(Feature.LCP_ARRAY)
    return lcp_of(sorted_matrix(text, order, variant, records))


def sorted_matrix(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None,
    variant: VariantName | None,
    records: RecordOrder,
    algorithm: str = "suffix-sort",
    on_progress: Callable[[float], None] | None = None,
) -> SuffixMatrix:
    """What the column and both arrays are read from. `transform` sorts once for all three."""
    source = source_for(chosen := variant_for(text, variant, records), text)
    resolved, text = order_for(order, source), _to_sort(source, chosen)
    if algorithm == "suffix-sort":
        return build_matrix(text, resolved, chosen)
    if algorithm != "league-table":
        raise BwtError(f"unknown algorithm {algorithm!r}: choose suffix-sort or league-table")
    from bwt_tui.textbook.league.sort import league_matrix  # imports numba

    return league_matrix(text, resolved, name_of(chosen), on_progress)


def _to_sort(source: Source, variant: Variant) -> Text:
    if variant == "marker":
        note_own_marker(source.whole())
    return source.whole()


def inverse_bwt(
    last: Transform | TextLike,
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    marker: int | None = None,
    row: int | None = None,
    format: ColumnFormat = "auto",
) -> bytes:
    r"""The text that has this last column; `BwtError` if there is none.

    An index, or what `bwt` returned, needs no other argument. A bare column is by default in byte
    order, with a marker that is found by itself. The cyclic variant gives the rotation in `row`,
    or else the least one. The extended variant gives its necklaces, and the multi one its records,
    one a line.

    The format `text` drops line ends, a byte-order mark and the like, and `raw` keeps every byte.
    `auto` takes the reading that is a transform. If both are, it logs a note, and prefers `raw`
    for bytes; for a string or a `Text` it chooses as `bwt-tui invert` does.

    >>> inverse_bwt("annb$aa")
    b'banana'
    >>> inverse_bwt(b"ipssm$pissii\n", format="text")
    b'mississippi'
    >>> inverse_bwt(bwt("$5 or $6", "appearance"))
    b'$5 or $6'
    >>> inverse_bwt("abbababa", variant="extended").split()
    [b'a', b'aabbb', b'ab']
    """
    if not isinstance(last, Transform) and source_kind(as_source(last)).has_text:
        column, chosen = as_text(last), choose_variant(variant or "marker")
        inversion = inversion_for("ascii" if order is None else order, chosen, marker, row)
        inversion.note_on_options(column)
        from_program = not isinstance(last, str | Text)
        return restore_saved(inversion, column.data, format, from_program=from_program)
    if any(given is not None for given in (order, variant, marker, row)):
        kind = "a Transform" if isinstance(last, Transform) else "an index"
        raise BwtError(f"{kind} carries its own ordering, variant, marker and row")
    if isinstance(last, Transform):
        return inversion_of(last).text_of(last.last)
    index = as_source(last)
    require_memory(2 * len(index), f"the text of {index.name}")
    return b"".join(index.pieces())


def encode(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
    compress: bool = False,
) -> bytes:
    """The contents of an encoded file: the run-length transform, its ordering and a checksum.

    A run takes two bytes. With `compress`, the runs are entropy-coded.

    >>> len(encode("a" * 10_000)), len(encode("a" * 10_000, compress=True))
    (115, 31)
    """
    kind_of(chosen := variant_for(text, variant, records)).require(Feature.ENCODING)
    source = source_for(chosen, text)
    kind_of(chosen, resolved := order_for(order, source))
    return encode_text(source.whole(), resolved, chosen, compress=compress)


def decode(encoded: bytes | bytearray | memoryview) -> bytes:
    """The text in an encoded file's contents, or its records as lines; `BwtError` if damaged.

    >>> decode(encode("banana", "reverse"))
    b'banana'
    """
    return b"".join(decode_file(io.BytesIO(as_bytes(encoded)), "the encoded data"))


def cycles(last: TextLike, order: OrderSpec = "ascii", *, marker: int | None = None) -> Cycles:
    """The standard permutation of any last column, and its cycles. `marker` is a byte value.

    >>> found = cycles("abbababa")
    >>> [found.rows(cycle) for cycle in range(len(found))]
    [[0], [1, 4, 6, 7, 3], [2, 5]]
    >>> bytes(found.spell(1).tolist())
    b'aabbb'
    >>> len(found.exchange(0))
    2
    """
    column = as_text(last)
    if is_saved_line(column.data):
        give_note("the column's line end or byte-order mark counts among its symbols")
    symbols = column.array.astype(np.int16)
    if marker is not None:
        if marker not in range(256):
            raise BwtError(f"the marker is a byte, from 0 to 255, not {marker!r}")
        symbols[symbols == marker] = MARKER
    return find_cycles(symbols, column_order(order, column.data, marker))


def league_table(text: TextLike, order: OrderSpec = "ascii") -> LeagueTable:
    """Every rotation compared with every other, for a text of up to 500,000 bytes.

    >>> table = league_table("aab")
    >>> table.signs().tolist()
    [[0, -1, -1, 1], [1, 0, -1, 1], [1, 1, 0, 1], [-1, -1, -1, 0]]
    >>> table.weights.tolist(), table.lender(0, 1)
    ([-1, 1, 3, -3], (1, 2))
    """
    text = as_text(text)
    return LeagueTable(text, resolve_order(order, text))
