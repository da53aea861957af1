"""Rank and select over a run-length column, in the layout of ropebwt3's `.fmd`.

The layout is from Heng Li, "BWT construction and search at the terabase scale" (2024), and is
widened here to any alphabet. A symbol's **code** is its place in the ordering; the marker's is 0.

- A **block** opens with a header: the rows of the block before it, and how many had each code.
  Its runs follow, each as the Elias delta code of its length and then its symbol's code.
- A header with no runs closes the blocks. The frames come after it.
- **Frame** k names the last block that starts above row k << frame_bits, and counts each code
  above that block. So a query reads a frame, hops over a few headers, and decodes one block.

The words come from a file, so none of them is trusted.
"""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, Structs
from bwt_tui.base.errors import DamagedError
from bwt_tui.base.jit.portable import kernel_method, portable
from bwt_tui.columns.column import Move, extend_by_each, last_at_most
from bwt_tui.columns.runs import LENGTH_BITS, MOST_ROWS

PAGE_BYTES = 512
"""How much of the blocks and frames one checksum covers."""

# A run is decoded from this many bits, which leaves 64-bit arithmetic room for a sign.
_WINDOW = 62
_NO_BYTES = np.frombuffer(b"", np.uint8)
_CRC_TABLE = np.array([zlib.crc32(bytes([byte]), 0xFFFFFFFF) ^ 0xFFFFFFFF for byte in range(256)])
_LEAD_BITS = 2 * LENGTH_BITS.bit_length() - 1


def _delta_tables() -> tuple[bytes, bytes]:
    """By the first bits of an Elias delta code: the bits in its number, and in all the code.

    It has z zeros, then that size in z + 1 bits, then all of the number but its leading 1.
    """
    sizes, widths = bytearray(1 << _LEAD_BITS), bytearray(1 << _LEAD_BITS)
    for size in range(1, LENGTH_BITS + 1):
        zeros = size.bit_length() - 1
        spare = _LEAD_BITS - 2 * zeros - 1
        for lead in range(size << spare, (size + 1) << spare):
            sizes[lead], widths[lead] = size, 2 * zeros + size
    return bytes(sizes), bytes(widths)


_SIZES, _DELTA_BITS = _delta_tables()


