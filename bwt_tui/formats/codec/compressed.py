"""A last column and its ordering in few bytes, as docs/reference/compressed-files.md says."""

import io
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from math import comb
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, chunks
from bwt_tui.base.errors import DamagedError
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.last_column import LastColumn
from bwt_tui.orderings.model import MARKER, rank_table
from bwt_tui.text.model import SEPARATOR

if TYPE_CHECKING:
    from bwt_tui.formats.codec.run_coder import Tree

Batch = tuple[Bytes, Bytes | Int32s]
"""Some runs' symbols and lengths. A single end marker is the symbol 0, with the length 0."""

# A part's model learns from nothing, which costs a few hundred bytes. So there is one part up to
# this many runs, and then two for every so many more.
_RUNS_OF_ONE_PART, _RUNS_OF_TWO_PARTS = 1 << 20, 1 << 23
_MOST_PARTS = 512
_MOST_NUMBER_BYTES = 5
# The alphabet, the ordering and the tree have fewer than 256 + 1,700 + 1,700 bits.
_MOST_PREAMBLE_BYTES = 512
_MOST_HEAD_BYTES = _MOST_NUMBER_BYTES * (3 + 2 * _MOST_PARTS) + _MOST_PREAMBLE_BYTES
IMPOSSIBLE = "its header is impossible"


class _Part(NamedTuple):
    runs: int
    code: Bytes


def compress_column(last: LastColumn, order: bytes) -> bytes:
    """`order` lists the bytes of L. Several markers are stored as the separator, before them."""
    report = start_long_work()
    from bwt_tui.formats.codec.run_coder import write_runs  # imports numba

    has_separators = last.marker_row is None
    separator = bytes([SEPARATOR]) * has_separators
    symbols, lengths, leaves, counts = _ranked_runs(
        last, separator + order.translate(None, separator)
    )
    preamble, coded = _Digits(), 0
    _put_alphabet(preamble, leaves[has_separators:])
    tree = _grow_tree(len(leaves), _halving(counts, preamble))
    _put_ordering(preamble, leaves[has_separators:])

    def write_part(part: slice) -> bytes:
        nonlocal coded
        pieces = []
        for count, piece in write_runs(symbols[part], lengths[part], tree):
            pieces.append(piece)
            report((coded := coded + count) / len(symbols))
        return b"".join(pieces)

    parts = _parts(len(symbols))
    codes = map_in_threads(write_part, parts)
    sizes = ((part.stop - part.start, len(code)) for part, code in zip(parts, codes, strict=True))
    marker, digits = [] if last.marker_row is None else [last.marker_row], bytes(preamble)
    numbers = [*marker, len(digits), len(parts), *chain.from_iterable(sizes)]
    return b"".join((*map(pack_number, numbers), digits, *codes))


def expand_column(
    written: memoryview, length: int, has_separators: bool
) -> tuple[bytes, list[Batch]]:
    """The ordering, and runs that are those of a column of `length` + 1 rows, or `DamagedError`."""
    read = (head := io.BytesIO(written[:_MOST_HEAD_BYTES])).read
    marker_row = None if has_separators else read_number(read)
    preamble_size, count = read_number(read), read_number(read)
    if (marker_row or 0) > length or preamble_size > _MOST_PREAMBLE_BYTES or count > _MOST_PARTS:
        raise DamagedError(IMPOSSIBLE)
    sizes = [(read_number(read), read_number(read)) for _ in range(count)]
    preamble = _Digits(read(preamble_size))
    codes, parts = np.frombuffer(written[head.tell() :], np.uint8), []
    for runs, size in sizes:
        parts.append(_Part(runs, codes[:size]))
        if not runs or not 0 < size <= len(codes):
            raise DamagedError(IMPOSSIBLE)
        codes = codes[size:]
    alphabet, separator = _take_alphabet(preamble), bytes([SEPARATOR]) * has_separators
    leaves = separator + alphabet
    rows, runs = length + has_separators, sum(part.runs for part in parts)
    if len(codes) or not 0 < len(leaves) == len(set(leaves)) <= runs <= rows:
        raise DamagedError(IMPOSSIBLE)
    tree = _grow_tree(len(leaves), lambda low, high: low + 1 + preamble.take(high - low - 1))
    order = _take_ordering(preamble, alphabet)
    if preamble.value or (len(leaves) == 1 and runs > 1):
        raise DamagedError(IMPOSSIBLE)
    batches = _read_parts(parts, tree, separator + order, rows)
    return order, batches if marker_row is None else [*_with_marker(batches, marker_row)]


