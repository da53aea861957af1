"""Finding by reading the text once, which for one pattern is less work than any index.

Circles are first laid out flat, so that a search of a straight text finds what crosses their ends.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bwt_tui.base.arrays import Bools, Int64s, chunks
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.model import Records, Text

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

    def positions(self, part: slice) -> tuple[Int64s, Int64s]:
        """Where the pattern occurs among these positions, ascending, and its mismatches there."""
        text = self._text.array
        agreeing = np.zeros(part.stop - part.start, np.uint8)
        for column, symbols in enumerate(self._head):
            for symbol in symbols:
                agreeing += (text[column:][part] == symbol).view(np.uint8)
        passed = np.flatnonzero(agreeing >= max(len(self._head) - self._mismatches, 0))
        found, differing = part.start + passed, len(self._head) - agreeing[passed].astype(np.int64)
        if len(self._head) < len(self._pattern) and len(found):
            found, differing = self._compare_rest(found, differing)
        if self._mismatches and (records := self._text.records) is not None:
            # The separator between two records must not pass as a mismatch.
            numbers, offsets = self._text.places_of(found)
            inside = offsets + len(self._pattern) <= records.lengths[numbers]
            return found[inside], differing[inside]
        return found, differing

    def _compare_rest(self, found: Int64s, differing: Int64s) -> tuple[Int64s, Int64s]:
        if (literal := self._literal) is not None:
            same = [self._text.data.startswith(literal, start) for start in found.tolist()]
            return found[same], differing[same]
        windows = sliding_window_view(self._text.array, len(self._pattern))
        done = len(self._head)
        while done < len(self._pattern) and len(found):
            columns = slice(done, done + min(done, _CELLS // len(found)))
            agrees = self._agreement[self._pattern[columns], windows[found, columns]]
            differing += agrees.shape[1] - np.count_nonzero(agrees, axis=1)
            passed = differing <= self._mismatches
            found, differing, done = found[passed], differing[passed], columns.stop
        return found, differing


def columns_in_bulk(mismatches: int) -> int:
    return _COMPARED_IN_BULK + _COLUMNS_PER_MISMATCH * mismatches


_CIRCLES_AT_ONCE = 1 << 16


class Unrolled(NamedTuple):
    """Each circle, followed by as much of its further laps as a match could reach."""

    text: Text
    flat_starts: Int64s
    starts: Int64s
    """Where each circle starts in the original text."""
    lengths: Int64s

    @classmethod
    def of(cls, text: Text, reach: int, circles: tuple[Int64s, Int64s] | None) -> "Unrolled":
        records, between = text.records, text.separator
        if circles is not None:
            starts, lengths = circles
        elif records is not None:
            starts, lengths = records.starts, records.lengths
        else:
            starts, lengths = np.array([0]), np.array([len(text)])
        flat = np.where(lengths > 0, lengths + reach, 0)
        size, name = int(flat.sum()) + len(flat), f"{text.name}, read in circles,"
        require_size(size, name)
        require_memory(2 * size, f"reading {text.name} in circles")
        data = between.join(
            between.join(
                _go_round(text.data[start : start + length], reach)
                for start, length in zip(starts[part].tolist(), lengths[part].tolist(), strict=True)
            )
            for part in chunks(len(starts), _CIRCLES_AT_ONCE)
        )
        flat_records = (
            None if records is None else Records(records.names, flat, (), records.are_lines)
        )
        steps = flat + len(between)
        unrolled = replace(text, data=data or text.data, records=flat_records)
        return cls(unrolled, steps.cumsum() - steps, starts, lengths)

    def roll_up(self, positions: Int64s) -> tuple[Int64s, Bools]:
        """The original positions, and which lie in their circle's first lap."""
        circle = self.flat_starts.searchsorted(positions, "right") - 1
        offsets = positions - self.flat_starts[circle]
        return self.starts[circle] + offsets, offsets < self.lengths[circle]


def _go_round(circle: bytes, reach: int) -> bytes:
    laps, rest = divmod(reach, len(circle) or 1)
    return circle * (1 + laps) + circle[:rest]
