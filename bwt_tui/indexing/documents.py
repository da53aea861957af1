"""Building the index of documents, which may have any bytes.

The builders take records that end in newlines, and so have room for 255 other symbols. They are
given the documents **in disguise**, and the column that they make is read back. A byte that no
document has stands in for the newline. If there is none, one is freed: two neighbours in the
ordering become the first of them, followed by one of two other bytes. That keeps the order of the
suffixes, and only adds a row for each second byte.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import BinaryIO, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, chunks, count_bytes
from bwt_tui.base.errors import BwtError
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.inputs import Inputs
from bwt_tui.indexing.methods import Builder
from bwt_tui.indexing.resources import Resources
from bwt_tui.indexing.sorting import translated
from bwt_tui.indexing.stored import StoredArray
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR, Files, Records, Source, Text
from bwt_tui.text.pieces import PIECE, join_bounded

_RUN = np.dtype([("symbol", np.int16), ("length", np.int64)])
_RUNS_AT_ONCE = 1 << 18


class Documents(Source):
    """They wait in a file, with a newline after each, until it is known which bytes they have."""

    records: Records

    def __init__(self, inputs: Inputs, file: BinaryIO, resources: Resources) -> None:
        self.name, self.read_as, self._file = inputs.name, "", file
        self._counts = np.zeros(256, np.int64)
        files, lengths = [], []
        for each in inputs:
            if not each.are_documents:
                raise BwtError(f"{each.name} is no index of documents, so it needs --documents")
            start = file.tell()
            for piece in (block.text for block in each.blocks(False)):
                file.write(piece)
                resources.on_progress("reading", inputs.share_read)
                self._counts += count_bytes(np.frombuffer(piece, np.uint8))
            own = each.index.record_lengths if each.index else np.array([file.tell() - start])
            self._counts[SEPARATOR] -= len(own) - 1
            file.write(b"\n")
            files.append(each.files)
            lengths.append(own)
        file.flush()
        if not self._counts.any():
            raise BwtError(f"{self.name}: every document is empty")
        joined = Files.joined(files, list(map(len, lengths)))
        self.records = Records(joined.names, np.concatenate(lengths), files=joined, separator=b"")

    def __len__(self) -> int:
        return int(self._counts.sum())

    @property
    def counts(self) -> Int64s:
        return self._counts

    def extract(self, start: int, stop: int) -> bytes:
        return self.whole().extract(start, stop)

    def whole(self) -> Text:
        """End to end, for the presets to look at."""
        pieces = (np.delete(piece, ends).tobytes() for piece, ends in self._pieces())
        return Text(join_bounded(pieces, f"{self.name}, which this ordering needs whole,"))

    def column(self, symbols: bytes, builder: Builder, resources: Resources) -> Iterator[Runs]:
        """L under an ordering of their symbols."""
        disguise = _Disguise.for_text(symbols, self._counts)
        advance = resources.meter("preparing", len(self) + len(self.records))

        def disguised() -> Iterator[bytes]:
            for piece, ends in self._pieces():
                yield disguise.put_on(piece, ends)
                advance(len(piece))

        builder.take(disguised())
        self._file.truncate(0)
        column = builder.column(disguise.order(symbols))
        if disguise.seconds:
            counts = [len(self.records), *builder.counts[list(disguise.order(symbols))]]
            tops = dict(zip(disguise.order(symbols), np.cumsum(counts).tolist(), strict=False))
            return _without_second_bytes(column, disguise, tops, self._file)
        return map(disguise.with_newlines, column)

    def _pieces(self) -> Iterator[tuple[Bytes, Int64s]]:
        """Each with the offsets of the newlines that end documents."""
        text, ends = StoredArray(self._file, np.uint8), self.records.starts + self.records.lengths
        for part in chunks(len(text), PIECE):
            first, stop = ends.searchsorted([part.start, part.stop])
            yield np.asarray(text[part]), ends[first:stop] - part.start


class _Disguise(NamedTuple):
    stand_in: int
    """For the newline."""
    escape: int = MARKER
    """With either of the `seconds` after it, it stands for itself, or for `stand_in`."""
    seconds: bytes = b""

    @classmethod
    def for_text(cls, symbols: bytes, counts: Int64s) -> "_Disguise":
        if not counts.all():
            return cls(int(counts.argmin()))
        pairs = (pair for pair in pairwise(symbols) if SEPARATOR not in pair)
        escape, stand_in = min(pairs, key=lambda pair: counts[list(pair)].sum())
        others = bytes([escape, stand_in, SEPARATOR])
        return cls(stand_in, escape, symbols.translate(None, others)[:2])

    def order(self, symbols: bytes) -> bytes:
        stand_in = bytes([self.stand_in])
        return symbols.replace(stand_in, b"").replace(b"\n", stand_in)

    def put_on(self, piece: Bytes, ends: Int64s) -> bytes:
        table = np.arange(256, dtype=np.uint8)
        if self.seconds:
            table[self.stand_in] = self.escape
        table[SEPARATOR] = self.stand_in
        (symbols := translated(piece, table).copy())[ends] = SEPARATOR
        if self.seconds:
            places = np.flatnonzero(symbols == self.escape)
            seconds = np.where(piece[places] == self.escape, *self.seconds)
            symbols = np.insert(symbols, places + 1, seconds)
        return symbols.tobytes()

    def with_newlines(self, runs: Runs) -> Runs:
        symbols = np.where(runs.symbols == self.stand_in, np.int16(SEPARATOR), runs.symbols)
        return Runs(symbols, runs.lengths)


def _without_second_bytes(
    column: Iterable[Runs], disguise: _Disguise, tops: dict[int, int], file: BinaryIO
) -> Iterator[Runs]:
    """The rows that start at a second byte are those that end in the escape, and they go.

    So a symbol of L is a second byte if LF leads to such a row. `tops` is C, and `file` is empty.
    """
    file.seek(0)
    added, row = [], 0
    for symbols, lengths in column:
        stops, is_added = row + lengths.cumsum(), symbols == disguise.escape
        added.append(np.column_stack((stops - lengths, stops))[is_added].ravel())
        file.write(np.rec.fromarrays((symbols[~is_added], lengths[~is_added]), _RUN).tobytes())
        row += int(lengths.sum())
    file.seek(0)
    bounds, meanings = np.concatenate(added), (disguise.escape, disguise.stand_in)
    for batch in iter(partial(file.read, _RUNS_AT_ONCE * _RUN.itemsize), b""):
        kept = np.frombuffer(batch, _RUN)
        runs = disguise.with_newlines(Runs(kept["symbol"], kept["length"]))
        for second, meaning in zip(disguise.seconds, meanings, strict=True):
            top = tops[second]
            tops[second] += int(runs.lengths[runs.symbols == second].sum())
            runs = _told_apart(runs, second, meaning, top, bounds)
        yield runs


def _told_apart(runs: Runs, second: int, meaning: int, top: int, bounds: Int64s) -> Runs:
    """LF takes `second` to the rows from `top`. Between a pair of `bounds`, it has a `meaning`."""
    own = np.flatnonzero(runs.symbols == second)
    landings = top + np.append(0, runs.lengths[own].cumsum())
    cuts = np.union1d(landings, bounds[slice(*bounds.searchsorted(landings[[0, -1]]))])
    parts = np.ones(len(runs.symbols), np.int64)
    parts[own] = np.diff(cuts.searchsorted(landings))
    symbols, lengths = runs.symbols.repeat(parts), runs.lengths.repeat(parts)
    lengths[is_own := symbols == second] = np.diff(cuts)
    symbols[is_own] = np.where(bounds.searchsorted(cuts[:-1], "right") % 2, meaning, second)
    return Runs(symbols, lengths)