def pack_number(number: int) -> bytes:
    """Seven bits a byte, the lowest first. The top bit says that more follow."""
    packed = bytearray()
    while number >> 7:
        packed.append(number & 127 | 128)
        number >>= 7
    return bytes([*packed, number])


def read_number(read: Callable[[int], bytes]) -> int:
    number = 0
    for place in range(_MOST_NUMBER_BYTES):
        if not (byte := read(1)):
            break
        number |= (byte[0] & 127) << 7 * place
        if byte[0] < 128:
            return number
    raise DamagedError(IMPOSSIBLE)


# The runs


def _ranked_runs(last: LastColumn, order: bytes) -> tuple[Bytes, Int32s, bytes, Int64s]:
    """The runs without a single marker, each symbol as its place among those that occur. Then
    those symbols, and how many runs each has."""
    from bwt_tui.formats.codec.run_coder import append_runs  # imports numba

    most, filled, counts = last.size[0], 0, np.zeros(256, np.int64)
    symbols, lengths = np.empty(most, np.uint8), np.empty(most, np.int32)
    marker = SEPARATOR if last.marker_row is None else MARKER
    for runs in last.runs():
        filled = append_runs(*runs, marker, symbols, lengths, counts, filled)
    leaves = bytes(symbol for symbol in order if counts[symbol])
    ranks = rank_table(leaves).tobytes()
    for some in chunks(filled, 1 << 18):
        symbols[some] = _translated(symbols[some], ranks)
    return symbols[:filled], lengths[:filled], leaves, counts[list(leaves)]


