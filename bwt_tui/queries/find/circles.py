"""Circles laid out flat, so that a search of a straight text finds what crosses their ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Int64s, chunks
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.model import Records, Text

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
        flat_records = None if records is None else Records(records.names, flat)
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
