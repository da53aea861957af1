"""Bytes that arrive a piece at a time, and gathering them when their total size is not known."""

import io
from collections.abc import Callable, Iterable, Iterator

from bwt_tui.base import resources
from bwt_tui.base.errors import TooLarge
from bwt_tui.base.resources import format_size

PIECE = 1 << 20

# Below this, the memory available is not worth looking up.
_SMALL = 1 << 22


class Pieces:
    """Reads them as a file would, and can look ahead and step back."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._coming = filter(None, pieces)
        self._held, self._start = b"", 0

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that are left."""
        gathered, count = [], len(self._held) - self._start
        while count < size and (piece := next(self._coming, b"")):
            gathered.append(piece)
            count += len(piece)
        if gathered:
            rest = self._held[self._start :]
            self._held, self._start = b"".join([rest, *gathered] if rest else gathered), 0
        return self._held[self._start : self._start + size]

    def skip(self, size: int) -> None:
        """Pass over bytes that `peek` has shown."""
        self._start += size

    def read(self, size: int) -> bytes:
        self.skip(len(data := self.peek(size)))
        return data

    def __iter__(self) -> Iterator[bytes]:
        while piece := self.read(PIECE):
            yield piece

    def cut_at(self, last_cut: Callable[[bytes], int]) -> Iterator[bytes]:
        """Pieces that end where `last_cut` allows. It gives 0 or less if it must see more."""
        size = PIECE
        while data := self.peek(size):
            cut = len(data) if len(data) < size else last_cut(data)
            if cut > 0:
                self.skip(cut)
                yield data[:cut]
            size = PIECE if cut > 0 else 2 * size


def without_last_byte(pieces: Iterable[bytes]) -> Iterator[bytes]:
    data = Pieces(pieces)
    for piece in data:
        yield piece if data.peek(1) else piece[:-1]


def join_bounded(pieces: Iterable[bytes], name: str, into: io.BytesIO | None = None) -> bytes:
    """The pieces joined, or a refusal as soon as they pass the size or memory limit.

    Even then, all that has been taken is in `into`.
    """
    gathered = into or io.BytesIO()  # grows in place, and hands over its buffer without a copy
    room = None
    for piece in pieces:
        gathered.write(piece)
        size = gathered.tell()
        if size > resources.MAX_TEXT_BYTES:
            raise TooLarge(f"{name} is past the limit of {format_size(resources.MAX_TEXT_BYTES)}")
        if size > _SMALL:
            room = resources.available_memory() if room is None else room
            # Nothing can be done with contents that take more than half of the memory.
            if 2 * size > room:
                raise TooLarge(
                    f"{name} has more than {format_size(room / 2)}, too much for "
                    f"the {format_size(room)} of memory that this process may use"
                )
    return gathered.getvalue()
