"""The last column in dense codes, with the rank structure that backward search needs."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, chunks
from bwt_tui.columns.wavelet import Levels, build_levels, descend
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.text.model import SEPARATOR, Symbols, Text, as_bytes
from bwt_tui.text.sequence_patterns import as_sequence, holds_sequences

# Codes follow the order of the rows: the marker, the separator, then the ordering's bytes.
_MARKER_CODE, _SEPARATOR_CODE, FIRST_CODE = range(3)
NO_CODE = -1


class CodedColumn(NamedTuple):
    """L as kernels take it."""

    levels: Levels
    shifts: Int64s
    """What turns a code's place below the last level into a row: C + rank, in one addition."""
    codes: Int16s
    """Each byte's code. The ordering may name bytes that the text lacks."""
    symbols: Bytes
    """Each code's byte."""


def index_column(matrix: SuffixMatrix) -> CodedColumn:
    symbols, codes = bytes([0, SEPARATOR]) + matrix.order.symbols, np.full(256, NO_CODE, np.int16)
    codes[list(matrix.order.symbols)] = np.arange(FIRST_CODE, len(symbols))
    codes[list(matrix.text.separator)] = _SEPARATOR_CODE
    levels = build_levels(encode_last(matrix, codes), len(symbols) - 1)
    below = [descend(levels, code, 0, len(matrix)) for code in range(len(symbols))]
    shifts = np.array([smaller - low for low, _, smaller in below])
    return CodedColumn(levels, shifts, codes, np.array(bytearray(symbols)))


def encode_last(matrix: SuffixMatrix, codes: Int16s) -> Int16s:
    last = np.empty(len(matrix), np.int16)
    for part in chunks(len(last)):
        codes.take(matrix.last.data[part], out=last[part], mode="clip")
    last[matrix.last.marker_row] = _MARKER_CODE
    return last


class PatternCoder:
    """Spells patterns in a column's codes, as its text would have them."""

    def __init__(self, text: Text, column: CodedColumn) -> None:
        self._codes, self._is_sequence = column.codes, holds_sequences(text)
        if text.records is not None:
            self._codes = column.codes[list(bytes(range(256)).upper())]

    def __call__(self, pattern: Symbols) -> Int16s:
        """A string is its UTF-8 bytes. A pattern that crosses records just matches nothing."""
        symbols = as_bytes(pattern)
        if self._is_sequence and symbols.strip() and SEPARATOR not in symbols.strip():
            symbols = as_sequence(symbols)
        return self._codes[np.frombuffer(symbols, np.uint8)]
