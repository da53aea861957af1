"""Reading a file of any size a block at a time. One that is held whole is a single block."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, get_args

import numpy as np

from bwt_tui.base.choices import Format, require_choice
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.text import pieces
from bwt_tui.text.compression import expand_pieces
from bwt_tui.text.encoding import pieces_to_utf8, wide_encoding
from bwt_tui.text.formats import DESPITE_CAVEAT, FORMATS, WRAPPED, SequenceFormat, detect_format
from bwt_tui.text.lines import joined_line_pieces
from bwt_tui.text.model import SEPARATOR, Records, Text, newlines
from bwt_tui.text.names import NameLines
from bwt_tui.text.pieces import Pieces, join_bounded
from bwt_tui.text.sequences import RecordJoiner, SequenceFault, line_at

_HEAD_BYTES = 1 << 20


class Block(NamedTuple):
    """The next stretch of what `read_text` would give."""

    text: bytes
    names: bytes = b""
    """A line for each record that starts in it."""
    circular: Sequence[int] = ()


class BlockReader:
    """Looks at the start of a file's contents, and then reads them once."""

    def __init__(self, contents: Iterable[bytes], name: str, format: Format = "auto") -> None:
        require_choice("format", format, get_args(Format))
        self.name, self._data = name, Pieces(contents)
        self._format: SequenceFormat | None = None
        self._caveat = ""
        self._steps: list[str | None] = []
        if format != "raw":
            self._data, codec = expand_pieces(self._data, name)
            head = self._data.peek(_HEAD_BYTES)
            found, caveat = detect_format(head, name) if format == "auto" else (FORMATS[format], "")
            self._format, self._caveat = found, caveat
            self._steps = [codec, wide_encoding(head), found.name] if found else [codec]
        self.head = self._data.peek(_HEAD_BYTES)
        if not self.head:
            raise BwtError(f"{name} is empty")

    @property
    def has_records(self) -> bool:
        return self._format is not None

    @property
    def read_as(self) -> str:
        """As for a `Text`, once all is read."""
        return ", ".join(filter(None, self._steps))

    def blocks(self, *, as_lines: bool = False) -> Iterator[Block]:
        """With `as_lines`, a plain text comes as its lines, with an LF between each two."""
        if self._format:
            return self._records(self._format)
        if self._caveat and not (as_lines and self._caveat == WRAPPED):
            give_note(f"took {self.name} {DESPITE_CAVEAT} {self._caveat}")
        return map(Block, joined_line_pieces(self._data, self.name) if as_lines else self._data)

    def _records(self, format: SequenceFormat) -> Iterator[Block]:
        data, records = Pieces(pieces_to_utf8(self._data, self.name)), 0
        for block in record_blocks(data, self.name, format, pieces.PIECE):
            records += _count_lines(block.names)
            yield block
        self._steps.append(counted(records, "record"))


def record_batches(contents: Iterable[bytes], name: str, as_lines: bool) -> Iterator[Text]:
    """A sequence file as texts of whole records, and any other whole or by its lines.

    Lines are named as ropebwt3 names them. A batch of one empty record is left out.
    """
    reader = BlockReader(contents, name)
    if not (reader.has_records or as_lines):
        yield Text(join_bounded((block.text for block in reader.blocks()), name), name)
        return
    held: list[bytes] = []
    names, count = b"", 0
    for block in chain(reader.blocks(as_lines=True), [Block(b"\n")]):
        names += block.names
        whole, separator, rest = block.text.rpartition(b"\n")
        if separator:
            lengths = np.diff(newlines(data := b"".join([*held, whole])), prepend=-1) - 1
            if reader.has_records:
                cut = int(newlines(names)[len(lengths) - 1]) + 1
                own, names = names[:cut], names[cut:]
            else:
                own = b"".join(b"seq%d\n" % (count + line + 1) for line in range(len(lengths)))
            if data:
                records = Records(NameLines(own, len(lengths)), lengths, (), not reader.has_records)
                yield Text(data, name, records)
            held, count = [], count + len(lengths)
        held.append(rest)


def record_blocks(data: Pieces, name: str, format: SequenceFormat, size: int) -> Iterator[Block]:
    """The records of a file in UTF-8, parsed about `size` bytes at a time."""
    records = length = lines = doubts = 0
    first_doubt = ""
    while data.peek(1):
        block, joiner = _parse_block(data, name, format, size, records, lines)
        if joiner.doubts and not doubts:
            offset, doubt = joiner.doubts[0]
            first_doubt = f"line {lines + line_at(block, offset)}: {doubt}"
        parsed = Block(*joiner.joined(), joiner.circular)
        records, length = joiner.count, length + len(parsed.text)
        doubts += len(joiner.doubts)
        if data.peek(1):
            lines += _count_lines(block)
        yield parsed
    if length < max(records, 1):
        raise BwtError(f"{name} holds no sequence; --format raw reads its exact bytes")
    if doubts:
        more = f" ({counted(doubts - 1, 'later record')} in doubt too)" * (doubts > 1)
        give_note(f"{name}, {first_doubt}{more}")


def _parse_block(
    data: Pieces, name: str, format: SequenceFormat, size: int, records: int, lines: int
) -> tuple[bytes, RecordJoiner]:
    """The cut is a guess, so a fault counts only if it stays when the block grows."""
    least_cut, last_fault = 0, None
    while True:
        block = data.peek(size)
        is_all, size = len(block) < size, 2 * size
        if (cut := len(block) if is_all else format.last_cut(block)) <= least_cut:
            continue
        block, joiner = block[:cut], RecordJoiner(records)
        try:
            format.parse(block, joiner)
        except SequenceFault as fault:
            if is_all or fault.args == last_fault:
                raise BwtError(
                    f"{name}, line {lines + line_at(block, fault.offset)}: {fault.problem}; "
                    "--format raw reads the file's exact bytes"
                ) from None
            least_cut, last_fault = cut, fault.args
        else:
            data.skip(cut)
            return block, joiner


def _count_lines(block: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == SEPARATOR))