class Layout(NamedTuple):
    """The shape of a block."""

    codes: int
    code_bits: int
    block_words: int

    @classmethod
    def of(cls, codes: int) -> "Layout":
        """A header takes a quarter of its block as a rule, and never all of it."""
        return cls(codes, (codes - 1).bit_length(), max(8, (codes + 5) // 4 * 4))


class Pages(NamedTuple):
    """Checksums, each compared when its page is first read. Only a `.bwtx` has any."""

    contents: Bytes
    checksums: NDArray[np.uint32]
    is_checked: Bytes


class Blocks(NamedTuple):
    """A column, ready for queries. A block or a frame is known by the index of its first word."""

    words: Int64s
    layout: Layout
    closing_header: int
    first_frame: int
    frame_bits: int
    tops: Int64s
    """C: for each code, the rows with a lesser one. The last entry is the number of rows."""
    pages: Pages

    @classmethod
    def over(
        cls,
        contents: Bytes,
        first_frame: int,
        counts: Sequence[int] | Int64s,
        checksums: Bytes = _NO_BYTES,
    ) -> "Blocks":
        """The blocks and frames in these bytes, given how many rows have each code."""
        layout, rows = Layout.of(len(counts)), sum(map(int, counts))
        closing_header = first_frame - first_frame % layout.block_words
        if not (0 < closing_header < first_frame <= len(contents) // 8 and 0 < rows <= MOST_ROWS):
            raise DamagedError("its header is impossible")
        # About one frame for every 8 to 16 blocks.
        frame_bits = max(rows // (closing_header // layout.block_words + 1), 1).bit_length() + 3
        tops = np.append(0, np.cumsum(counts, dtype=np.int64))
        pages = Pages(contents, checksums.view(np.uint32), np.zeros(len(checksums) // 4, np.uint8))
        return cls(
            contents.view(np.int64), layout, closing_header, first_frame, frame_bits, tops, pages
        )

    @property
    def frame_count(self) -> int:
        return ((int(self.tops[-1]) - 1) >> self.frame_bits) + 2

    @property
    def is_whole(self) -> bool:
        """Whether the frames end where the words do."""
        return len(self.words) == self.first_frame + self.frame_count * (self.layout.codes + 1)

    @kernel_method
    def move(self, row: int) -> Move:
        run = run_at(self, row)
        above = rank(self, run.code, run.top)
        if above + run.length > total(self, run.code):
            raise DamagedError("its blocks do not agree with its counts")
        target = int(self.tops[run.code]) + above
        return Move(run.top, run.top + run.length, target - run.top, run.code)

    @kernel_method
    def extend(self, code: int, low: int, high: int) -> tuple[int, int]:
        low, high = ranks(self, code, low, high)
        return low + int(self.tops[code]), high + int(self.tops[code])

    @kernel_method
    def extend_all(self, low: int, high: int, found: Structs) -> int:
        return extend_by_each(self, self.layout.codes, low, high, found)

    @kernel_method
    def prefetch(self, row: int, is_next: bool) -> None:
        """Decoding takes longer than waiting."""


class Run(NamedTuple):
    top: int
    length: int
    code: int


@portable
def header_words(layout: Layout, count_bits: int) -> int:
    return ((layout.codes + 1) * count_bits + 63) >> 6


@portable
def count_bits_of(blocks: Blocks, block: int) -> int:
    """A header's counts have 16, 32 or 64 bits. The top two bits of its first word say which."""
    return 16 << min((int(blocks.words[block]) >> 62) & 3, 2)


@portable
def header_count(blocks: Blocks, block: int, entry: int) -> int:
    """Entry 0 is the rows of the block before this one, and entry 1 + c those with code c."""
    width = count_bits_of(blocks, block)
    word = int(blocks.words[block + (entry * width >> 6)])
    return (word >> (entry * width & 63)) & ((1 << (width - 2)) - 1)


@portable
def first_bit(blocks: Blocks, block: int) -> int:
    return 64 * (block + header_words(blocks.layout, count_bits_of(blocks, block)))


@portable
def next_block(blocks: Blocks, block: int) -> int:
    if not 0 <= block < blocks.closing_header:
        raise DamagedError("its blocks have fewer rows than it claims")
    return block + blocks.layout.block_words


@portable
def read_run(blocks: Blocks, block: int, bit: int) -> tuple[int, int, int]:
    """The length and the code of the run that starts at this bit, and the bit after it."""
    if not 0 <= bit < 64 * (block + blocks.layout.block_words):
        raise DamagedError("a block has fewer rows than it claims")
    upper, lower, used = int(blocks.words[bit >> 6]), int(blocks.words[(bit >> 6) + 1]), bit & 63
    bits = upper << used | ((lower >> 1) & 0x7FFFFFFFFFFFFFFF) >> (63 - used)
    window = (bits >> (64 - _WINDOW)) & ((1 << _WINDOW) - 1)
    lead, code_bits = window >> (_WINDOW - _LEAD_BITS), blocks.layout.code_bits
    if _SIZES[lead] == 0:
        raise DamagedError("a block has a run of an impossible length")
    width, leading_one = _DELTA_BITS[lead] + code_bits, 1 << (_SIZES[lead] - 1)
    run = window >> (_WINDOW - width)
    length = leading_one | (run >> code_bits) & (leading_one - 1)
    return length, run & ((1 << code_bits) - 1), bit + width


@portable
def check_words(pages: Pages, start: int, stop: int) -> None:
    """Compare the checksums over these words, unless that has been done."""
    end = min((8 * stop + PAGE_BYTES - 1) // PAGE_BYTES, len(pages.checksums))
    for page in range(8 * start // PAGE_BYTES, end):
        if not pages.is_checked[page]:
            crc = 0xFFFFFFFF
            for at in range(page * PAGE_BYTES, min((page + 1) * PAGE_BYTES, len(pages.contents))):
                crc = int(_CRC_TABLE[(crc ^ int(pages.contents[at])) & 255]) ^ (crc >> 8)
            if crc ^ 0xFFFFFFFF != pages.checksums[page]:
                raise DamagedError("a checksum does not match")
            pages.is_checked[page] = 1


@portable
def frame_at(blocks: Blocks, number: int) -> int:
    return blocks.first_frame + number * (blocks.layout.codes + 1)


@portable
def read_frame(blocks: Blocks, number: int, code: int) -> tuple[int, int, int]:
    """A frame's block, the rows above that block, and those of them with this code."""
    frame = frame_at(blocks, number)
    check_words(blocks.pages, frame, frame_at(blocks, number + 1))
    block, top, all_bits = int(blocks.words[frame]), 0, 0
    for entry in range(frame + 1, frame_at(blocks, number + 1)):
        top += int(blocks.words[entry])
        all_bits |= int(blocks.words[entry])
    fits = 0 <= block <= blocks.closing_header - blocks.layout.block_words
    if not fits or all_bits >> 52 or top > number << blocks.frame_bits:
        raise DamagedError("a frame is impossible")
    return block, top, int(blocks.words[frame + 1 + code])


@portable
def check_blocks(blocks: Blocks, first: int, last: int) -> None:
    """From one block to another, and the header after that."""
    following = next_block(blocks, last)
    if following > blocks.closing_header:
        raise DamagedError("a frame is impossible")
    check_words(blocks.pages, first, following + blocks.layout.codes + 1)


@portable
def seek(blocks: Blocks, row: int, code: int) -> tuple[int, int, int]:
    """The block that holds a row, its first row, and the rows above it with this code."""
    first, top, above = read_frame(blocks, row >> blocks.frame_bits, code)
    block = first
    while True:
        following = next_block(blocks, block)
        rows = header_count(blocks, following, 0)
        if rows > row - top:
            check_blocks(blocks, first, block)
            return block, top, above
        block, top, above = following, top + rows, above + header_count(blocks, following, 1 + code)


@portable
def total(blocks: Blocks, code: int) -> int:
    return int(blocks.tops[code + 1] - blocks.tops[code])


@portable
def ranks(blocks: Blocks, code: int, low: int, high: int) -> tuple[int, int]:
    """How often a code occurs above each of two rows, which are often in one block."""
    rows, at_low, row = int(blocks.tops[blocks.layout.codes]), -1, low
    block = top = bottom = bit = above = length = own = 0
    while row < rows:
        if row >= bottom:
            block, top, above = seek(blocks, row, code)
            bottom = top + header_count(blocks, next_block(blocks, block), 0)
            bit, length = first_bit(blocks, block), 0
        while top + length <= row:
            top, above = top + length, above + length * (own == code)
            length, own, bit = read_run(blocks, block, bit)
        found = above + (row - top) * (own == code)
        if found < max(at_low, 0) or found + (own == code) > total(blocks, code):
            raise DamagedError("its blocks do not agree with its counts")
        if row == high:
            return (found if at_low < 0 else at_low), found
        at_low, row = found, high
    return (total(blocks, code) if at_low < 0 else at_low), total(blocks, code)


@portable
def rank(blocks: Blocks, code: int, row: int) -> int:
    """How often a code occurs above a row."""
    return ranks(blocks, code, row, row)[0]


@portable
def run_at(blocks: Blocks, row: int) -> Run:
    """The run that holds a row."""
    block, top, _ = seek(blocks, row, 0)
    length, code, bit = read_run(blocks, block, first_bit(blocks, block))
    while top + length <= row:
        top += length
        length, code, bit = read_run(blocks, block, bit)
    if code >= blocks.layout.codes:
        raise DamagedError("a run has a symbol that is not in its alphabet")
    return Run(top, length, code)


@portable
def select(blocks: Blocks, code: int, wanted: int) -> tuple[Run, int]:
    """The run whose rows include the one with `wanted` of this code above it, and its own rank."""
    low, high = 0, ((int(blocks.tops[blocks.layout.codes]) - 1) >> blocks.frame_bits) + 1
    while high - low > 1:
        middle = (low + high) >> 1
        is_above = blocks.words[frame_at(blocks, middle) + 1 + code] <= wanted
        low, high = (middle, high) if is_above else (low, middle)
    first, top, above = read_frame(blocks, low, code)
    block = first
    while header_count(blocks, next_block(blocks, block), 1 + code) <= wanted - above:
        block = next_block(blocks, block)
        top += header_count(blocks, block, 0)
        above += header_count(blocks, block, 1 + code)
    check_blocks(blocks, first, block)
    length, own, bit = read_run(blocks, block, first_bit(blocks, block))
    while own != code or above + length <= wanted:
        top, above = top + length, above + length * (own == code)
        length, own, bit = read_run(blocks, block, bit)
    if above > wanted or not 0 <= top <= blocks.tops[blocks.layout.codes] - length:
        raise DamagedError("its blocks do not agree with its counts")
    return Run(top, length, code), above


@portable
def decode(blocks: Blocks, start: int, stop: int, codes: Int16s, lengths: Int64s) -> int:
    """Write the runs of these rows, cut at both ends, while there is room. Returns how many."""
    block, top, _ = seek(blocks, start, 0)
    count = 0
    while top < stop and count < len(codes):
        check_blocks(blocks, block, block)
        bit = first_bit(blocks, block)
        bottom = top + header_count(blocks, next_block(blocks, block), 0)
        while top < min(bottom, stop) and count < len(codes):
            length, code, bit = read_run(blocks, block, bit)
            if code >= blocks.layout.codes or top + length > bottom:
                raise DamagedError("a block does not agree with its counts")
            codes[count], lengths[count] = code, min(top + length, stop) - max(top, start)
            top += length
            count += top > start
        block = next_block(blocks, block)
    return count


@portable
def move_forward(blocks: Blocks, row: int) -> Move:
    """The inverse of `Blocks.move`. Its code is the row's in F."""
    code = last_at_most(blocks.tops, row)
    run, above = select(blocks, code, row - int(blocks.tops[code]))
    top = int(blocks.tops[code]) + above
    return Move(top, top + run.length, run.top - top, code)


class Forwards(NamedTuple):
    """The same blocks for walks the other way, which need no more of a backing than this."""

    blocks: Blocks

    @kernel_method
    def move(self, row: int) -> Move:
        return move_forward(self.blocks, row)

    @kernel_method
    def prefetch(self, row: int, is_next: bool) -> None:
        pass
