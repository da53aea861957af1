"""A search in words and figures: its stage, its time, its best, and the lower bound."""

from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.orderings.stats import Floor, Stats, judged_bytes, judged_change
from bwt_tui.session.model import Result
from bwt_tui.session.searches import seconds_left
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, brief, duration, join, percent, quiet, safe, strong

LABEL_CELLS = 13

_GAP = Span("  ")


def labelled(label: str, parts: list[Line], width: int) -> Line:
    """The later parts give way."""
    return [quiet(label.ljust(LABEL_CELLS)), *join(parts, _GAP, width - LABEL_CELLS)]


def method_of(result: Result) -> str:
    context = result.settings.context
    return f"contexts, k = {context}" if context else result.progress.method


def time_left(result: Result) -> str:
    progress = result.progress
    if (left := seconds_left(result)) is not None:
        return f"{'about ' * (result.settings.seconds is None)}{duration(left)} left"
    is_endless = not result.settings.will_end and progress.method != "exhaustive"
    return f"{duration(progress.seconds)} so far" + ", until stopped" * is_endless


def stage_line(result: Result, width: int, *, is_live: bool) -> Line:
    progress = result.progress
    scored = [Span(brief(progress.evaluations)), quiet(" orderings scored")]
    if is_live:
        is_running = progress.phase == "running" and progress.seconds > 0
        rate = [quiet(f"{brief(progress.evaluations / progress.seconds)}/s")] if is_running else []
        return labelled("stage", [[safe(progress.stage, styles.MATCH)], scored, rate], width)
    if not progress.optimal:
        return labelled("work", [scored], width)
    has_records = kind_of(result.settings.variant).supports(Feature.RECORD_ORDER)
    proof = "no ordering is smaller" + " in this record order" * has_records
    return labelled("proven", [[Span(proof, styles.GOOD)], scored], width)


def best_line(
    progress: Progress, pane: int | None, texts: int, width: int, *, has_table: bool
) -> Line:
    """Figures that stand in a pane, or in the table for each k, are not repeated."""
    best, start = progress.best, progress.start
    assert best is not None and start is not None
    is_coded = best.compressed_bytes is not None
    size = [
        [strong(f"{judged_bytes(best):,} B" + " compressed" * is_coded)],
        [Span(counted(best.runs, "run"))],
    ]
    row = best.context, best.runs, best.rle_bytes, best.total_bytes
    if has_table and row in progress.by_context:
        size = []
    size[:0] = [[strong(f"k = {best.context}")]] if progress.by_context else []
    table = [quiet(f"table {best.table_bytes:,} B")] if best.contexts else []
    parts = [*size, [Span(percent(judged_change(best), 3))], _against(start, best), table]
    if pane is not None:
        parts = [[strong(f"pane {pane}")], *size[:is_coded], _against(start, best)]
    return labelled("best" if texts == 1 else "best in all", parts, width)


def bound_line(best: Stats, floor: Floor, width: int) -> Line:
    above = best.runs - floor.runs
    distance = [Span(f"the best is {100 * above / floor.runs:.1f}% above")]
    parts = [
        [Span(counted(floor.runs, "run")), quiet(" with any contexts")],
        distance if above else [Span("reached", styles.GOOD)],
    ]
    return labelled("lower bound", parts, width)


def sample_line(progress: Progress, unit: str, width: int) -> Line:
    if not (sample := progress.sample):
        return []
    mean = [Span(f"mean {sample.mean:,.0f} ±{sample.deviation:,.0f} {unit}")]
    return labelled("drawn", [mean, [Span(f"{sample.minimum:,} to {sample.maximum:,}")]], width)


def _against(start: Stats, best: Stats) -> Line:
    if not (change := judged_bytes(best) - judged_bytes(start)):
        return [quiet("as small as the start")]
    side = " under the start" if change < 0 else " over the start"
    return [Span(f"{abs(change):,} B", styles.gain_or_loss(change)), quiet(side)]
