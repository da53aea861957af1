"""A search's figures and curve."""

from bwt_tui.base.quantities import counted
from bwt_tui.optimize.search.progress import DepthResult, Progress
from bwt_tui.optimize.search.settings import objective_value
from bwt_tui.session.model import Result
from bwt_tui.transform.stats import Floor
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, fit, join, quiet, spread, strong
from bwt_tui.ui.draw.numbers import brief, duration, percent, signed

_GAP = Span("   ")
_LEAST_CHART_ROWS = 6


def unit_of(result: Result) -> str:
    return "runs" if result.settings.objective == "runs" else "B"


def curve_of(result: Result) -> list[tuple[float, float]]:
    """The best objective over time, up to the present."""
    progress = result.progress
    if progress.best is None:
        return []
    best = objective_value(progress.best, result.settings.objective)
    return [*progress.curve, (progress.seconds, best)]


def search_body(result: Result, floor: Floor | None, width: int, height: int) -> list[Line]:
    progress = result.progress
    best, start = progress.best, progress.start
    assert best is not None and start is not None
    gain = best.total_bytes - start.total_bytes
    rate = progress.evaluations / progress.seconds if progress.seconds else 0
    figures = [
        [quiet("best "), strong(f"{best.total_bytes:,} B  {percent(best.total_change, 3)}")],
        [quiet("table "), Span(f"{best.table_bytes:,} B")] if best.contexts else [],
        [Span(f"{signed(gain)} B", styles.gain_or_loss(gain)), quiet(" against the start")],
        [Span("optimal", styles.GOOD)] if progress.optimal else [],
        [quiet("r "), Span(f"{best.runs:,}")],
    ]
    if best.contexts:  # the gain matters least, so it is the first to give way
        figures.append(figures.pop(2))
    least = (
        [quiet("floor r "), Span(f"{'' if floor.exact else '≥ '}{floor.runs:,}")] if floor else []
    )
    work = [
        _spread_of_sample(progress)
        or [quiet("now  "), Span(f"{progress.current:,} {unit_of(result)}")],
        [Span(brief(progress.evaluations)), quiet(" scored")],
        [Span(f"{brief(rate)}/s")],
        [Span(counted(progress.improvements, "gain"))],
    ]
    work.insert(1, least)
    order = spell(best.order)
    order_lines = [[Span(order[at : at + width])] for at in range(0, len(order), width)]
    order_lines = order_lines if height > 10 else [[Span(order)]]
    if progress.by_context:
        order_lines = _by_context(result, floor, width, height - 2)
    chart = _chart(result, width, min(height - 2 - len(order_lines), 16))
    return [join(figures, _GAP, width), join(work, _GAP, width), *chart, *order_lines]


def _by_context(result: Result, floor: Floor | None, width: int, height: int) -> list[Line]:
    """Runs and total size against k: as bars if there is room, or else a column for each k."""
    results, best = result.progress.by_context, result.progress.best
    assert best is not None

    def style(each: DepthResult) -> str:
        return styles.GOOD if each.context == best.context else styles.PLAIN

    if height < len(results) + _LEAST_CHART_ROWS:
        is_roomy = (len(f"{results[0].total_bytes:,}") + 1) * len(results) + 6 <= width
        write = "{:,}".format if is_roomy else brief
        cells = 1 + max(len(write(value)) for each in results for value in each)
        rows = {"k": "context", "r": "runs", "bytes": "total_bytes"}
        return [
            [
                quiet(label.ljust(5)),
                *(Span(write(getattr(each, name)).rjust(cells), style(each)) for each in results),
            ]
            for label, name in rows.items()
        ]
    half = (width - 6) // 2
    cells = len(f"{max(each.total_bytes for each in results):,}")

    def bar(value: int, most: int, series: int) -> Line:
        drawn = Span(charts.bar(value / most, half - cells - 2), styles.series(series))
        return fit([Span(f"{value:>{cells},} "), drawn], half)

    most_runs = max(each.runs for each in results)
    most_bytes = max(each.total_bytes for each in results)
    lines = [[quiet("k".ljust(6) + "runs".ljust(half) + "total bytes")]]
    for each in results:
        label = Span(f"{each.context} {'★' * (each.context == best.context)}".ljust(6), style(each))
        lines.append([label, *bar(each.runs, most_runs, 0), *bar(each.total_bytes, most_bytes, 1)])
    return lines + ([[quiet("floor "), *bar(floor.runs, most_runs, 0)]] if floor else [])


def _spread_of_sample(progress: Progress) -> Line:
    if not (sample := progress.sample):
        return []
    return [
        quiet("mean "),
        Span(f"{sample.mean:,.0f} ±{sample.deviation:,.0f}"),
        quiet(" of "),
        Span(f"{sample.minimum:,}–{sample.maximum:,}"),
    ]


def _chart(result: Result, width: int, height: int) -> list[Line]:
    """The best so far, from the start at the left edge to now at the right."""
    if height < 1:
        return []
    points = curve_of(result)
    scale = charts.Scale(points[-1][1], max(value for _, value in points), 1)
    labels = {0: f"{scale.high:,.0f}", height - 1 - (height > 4): f"{scale.low:,.0f}"}
    margin = len(labels[0]) + 1
    cells = max(2, width - margin)
    times = [points[-1][0] * x / (cells - 1) for x in range(cells)]
    values = [points[0][1], *(charts.value_at(points, time) for time in times[1:])]
    shares = [scale.share(value) if scale.high > scale.low else 0 for value in values]
    lines = [
        [quiet(labels.get(y, "").ljust(margin)), Span(row, styles.CHART)]
        for y, row in enumerate(charts.columns(shares, height - (height > 4)))
    ]
    if height > 4:
        ends = spread([quiet("0 s")], [quiet(duration(points[-1][0]))], cells)
        lines.append([quiet(unit_of(result).ljust(margin)), *ends])
    return lines
