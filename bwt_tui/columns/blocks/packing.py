"""Packing runs into the blocks and frames that `layout.py` describes, a batch at a time."""

import io
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s, map_file
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.context_jumps import find_jumps
from bwt_tui.columns.blocks.layout import Blocks, Layout, header_count, header_words
from bwt_tui.columns.runs import LENGTH_BITS, MOST_ROWS, Runs, code_table, joined
from bwt_tui.orderings.model import Ordering

_BUFFER_WORDS = 1 << 17
_FRAMES_AT_ONCE = 1 << 12
# ropebwt3 holds its blocks in arrays of this many words, and leaves the last of each unused.
_ARRAY_WORDS = 1 << 23


class _Buffer(NamedTuple):
    """Blocks that have yet to be written. The last is open."""

    words: Int64s
    offset: int
    """How many words came before."""
    tally: Int64s
    """The open block's counts, as the next header will hold them."""


def pack(
    column: Iterable[Runs], order: Ordering, name: str = "index", file: BinaryIO | None = None
) -> RunColumn:
    """The column, ready for queries. `order` has all its symbols.

    It is kept in memory, or else in this empty file, which must be readable too and is mapped.
    """
    store = file or io.BytesIO()
    counts = _write_blocks(
        column if file else _while_it_fits(column, store, name), order.symbols, store
    )
    if not counts[0]:
        raise BwtError(f"{name} is not the transform of any text: it has no end marker")
    first_frame = store.tell() // 8
    frames = frames_of(Blocks.over(map_file(store), first_frame, counts))
    store.writelines(frames if file else list(frames))
    packed = RunColumn(Blocks.over(map_file(store), first_frame, counts), order.symbols, name)
    if order.contexts:
        return RunColumn(packed.blocks, order.symbols, name, find_jumps(packed, order))
    return packed


def _while_it_fits(column: Iterable[Runs], store: BinaryIO, name: str) -> Iterator[Runs]:
    for runs in column:
        require_memory(store.tell(), f"holding more of {name}")  # a store grows by being copied
        yield runs


def _write_blocks(column: Iterable[Runs], order: bytes, file: BinaryIO) -> Int64s:
    """Write the blocks and the closing header, and return the rows of each code."""
    layout, table = Layout.of(len(order) + 1), code_table(order)
    buffer = _Buffer(np.zeros(_BUFFER_WORDS, np.int64), 0, np.zeros(layout.codes + 1, np.int64))
    counts, bit = np.zeros(layout.codes, np.int64), 64 * header_words(layout, 16)
    for symbols, lengths in joined(column):
        codes = table[symbols]
        if codes.min() < 0:
            raise BwtError(f"the ordering lacks the byte {symbols[codes.argmin()]:#04x}")
        if lengths.max() >> LENGTH_BITS or counts.sum() + lengths.sum(dtype=float) > MOST_ROWS:
            raise BwtError(f"an index holds up to {MOST_ROWS:,} rows, and runs of a 32nd of that")
        np.add.at(counts, codes, lengths)
        while len(codes):
            done, bit = _pack(layout, buffer, bit, codes, lengths)
            codes, lengths = codes[done:], lengths[done:]
            buffer, bit = _flush(layout, buffer, bit, file)
    words = _close_block(layout, buffer, 0) // 64
    file.write(buffer.words[:words].data)
    return counts


def frames_of(blocks: Blocks) -> Iterator[bytes]:
    """The frames that belong to these blocks, in batches. Only the headers are read."""
    count = blocks.frame_count
    frame = np.zeros(blocks.layout.codes + 1, np.int64)
    for first in range(0, count, _FRAMES_AT_ONCE):
        frames = np.empty((min(_FRAMES_AT_ONCE, count - first), len(frame)), np.int64)
        _fill_frames(blocks, first, frame, frames)
        yield frames.tobytes()


def _flush(layout: Layout, buffer: _Buffer, bit: int, file: BinaryIO) -> tuple[_Buffer, int]:
    """Write the closed blocks, and move the open one to the front."""
    words, closed = buffer.words, bit // 64 // layout.block_words * layout.block_words
    file.write(words[:closed].data)
    words[: layout.block_words] = words[closed : closed + layout.block_words]
    words[layout.block_words : closed + layout.block_words] = 0
    return buffer._replace(offset=buffer.offset + closed), bit - 64 * closed


@helper
def _bit_length(value: int) -> int:
    length = 0
    while value >> length:
        length += 1
    return length


@lean_kernel
def _close_block(layout: Layout, buffer: _Buffer, block: int) -> int:
    """Write the header of the block after this one, and return the bit at which its runs start."""
    following, rows = block + layout.block_words, buffer.tally[0]
    kind = 0 if rows < 1 << 14 else 1 if rows < 1 << 30 else 2
    width = 16 << kind
    for entry in range(layout.codes + 1):
        bit = entry * width
        buffer.words[following + (bit >> 6)] |= buffer.tally[entry] << (bit & 63)
        buffer.tally[entry] = 0
    buffer.words[following] |= np.int64(kind) << 62
    return 64 * (following + header_words(layout, width))


@helper
def _end_bit(layout: Layout, buffer: _Buffer, block: int) -> int:
    end = block + layout.block_words
    return 64 * (end - ((buffer.offset + end) % _ARRAY_WORDS == 0))


@lean_kernel
def _pack(
    layout: Layout, buffer: _Buffer, bit: int, codes: Int16s, lengths: Int64s
) -> tuple[int, int]:
    """Add runs at this bit of the first block while there is room: how many, and the next bit."""
    words, block = buffer.words, 0
    for index in range(len(codes)):
        if block + 4 * layout.block_words > len(words):
            return index, bit
        length, code = lengths[index], np.int64(codes[index])
        size = _bit_length(length)
        delta = size << (size - 1) | length ^ (1 << (size - 1))
        run = delta << layout.code_bits | code
        width = 2 * _bit_length(size) - 2 + size + layout.code_bits
        while bit + width >= _end_bit(layout, buffer, block):
            bit = _close_block(layout, buffer, block)
            block += layout.block_words
        spare = 64 - (bit & 63) - width
        if spare >= 0:
            words[bit >> 6] |= run << spare
        else:
            words[bit >> 6] |= run >> -spare
            words[(bit >> 6) + 1] = run << (64 + spare)
        buffer.tally[0] += length
        buffer.tally[1 + code] += length
        bit += width
    return len(codes), bit


@lean_kernel
def _fill_frames(blocks: Blocks, first: int, frame: Int64s, frames: Int64s) -> None:
    """Fill in the frames from number `first` on. `frame` is the one before, and is kept so."""
    top = 0
    for entry in range(1, len(frame)):
        top += frame[entry]
    for index in range(len(frames)):
        while frame[0] < blocks.closing_header:
            following = frame[0] + blocks.layout.block_words
            if header_count(blocks, following, 0) >= ((first + index) << blocks.frame_bits) - top:
                break
            frame[0], top = following, top + header_count(blocks, following, 0)
            for entry in range(1, len(frame)):
                frame[entry] += header_count(blocks, following, entry)
        for entry in range(len(frame)):
            frames[index, entry] = frame[entry]
