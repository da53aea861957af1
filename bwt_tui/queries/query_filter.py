"""Ruling out, cheaply, the parts of a query that cannot lie in a long enough match.

Unrelated sequence is where backward search is slowest, and the wrong strand has little else.
"""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, chunks
from bwt_tui.base.jit.compiling import kernel
from bwt_tui.columns.column import NO_CODE

_WIDEST = 32
_WINDOWS_PER_WORD = 4
_STEPS = 1 << 16
_BASE = np.uint64(0x9E3779B97F4A7C15)


class QueryFilter:
    """A Bloom filter of a text's windows, each no longer than the shortest match wanted."""

    @np.errstate(over="ignore")  # hashes wrap round
    def __init__(self, text: Bytes, codes: Int16s, min_length: int) -> None:
        self._width = min(min_length, _WIDEST)
        self._words = np.zeros(len(text) // _WINDOWS_PER_WORD + 1, np.int64)
        for part in chunks(len(text), _STEPS):
            symbols = codes.take(text[part.start : part.stop + self._width - 1])
            _insert(self._words, _hash_windows(symbols, self._width))

    @np.errstate(over="ignore")
    def sift(self, query: Bytes, codes: Int16s, part: slice) -> Int16s:
        """The codes of a part of the query, with `NO_CODE` where no known window covers it."""
        start = max(part.start - self._width + 1, 0)
        symbols = codes.take(query[start : part.stop + self._width - 1])
        _erase_uncovered(self._words, _hash_windows(symbols, self._width), self._width, symbols)
        return symbols[part.start - start : part.stop - start]


@kernel
def _hash_windows(symbols: Int16s, width: int) -> Int64s:
    """Karp and Rabin's rolling hash, with its halves mixed."""
    hashes = np.empty(max(len(symbols) - width + 1, 0), np.int64)
    rolling, leaving = np.uint64(0), np.uint64(1)
    for place in range(len(symbols)):
        rolling = rolling * _BASE + np.uint64(symbols[place] - NO_CODE)
        if place < width:
            leaving *= _BASE
        else:
            rolling -= leaving * np.uint64(symbols[place - width] - NO_CODE)
        if place >= width - 1:
            hashes[place - width + 1] = np.int64((rolling ^ (rolling >> np.uint64(32))) * _BASE)
    return hashes


@kernel
def _slot(hashed: int, word_count: int) -> tuple[int, int]:
    """A window's word, and its four bits there: one word means one wait for memory."""
    bits = 0
    for shift in range(8, 32, 6):
        bits |= 1 << ((hashed >> shift) & 63)
    return (((hashed >> 32) & 0xFFFFFFFF) * word_count) >> 32, bits


@kernel
def _insert(words: Int64s, hashes: Int64s) -> None:
    for hashed in hashes:
        word, bits = _slot(hashed, len(words))
        words[word] |= bits


@kernel
def _erase_uncovered(words: Int64s, hashes: Int64s, width: int, symbols: Int16s) -> None:
    covered = 0
    for place in range(len(symbols)):
        if place < len(hashes):
            word, bits = _slot(hashes[place], len(words))
            if words[word] & bits == bits:
                covered = place + width
        if place >= covered:
            symbols[place] = NO_CODE
