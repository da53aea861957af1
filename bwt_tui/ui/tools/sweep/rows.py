"""A sweep's rows as arrays, kept up with its file, and the matrix that a row stands for."""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.sweep.table import Row, RowReader, change_of
from bwt_tui.orderings.notation import parse_order
from bwt_tui.text.model import Text
from bwt_tui.ui.draw.lines import Span, duration, percent
from bwt_tui.ui.shared.table_panel import NEEDLESS, Column

_WORDS = ("file", "start", "moves", "scan", "method", "objective")
_NUMBERS = ("seed", "bytes", "runs", "rle_bytes", "compressed_bytes", "evaluations", "seconds")


@dataclass(frozen=True, eq=False)
class Rows:
    """Orderings are most of a file's size, so a row has only the offset of its line."""

    values: dict[str, NDArray[Any]] = field(default_factory=dict)
    """By the CSV's column. A word is its index in `labels`, and what is no number is NaN."""
    labels: dict[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.values.get("offset", ()))

    def word(self, name: str, row: int) -> str:
        label: str = self.labels[name][self.values[name][row]]
        return label

    def extended(self, more: list[tuple[int, Row]]) -> "Rows":
        values: dict[str, NDArray[Any]] = {"offset": np.array([offset for offset, _ in more])}
        labels = {}
        for name in _WORDS:
            codes = {label: code for code, label in enumerate(self.labels.get(name, ()))}
            values[name] = np.array([codes.setdefault(row[name], len(codes)) for _, row in more])
            labels[name] = list(codes)
        for name in _NUMBERS:
            values[name] = np.array([_number(row.get(name, "")) for _, row in more])
        values["change"] = np.array([change_of(row) for _, row in more])
        if self:
            values = {name: np.append(self.values[name], own) for name, own in values.items()}
        return Rows(values, labels)

    def columns(self) -> list[Column]:
        """A column that says the same in every row is the first to give way."""

        def words(name: str, spare: int) -> Column:
            spare = spare if len(self.labels[name]) > 1 else NEEDLESS
            return Column(name, self.values[name], self.labels[name], spare=spare)

        def numbers(heading: str, name: str, spare: int, write: Any = "{:,.0f}".format) -> Column:
            values = self.values[name]

            def cell(row: int) -> Span:
                return Span("" if math.isnan(values[row]) else write(values[row]))

            return Column(heading, values, write=cell, spare=spare)

        if not self:
            return []
        compressed = numbers("compressed", "compressed_bytes", 2, "{:,.0f} B".format)
        return [
            *(words(name, 0) for name in ("file", "start", "moves", "scan")),
            numbers("seed", "seed", 1, "{:.0f}".format),
            numbers("change", "change", 0, lambda value: percent(value, 3)),
            numbers("runs", "runs", 3),
            numbers("size", "rle_bytes", 4, "{:,.0f} B".format),
            *[compressed] * ("compressed" in self.labels["objective"]),
            numbers("evaluations", "evaluations", 2),
            numbers("seconds", "seconds", 5, duration),
            words("method", 2),
            words("objective", 0),
        ]


class Follower:
    """Reads a part at a time, so that the first rows of a long table show at once."""

    def __init__(self, path: Path) -> None:
        self.reader, self._rows = RowReader(path), Rows()
        self._reading = threading.Lock()

    def look(self) -> Rows:
        """The same object, if there is nothing new."""
        with self._reading:
            if self.reader.was_rewritten():
                self.reader, self._rows = RowReader(self.reader.path), Rows()
            if more := self.reader.read():
                self._rows = self._rows.extended(more)
            return self._rows


def matrix_of(row: Row, texts: Iterable[Text]) -> Matrix | None:
    """A row knows its text only by name, so a text counts if it gives the row's own figures."""
    order = parse_order(row["order"])
    for text in texts:
        if (str(len(text)), text.alphabet) == (row["bytes"], bytes(sorted(order.symbols))):
            matrix = sort_rotations(text, order).prepare()
            if (matrix.stats.runs, matrix.stats.rle_bytes) == (
                int(row["runs"]),
                int(row["rle_bytes"]),
            ):
                return matrix
    return None


def _number(cell: str) -> float:
    try:
        return number if math.isfinite(number := float(cell)) else math.nan
    except ValueError:
        return math.nan
