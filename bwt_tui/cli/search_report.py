"""How the commands show a search: while it runs, and when it has ended."""

from collections.abc import Sequence

from bwt_tui.base.quantities import counted
from bwt_tui.cli.output import emit, emit_json, emit_table
from bwt_tui.cli.progress import bar
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.transform.orderings.notation import format_order
from bwt_tui.transform.stats import Stats


def describe_progress(progress: Progress) -> str:
    if progress.best is None or progress.phase == "preparing":
        return "preparing: building the repeat tree (and compiling, the first time)"
    done = "" if progress.fraction is None else f"{bar(progress.fraction)} "
    return (
        f"{done}{progress.seconds:.0f} s, best {progress.best.rle_bytes:,} B "
        f"({progress.best.change_percent:+.3f}%), {progress.evaluations:,} scored"
    )


def progress_fields(progress: Progress) -> dict[str, object]:
    """The object that `--json` prints."""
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
    return fields


def report(
    progress: Progress, objective: str, files: Sequence[tuple[str, Stats]], as_json: bool
) -> None:
    """`files` has each input's own figures when there are several."""
    best, start, sample = progress.best, progress.start, progress.sample
    assert best is not None and start is not None
    fields = progress_fields(progress)
    shares = {}
    if sample and objective == "rle":
        shares = {
            name: 100 * (value / best.length - (name != "deviation"))
            for name, value in vars(sample).items()
            if name != "count"
        }
        fields["sample"] = vars(sample) | {f"{k}_percent": v for k, v in shares.items()}
    if files:
        fields["files"] = [{"name": name, **stats.to_dict()} for name, stats in files]
    if as_json:
        emit_json(fields)
        return
    emit_table(
        ("", "runs", "rle_bytes", "change"),
        [
            (name, f"{stats.runs:,}", f"{stats.rle_bytes:,}", f"{stats.change_percent:+.3f}%")
            for name, stats in (
                ("start", start),
                ("best", best),
                *((f"  {n}", s) for n, s in files),
            )
        ],
    )
    ending = "; stopped early" if progress.phase == "stopped" else ""
    emit(
        f"{progress.method}: {counted(progress.evaluations, 'ordering')} scored in "
        f"{progress.seconds:.1f} s, {counted(progress.improvements, 'improvement')}{ending}"
    )
    if progress.optimal:
        emit("This ordering is optimal: every ordering was scored.")
    if sample:
        for name in ("minimum", "maximum", "mean", "deviation"):
            share = f" ({shares[name]:.3f}%)" if shares else ""
            emit(f"sample {name}: {round(getattr(sample, name), 1):,}{share}")
    emit(f"order: {format_order(best.order)}")
