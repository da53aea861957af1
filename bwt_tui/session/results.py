"""Search results as msgpack maps, for sessions and checkpoints alike.

Each table of contexts is stored once, apart, and orderings refer to it.
"""

import struct
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from bwt_tui.base.choices import MAX_CONTEXT, VARIANTS, Depth, Objective
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.optimize.search.progress import (
    MAX_CURVE_POINTS,
    DepthResult,
    Distribution,
    Phase,
    Progress,
)
from bwt_tui.optimize.search.settings import MAX_THREADS, Method, Moves, Scan, Settings
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.container import Fields
from bwt_tui.session.model import Result

# The depth, the number of contexts, and the symbols in all their lists.
_HEADER = struct.Struct("<BQQ")
# A label, its length, and its list's size less one.
_BYTES_A_CONTEXT = 10

_CONTEXTS: tuple[Depth | None, ...] = (None, "auto", *range(MAX_CONTEXT + 1))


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


def oldest_version(result: Result) -> int:
    """The oldest format of session files that can hold it."""
    settings = result.settings
    if settings.objective == "compressed":
        return 4
    if settings.context or settings.objective == "total" or result.start_order.contexts:
        return 2
    return kind_of(settings.variant).session_version


def pack_result(result: Result, tables: Tables) -> dict[str, Any]:
    """The keys are the fields' names. Those that hold no plain value are written again."""
    settings, progress = result.settings, result.progress
    return vars(progress) | {
        "settings": pack_settings(settings),
        "start_order": tables.pack(result.start_order),
        "start": progress.start and _pack_stats(progress.start, tables),
        "best": progress.best and _pack_stats(progress.best, tables),
        "seconds": float(progress.seconds),
        "fraction": _optional_float(progress.fraction),
        "curve": [{"s": float(seconds), "best": best} for seconds, best in progress.curve],
        "sample": progress.sample and _pack_distribution(progress.sample),
        "by_context": [each._asdict() for each in progress.by_context],
    }


def unpack_result(fields: Fields, tables: Tables) -> Result:
    curve = fields.children("curve", 2 * MAX_CURVE_POINTS)
    depths = fields.children("by_context", MAX_CONTEXT + 1) if fields.has("by_context") else []
    if fields.has("start") != fields.has("best"):
        raise DamagedError("a search result is incomplete")
    progress = Progress(
        phase=fields.choice("phase", get_args(Phase)),
        method=fields.choice("method", get_args(Method)),
        threads=fields.integer("threads", 1, MAX_THREADS),
        start=_unpack_stats(fields.child("start"), tables) if fields.has("start") else None,
        best=_unpack_stats(fields.child("best"), tables) if fields.has("best") else None,
        current=fields.integer("current"),
        evaluations=fields.integer("evaluations"),
        improvements=fields.integer("improvements"),
        seconds=fields.number("seconds"),
        fraction=fields.number("fraction") if fields.has("fraction") else None,
        curve=tuple((point.number("s"), point.integer("best")) for point in curve),
        optimal=fields.get("optimal", bool),
        sample=_unpack_distribution(fields.child("sample")) if fields.has("sample") else None,
        by_context=tuple(DepthResult(*map(each.integer, DepthResult._fields)) for each in depths),
        stage=fields.get("stage", str) if fields.has("stage") else "",
    )
    settings = unpack_settings(fields.child("settings"))
    sizes = (stats.compressed_bytes for stats in (progress.start, progress.best) if stats)
    if settings.objective == "compressed" and not all(sizes):
        raise DamagedError("a search result is incomplete")
    return Result(settings, tables.unpack(fields, "start_order"), progress)


def _optional_float(value: float | None) -> float | None:
    return None if value is None else float(value)


def pack_settings(settings: Settings) -> dict[str, Any]:
    return vars(settings) | {"seconds": _optional_float(settings.seconds)}


def unpack_settings(fields: Fields) -> Settings:
    try:
        return Settings(
            method=fields.choice("method", get_args(Method)),
            objective=fields.choice("objective", get_args(Objective)),
            moves=fields.choice("moves", get_args(Moves)),
            scan=fields.choice("scan", get_args(Scan)),
            seconds=fields.number("seconds") if fields.has("seconds") else None,
            evaluations=fields.integer("evaluations") if fields.has("evaluations") else None,
            seed=fields.integer("seed"),
            threads=fields.integer("threads") if fields.has("threads") else None,
            context=fields.choice("context", _CONTEXTS),
            variant=fields.choice("variant", VARIANTS) if fields.has("variant") else "marker",
        )
    except BwtError as error:
        raise DamagedError(str(error)) from error


def _pack_stats(stats: Stats, tables: Tables) -> dict[str, Any]:
    known = {key: value for key, value in vars(stats).items() if value is not None}
    return known | {"order": tables.pack(Ordering.from_public(stats.order))}


def _unpack_stats(fields: Fields, tables: Tables) -> Stats:
    length, runs, size = (fields.integer(key, least=1) for key in ("length", "runs", "rle_bytes"))
    more = fields.count("table_bytes"), fields.count("compressed_bytes") or None
    return Stats(tables.unpack(fields, "order").to_public(), length, runs, size, *more)


def _pack_distribution(sample: Distribution) -> dict[str, Any]:
    return asdict(sample) | {"mean": float(sample.mean), "deviation": float(sample.deviation)}


def _unpack_distribution(fields: Fields) -> Distribution:
    return Distribution(
        count=fields.integer("count", least=1),
        minimum=fields.integer("minimum"),
        maximum=fields.integer("maximum"),
        mean=fields.number("mean"),
        deviation=fields.number("deviation"),
    )
