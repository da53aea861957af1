"""Search results as msgpack maps, for sessions and checkpoints alike."""

from dataclasses import asdict
from typing import Any, get_args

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
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.fields import Fields
from bwt_tui.session.model import Result
from bwt_tui.session.tables import Tables

_CONTEXTS: tuple[Depth | None, ...] = (None, "auto", *range(MAX_CONTEXT + 1))


def oldest_version(result: Result) -> int:
    """The oldest format of session files that can hold it."""
    settings = result.settings
    if settings.context or settings.objective == "total" or result.start_order.contexts:
        return 2
    return kind_of(settings.variant).session_version


def pack_result(result: Result, tables: Tables) -> dict[str, Any]:
    """The keys are the fields' names. Those that hold no plain value are written again."""
    settings, progress = result.settings, result.progress
    return vars(progress) | {
        "settings": vars(settings) | {"seconds": _optional_float(settings.seconds)},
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
    settings = _unpack_settings(fields.child("settings"))
    return Result(settings, tables.unpack(fields, "start_order"), progress)


def _optional_float(value: float | None) -> float | None:
    return None if value is None else float(value)


def _unpack_settings(fields: Fields) -> Settings:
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
    return vars(stats) | {"order": tables.pack(Ordering.from_public(stats.order))}


def _unpack_stats(fields: Fields, tables: Tables) -> Stats:
    length, runs, size = (fields.integer(key, least=1) for key in ("length", "runs", "rle_bytes"))
    table_bytes = fields.count("table_bytes")
    return Stats(tables.unpack(fields, "order").to_public(), length, runs, size, table_bytes)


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
