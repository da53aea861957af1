"""Comparing all of a column's headers and frames with its runs. An `.fmd` has no checksum."""

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import Blocks, check_blocks, first_bit, header_count, read_run
from bwt_tui.columns.blocks.packing import frames_of


def check_structure(column: RunColumn) -> None:
    """It cannot be interrupted, and takes about 10 ms for each megabyte."""
    blocks = column.blocks
    with blaming(column.name):
        _check_headers(blocks, np.zeros(1 << blocks.layout.code_bits, np.int64))
        if b"".join(frames_of(blocks)) != blocks.words[blocks.first_frame :].tobytes():
            raise DamagedError("its frames do not agree with its blocks")


@lean_kernel
def _check_headers(blocks: Blocks, tally: Int64s) -> None:
    for block in range(0, blocks.closing_header, blocks.layout.block_words):
        check_blocks(blocks, block, block)
        following, bit = block + blocks.layout.block_words, first_bit(blocks, block)
        rows_left = header_count(blocks, following, 0)
        while rows_left > 0:
            length, code, bit = read_run(blocks, block, bit)
            tally[code] += length
            rows_left -= length
        for code in range(len(tally)):
            claimed = header_count(blocks, following, 1 + code) if code < blocks.layout.codes else 0
            if rows_left or tally[code] != claimed:
                raise DamagedError("a block does not agree with its counts")
            tally[code] = 0
