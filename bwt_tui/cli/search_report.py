"""How the commands show a search or a sweep: while it runs, and when it has ended."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from bwt_tui.base.choices import record_order_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.base.streams import is_standard_output, is_stream
from bwt_tui.cli.output import emit, emit_bytes, emit_json, emit_table
from bwt_tui.cli.progress import bar
from bwt_tui.cli.sizes import emit_sizes, fit_for_terminal
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.sweep.table import Row, change_of
from bwt_tui.orderings.notation import order_argument
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Result
from bwt_tui.session.sweeps import SweepProgress, SweepStatus


def describe_progress(progress: Progress) -> str:
    done = "" if progress.fraction is None else f"{bar(progress.fraction)} "
    if progress.best is None or progress.phase == "preparing":
        return f"{done}preparing: building the repeat tree"
    best = progress.best
    size = f"{best.rle_bytes:,} B ({best.change_percent:+.3f}%)"
    if best.contexts:
        size = f"{best.total_bytes:,} B with a table of {best.table_bytes:,}, k = {best.context}"
    if best.compressed_bytes:
        size = f"{best.compressed_bytes:,} B compressed"
    return f"{done}{progress.seconds:.0f} s, best {size}, {progress.evaluations:,} scored"


def progress_fields(result: Result) -> dict[str, object]:
    """The object that `--json` prints."""
    progress, context = result.progress, result.settings.context
    fields = (progress.best.to_dict() if progress.best else {}) | {
        "evaluations": progress.evaluations,
        "improvements": progress.improvements,
        "seconds": progress.seconds,
        "method": progress.method,
        "optimal": progress.optimal,
        "stopped": progress.phase == "stopped",
    }
    if progress.sample:
        fields["sample"] = vars(progress.sample)
    if progress.best and context is not None:  # even if no context has an order of its own
        fields.setdefault("context", 0 if context == "auto" else context)
        fields.setdefault("contexts", {})
    if records := record_order_of(result.settings.variant):
        fields |= {"variant": "multi", "record_order": records}
    if progress.by_context:
        fields["by_context"] = [each._asdict() for each in progress.by_context]
    return fields


def report(
    result: Result,
    name: str,
    files: Sequence[tuple[str, Stats]],
    as_json: bool,
    output: Path | None = None,
) -> None:
    """`files` has each input's own figures when there are several. A long table takes `name`.

    `output` gets the JSON as well.
    """
    progress = result.progress
    best, start, sample = progress.best, progress.start, progress.sample
    assert best is not None and start is not None
    fields = progress_fields(result)
    shares = {}
    if sample and result.settings.objective != "runs":
        shares = {
            key: 100 * (value / best.length - (key != "deviation"))
            for key, value in vars(sample).items()
            if key != "count"
        }
        fields["sample"] = vars(sample) | {f"{k}_percent": v for k, v in shares.items()}
    if files:
        fields["files"] = [{"name": own, **_without_table(stats)} for own, stats in files]
    saved = None
    if output and is_standard_output(output):
        as_json = True
    elif output:
        try:
            emit_bytes(f"{json.dumps(fields)}\n".encode(), output)
        except BwtError:
            report(result, name, files, as_json)  # hours of search must not go with the file
            raise
        saved = None if is_stream(output) else output
    if as_json:
        emit_json(fit_for_terminal(fields, best, name, saved))
        return
    emit_sizes("", [("start", start), ("best", best), *((f"  {n}", s) for n, s in files)])
    if best.contexts and len(progress.by_context) > 2:
        rows = [(str(k), f"{runs:,}", f"{total:,}") for k, runs, _, total in progress.by_context]
        emit_table(("context", "runs", "total_bytes"), rows)
    ending = "; stopped early" if progress.phase == "stopped" else ""
    emit(
        f"{progress.method}: {counted(progress.evaluations, 'ordering')} scored in "
        f"{progress.seconds:.1f} s, {counted(progress.improvements, 'improvement')}{ending}"
    )
    if progress.optimal:
        emit("No ordering is smaller: every ordering was scored.")
    if (records := record_order_of(result.settings.variant)) in ("colex", "optimal"):
        emit(f"Each ordering had its {records} record order, which reorder --order writes.")
    if sample:
        for key in ("minimum", "maximum", "mean", "deviation"):
            share = f" ({shares[key]:.3f}%)" if shares else ""
            emit(f"sample {key}: {round(getattr(sample, key), 1):,}{share}")
    if best.contexts:
        emit(f"k = {best.context}: {counted(len(best.contexts), 'context')} reordered")
    emit(f"order: {order_argument(result.best_order, name, saved)}")


def _without_table(stats: Stats) -> dict[str, object]:
    """One file's figures. All the files share one table, which is printed once."""
    return {key: value for key, value in stats.to_dict().items() if key != "contexts"}


def describe_sweep(progress: SweepProgress) -> str:
    line = f"{bar(progress.done / progress.total)} {progress.done:,} of {progress.total:,} searches"
    if progress.curve:
        line += f", best {progress.curve[-1][1]:+.3f}%"
    if progress.state == "running" and (left := progress.seconds_left):
        line += f", about {left:,.0f} s left"
    return line


def sweep_fields(status: SweepStatus) -> dict[str, object]:
    """The object that `--json` prints."""
    if (progress := status.progress) is None:
        return {"state": status.state}
    return {
        "state": status.state,
        "done": progress.done,
        "total": progress.total,
        "seconds_left": progress.seconds_left if status.state == "running" else None,
        "change_percent": progress.curve[-1][1] if progress.curve else None,
    }


def report_sweep(rows: Iterable[Row]) -> None:
    """A line for each file."""
    by_file: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        by_file.setdefault((row["file"], row["bytes"]), []).append(row)
    summary = []
    for (name, _), own in by_file.items():
        by_runs = all(row["objective"] == "runs" for row in own)
        own.sort(key=lambda row: int(row["runs"]) if by_runs else change_of(row))
        changes = list(map(change_of, own))
        figures = (f"{c:+.3f}%" for c in (changes[0], sum(changes) / len(own), changes[-1]))
        how = " ".join(filter(None, (own[0][key][:24] for key in ("start", "moves", "scan"))))
        summary.append((name, f"{len(own):,}", *figures, f"{how} seed {own[0]['seed']}"))
    if summary:
        emit_table(("file", "searches", "best", "mean", "worst", "best from"), summary)
