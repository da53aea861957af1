"""One pattern's occurrences, by reading the text once: less work than building any index."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bwt_tui.base.arrays import Bools, Int64s, chunks
from bwt_tui.text.model import Text

_WINDOWS = 1 << 17
_CELLS = 1 << 20
_COMPARED_IN_BULK = 16
# One mismatch more takes about this many columns more to rule out, in DNA.
_COLUMNS_PER_MISMATCH = 3


class Scanner:
    """Compares the first columns of every window at once, and the rest only where those pass."""

    def __init__(self, text: Text, pattern: bytes, agreement: Bools, mismatches: int) -> None:
        self._text, self._agreement, self._mismatches = text, agreement, mismatches
        self._pattern = np.frombuffer(pattern, np.uint8)
        accepted = {
            byte: bytes(symbol for symbol in text.alphabet if agreement[byte, symbol])
            for byte in set(pattern)
        }
        self._head = [accepted[byte] for byte in pattern[: columns_in_bulk(mismatches)]]
        is_literal = not mismatches and all(len(symbols) == 1 for symbols in accepted.values())
        self._literal = b"".join(map(accepted.__getitem__, pattern)) if is_literal else None

    def parts(self) -> Iterator[slice]:
        """The positions at which the pattern has room, a stretch at a time."""
        return chunks(len(self._text) - len(self._pattern) + 1, _WINDOWS)

    def positions(self, part: slice) -> Int64s:
        """Where the pattern occurs among these positions, ascending."""
        text = self._text.array
        agreeing = np.zeros(part.stop - part.start, np.uint8)
        for column, symbols in enumerate(self._head):
            for symbol in symbols:
                agreeing += (text[column:][part] == symbol).view(np.uint8)
        passed = np.flatnonzero(agreeing >= max(len(self._head) - self._mismatches, 0))
        found = part.start + passed
        if len(self._head) < len(self._pattern) and len(found):
            found = self._compare_rest(found, len(self._head) - agreeing[passed].astype(np.int64))
        return self._within_records(found) if self._mismatches else found

    def _compare_rest(self, found: Int64s, differing: Int64s) -> Int64s:
        if (literal := self._literal) is not None:
            return found[[self._text.data.startswith(literal, start) for start in found.tolist()]]
        windows = sliding_window_view(self._text.array, len(self._pattern))
        done = len(self._head)
        while done < len(self._pattern) and len(found):
            columns = slice(done, done + min(done, _CELLS // len(found)))
            agrees = self._agreement[self._pattern[columns], windows[found, columns]]
            differing += agrees.shape[1] - np.count_nonzero(agrees, axis=1)
            passed = differing <= self._mismatches
            found, differing, done = found[passed], differing[passed], columns.stop
        return found

    def _within_records(self, found: Int64s) -> Int64s:
        """The separator between two records must not pass as a mismatch."""
        if (records := self._text.records) is None:
            return found
        numbers, offsets = self._text.places_of(found)
        return found[offsets + len(self._pattern) <= records.lengths[numbers]]


def columns_in_bulk(mismatches: int) -> int:
    return _COMPARED_IN_BULK + _COLUMNS_PER_MISMATCH * mismatches
