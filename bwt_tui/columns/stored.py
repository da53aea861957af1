"""What a reader finds in an index file."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bwt_tui.base.arrays import Bools, Bytes, Int64s
from bwt_tui.base.choices import Variant
from bwt_tui.base.errors import DamagedError
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.samples import Samples
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Files, Records


class IndexFile(NamedTuple):
    """What a reader is given."""

    contents: Bytes
    name: str
    path: Path | None = None
    """Where to look for the files beside it. A pipe has none."""

    def require_end_at(self, size: int) -> None:
        if size > len(self.contents):
            raise DamagedError("it is cut short")
        if size < len(self.contents):
            raise DamagedError("more bytes follow its end")


def _nothing() -> None:
    return None


class Stored(NamedTuple):
    """A column, and what is known about it. The parts that grow with it are read on demand."""

    column: RunColumn
    order: Ordering
    """As in `Contents`, but it may list bytes that do not occur."""
    variant: Variant
    separator: bytes = b""
    both_strands: bool = False
    read_records: Callable[[], Records | None] = _nothing
    """As in `Contents`."""
    read_lengths: Callable[[], Int64s | None] = _nothing
    """The symbols before each marker, where records have no names."""
    read_samples: Callable[[], Samples | None] = _nothing
    are_sequences: bool | None = None
    """Whether its records came from sequence files. False is only likely, and None unknown."""
    read_files: Callable[[], Files | None] = _nothing
    read_turned: Callable[[], Bools] | None = None
    """None unless strands were chosen."""
    are_documents: bool = False
