"""Tables of contexts in session files. Each is stored once, apart, and orderings refer to it."""

import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.errors import DamagedError
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.fields import Fields

# The depth, the number of contexts, and the symbols in all their lists.
_HEADER = struct.Struct("<BQQ")
# A label, its length, and its list's size less one.
_BYTES_A_CONTEXT = 10


class Tables:
    """Those that one session or one checkpoint uses."""

    def __init__(self, tables: Iterable[Contexts] = ()) -> None:
        self.tables = list(tables)

    def pack(self, order: Ordering) -> bytes | dict[str, Any]:
        """An ordering as it is stored: its bytes, or its base and the number of its table."""
        if not order.contexts:
            return order.symbols
        if order.contexts not in self.tables:
            self.tables.append(order.contexts)
        return {"base": order.symbols, "table": self.tables.index(order.contexts)}

    def unpack(self, fields: Fields, key: str) -> Ordering:
        if not fields.has_map(key):
            return Ordering(fields.order(key))
        number = fields.child(key).integer("table", 0, len(self.tables) - 1)
        return Ordering(fields.child(key).order("base"), self.tables[number])

    def to_bytes(self) -> bytes:
        return b"".join(part for table in self.tables for part in _parts(table))

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Tables":
        tables, rest = [], memoryview(stored)
        while rest:
            depth, count, symbols = _HEADER.unpack(bytes(rest[: _HEADER.size]).ljust(_HEADER.size))
            size = _HEADER.size + _BYTES_A_CONTEXT * count + symbols
            if not (0 < depth <= MAX_CONTEXT and count and size <= len(rest)):
                raise DamagedError("a table of contexts is cut short")
            tables.append(_read(rest[_HEADER.size : size], depth, count))
            rest = rest[size:]
        return cls(tables)


def _parts(table: Contexts) -> Iterable[bytes]:
    yield _HEADER.pack(table.depth, len(table), len(table.symbols))
    yield table.labels.astype("<u8").tobytes()
    yield table.lengths.tobytes()
    yield (np.diff(table.starts) - 1).astype(np.uint8).tobytes()
    yield table.symbols.tobytes()


def _read(stored: memoryview, depth: int, count: int) -> Contexts:
    labels = np.frombuffer(stored, "<u8", count).astype(np.uint64)
    rest = np.frombuffer(stored, np.uint8, offset=8 * count).copy()
    lengths, sizes, symbols = rest[:count], rest[count : 2 * count] + np.int64(1), rest[2 * count :]
    rises = labels[1:] > labels[:-1]
    later = (lengths[1:] > lengths[:-1]) | (lengths[1:] == lengths[:-1]) & rises
    if not (
        later.all()
        and 0 < lengths[0] <= lengths[-1] <= depth
        and not (labels >> 8 * (lengths - 1) >> 8).any()
        and sizes.sum() == len(symbols)
        and np.diff(np.sort(np.arange(count).repeat(sizes) << 8 | symbols)).all()
    ):
        raise DamagedError("a table of contexts makes no sense")
    return Contexts(depth, labels, lengths, np.append(0, sizes.cumsum()), symbols)