def _parts(runs: int) -> list[slice]:
    count = 1 if runs <= _RUNS_OF_ONE_PART else 2 * -(-runs // _RUNS_OF_TWO_PARTS)
    return [slice(runs * part // count, runs * (part + 1) // count) for part in range(count)]


def _read_parts(parts: list[_Part], tree: "Tree", leaves: bytes, rows: int) -> list[Batch]:
    report, all_runs = start_long_work(), sum(part.runs for part in parts)
    from bwt_tui.formats.codec.run_coder import read_runs  # imports numba

    table, is_used = leaves.ljust(256, b"\0"), np.zeros(len(leaves), bool)
    tallies: list[tuple[int, int]] = []  # the runs and rows of each batch so far, from any thread

    def read_part(part: _Part) -> Iterator[Batch]:
        for symbols, lengths in read_runs(part.code, part.runs, tree):
            tallies.append((len(lengths), int(lengths.sum(dtype=np.int64))))
            runs_read, rows_read = map(sum, zip(*tallies.copy(), strict=True))
            if rows_read > rows:
                raise DamagedError("its runs do not add up to its length")
            is_used[symbols] = True
            report(runs_read / all_runs)
            yield _translated(symbols, table), lengths

    batches = [*chain.from_iterable(map_in_threads(lambda part: [*read_part(part)], parts))]
    if sum(rows for _, rows in tallies) != rows:
        raise DamagedError("its runs do not add up to its length")
    if not is_used.all():
        raise DamagedError("its alphabet is not that of its runs")
    return batches


def _with_marker(batches: list[Batch], row: int) -> Iterator[Batch]:
    for symbols, lengths in batches:
        rows = int(lengths.sum(dtype=np.int64))
        if 0 <= row <= rows:
            ends = lengths.cumsum(dtype=np.int64)
            run = int(ends.searchsorted(row))
            below = int(ends[run]) - row
            halves = [(symbols[run], lengths[run] - below), (0, 0), (symbols[run], below)]
            own = np.array(halves[not halves[0][1] : 2 + (below > 0)], np.int32)
            yield symbols[:run], lengths[:run]
            yield own[:, 0].astype(np.uint8), own[:, 1].copy()
            symbols, lengths, row = symbols[run + 1 :], lengths[run + 1 :], -1
        yield symbols, lengths
        row -= rows


def _translated(symbols: Bytes, table: bytes) -> Bytes:
    return np.frombuffer(bytearray(symbols.data).translate(table), np.uint8)


# The preamble: the alphabet, the tree and the ordering


class _Digits:
    """Choices as the digits of one number, the first of them lowest. So no bit goes to waste."""

    def __init__(self, written: bytes = b"") -> None:
        self.value, self._scale = int.from_bytes(written, "little"), 1

    def __bytes__(self) -> bytes:
        return self.value.to_bytes(-(-self.value.bit_length() // 8), "little")

    def put(self, digit: int, base: int) -> None:
        self.value, self._scale = self.value + digit * self._scale, self._scale * base

    def take(self, base: int) -> int:
        self.value, digit = divmod(self.value, base)
        return digit

    def put_subset(self, members: Sequence[int], size: int) -> None:
        """Some of the numbers below `size`, ascending: how many, and their rank among such sets."""
        self.put(len(members), size + 1)
        rank = sum(comb(member, place) for place, member in enumerate(members, start=1))
        self.put(rank, comb(size, len(members)))

    def take_subset(self, size: int) -> list[int]:
        count = self.take(size + 1)
        rank, members = self.take(comb(size, count)), list[int]()
        for member in reversed(range(size)):
            if count and comb(member, count) <= rank:
                rank, count = rank - comb(member, count), count - 1
                members.insert(0, member)
        return members


def _put_alphabet(digits: _Digits, symbols: bytes) -> None:
    """As the bytes at which its ranges begin and end."""
    is_in = [False, *(byte in symbols for byte in range(256))]
    digits.put_subset([byte for byte in range(256) if is_in[byte] != is_in[byte + 1]], 256)


def _take_alphabet(digits: _Digits) -> bytes:
    edges = [*digits.take_subset(256), 256]
    return bytes(chain.from_iterable(map(range, edges[0::2], edges[1::2])))


def _put_ordering(digits: _Digits, order: bytes) -> None:
    """As segments of byte order, which stand otherwise. Byte order itself is only leading zeros."""
    places = map(sorted(order).index, order)
    firsts = [place for before, place in pairwise([-2, *places]) if place != before + 1]
    unplaced = sorted(firsts)
    digits.put_subset([first - 1 for first in unplaced[1:]], max(len(order) - 1, 0))
    for first in firsts:
        digits.put(unplaced.index(first), len(unplaced))
        unplaced.remove(first)


def _take_ordering(digits: _Digits, alphabet: bytes) -> bytes:
    cuts = digits.take_subset(max(len(alphabet) - 1, 0))
    bounds = [0, *(cut + 1 for cut in cuts), len(alphabet)]
    unplaced = [alphabet[start:stop] for start, stop in pairwise(bounds)]
    return b"".join(unplaced.pop(digits.take(left)) for left in range(len(unplaced), 0, -1))


def _halving(counts: Int64s, digits: _Digits) -> Callable[[int, int], int]:
    """Split symbols so that each side has about half of their runs, and note each split."""
    before = [0, *counts.cumsum().tolist()]

    def split(low: int, high: int) -> int:
        twice_half = before[low] + before[high]
        first = bisect_left(before, twice_half, low + 1, high - 1, key=lambda runs: 2 * runs)
        first -= first > low + 1 and before[first - 1] + before[first] >= twice_half
        digits.put(first - low - 1, high - low - 1)
        return first

    return split


def _grow_tree(leaves: int, split: Callable[[int, int], int]) -> "Tree":
    """`split` gives the first symbol on each node's right, from the root down and left first."""
    from bwt_tui.formats.codec.run_coder import LEAF, Tree  # imports numba

    splits, children = np.zeros(LEAF, np.int64), np.zeros(2 * LEAF, np.int64)
    unused = iter(range(LEAF))

    def grow(low: int, high: int) -> int:
        if high - low == 1:
            return LEAF + low
        node = next(unused)
        splits[node] = middle = split(low, high)
        children[2 * node : 2 * node + 2] = grow(low, middle), grow(middle, high)
        return node

    return Tree(grow(0, leaves), splits, children)
