"""A list of patterns, kept in arrays: there may be millions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int16s, Int64s
from bwt_tui.columns.column import Column
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import SEPARATOR, Records, Symbols, Text, as_bytes
from bwt_tui.text.sequence_patterns import as_sequence, holds_sequences
from bwt_tui.text.sequences import RESIDUES


@dataclass(frozen=True, eq=False)
class Patterns:
    data: bytes
    """The patterns, joined by newlines as the records of a sequence file are."""
    records: Records
    describe: Callable[[int], str]
    """Names a pattern in an error, as in "primers.txt, line 3: the pattern"."""
    any_case: bool = False
    """Whether they come from a sequence file, where case means nothing."""

    @classmethod
    def of(cls, patterns: Sequence[bytes]) -> "Patterns":
        def describe(number: int) -> str:
            return "the pattern" if len(patterns) == 1 else f"the pattern at index {number}"

        return cls.named(patterns, [""] * len(patterns), describe)

    @classmethod
    def named(
        cls, patterns: Sequence[bytes], names: Sequence[str], describe: Callable[[int], str]
    ) -> "Patterns":
        lengths = np.fromiter(map(len, patterns), np.int64, len(patterns))
        return cls(b"\n".join(patterns), Records(names, lengths), describe)

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, number: int) -> bytes:
        start = self.starts[number]
        return self.data[start : start + self.lengths[number]]

    @property
    def array(self) -> Bytes:
        return np.frombuffer(self.data, np.uint8)

    @property
    def starts(self) -> Int64s:
        return self.records.starts

    @property
    def lengths(self) -> Int64s:
        return self.records.lengths

    def as_sequences(self) -> "Patterns":
        """Without the blanks round them, or a refusal of the first that cannot be a sequence."""
        if len(self.data.translate(None, RESIDUES)) < len(self):
            return self
        bare = [as_sequence(self[number], self.describe(number)) for number in range(len(self))]
        return replace(self.named(bare, self.records.names, self.describe), any_case=self.any_case)

    def first_among(self, symbols: bytes) -> str:
        """Which pattern is the first to have one of these, in either case; empty if none is."""
        return self._first(_either_case(symbols))

    def first_outside(self, symbols: bytes) -> str:
        """Which pattern is the first to have any other symbol; empty if none is."""
        return self._first(~_either_case(symbols))

    def _first(self, sought: Bools) -> str:
        found = sought[self.array]
        found[self.starts[1:] - 1] = False
        if not found.any():
            return ""
        place = int(found.argmax())
        symbol = format_pattern(self.data[place : place + 1])
        return f"{self.describe(self.records.locate(place)[0])} has '{symbol}'"


def _either_case(symbols: bytes) -> Bools:
    return np.isin(np.arange(256), list(symbols.upper() + symbols.lower()))


class PatternCoder:
    """Spells patterns in a column's codes, as its text would have them."""

    def __init__(self, text: Text, column: Column) -> None:
        self._codes, self._is_sequence = column.code_of, holds_sequences(text)
        if text.ignores_case:
            self._codes = column.code_of[list(bytes(range(256)).upper())]

    def __call__(self, pattern: Symbols) -> Int16s:
        """A string is its UTF-8 bytes. A pattern that crosses records just matches nothing."""
        symbols = as_bytes(pattern)
        if self._is_sequence and symbols.strip() and SEPARATOR not in symbols.strip():
            symbols = as_sequence(symbols)
        return self._codes[np.frombuffer(symbols, np.uint8)]
