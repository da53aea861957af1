"""A search's charts: its curve, and its sizes for each k."""

from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.quantities import counted
from bwt_tui.optimize.search.progress import DepthResult, Progress
from bwt_tui.optimize.search.settings import objective_value
from bwt_tui.session.model import Result
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, beside, brief, duration, fit, quiet
from bwt_tui.ui.tools.optimiser.figures import LABEL_CELLS, labelled

TABLE_ROWS = MAX_CONTEXT + 2
"""With this many lines, each k has one, with its exact figures."""

_LEAST_CHART_ROWS, _ROWS_FOR_FIGURES = 4, 13
_LEAST_CHART_CELLS, _DEPTHS_CELLS = 30, 56
_GAP_CELLS = 3


def unit_of(result: Result) -> str:
    return "runs" if result.settings.objective == "runs" else "B"


def curve_of(result: Result) -> list[tuple[float, float]]:
    """The best objective over time, up to the present."""
    progress = result.progress
    if progress.best is None:
        return []
    best = objective_value(progress.best, result.settings.objective)
    return [*progress.curve, (progress.seconds, best)]


def search_charts(result: Result, width: int, height: int) -> list[Line]:
    """Side by side if there is room, or else in a line or three each."""
    progress, has_gained = result.progress, len({best for _, best in curve_of(result)}) > 1
    symbols = [Span(spell(result.best_order.symbols))]
    above = [_gains(progress, width)] if has_gained else []
    above += [] if progress.by_context else [labelled("ordering", [symbols], width)]
    if progress.by_context and height == TABLE_ROWS:
        above = []
    rows = height - len(above)
    if rows < (TABLE_ROWS if progress.by_context else _LEAST_CHART_ROWS):
        lines = _depths_across(progress, width)
        if has_gained:
            curve = Span(
                charts.descent(curve_of(result), width - LABEL_CELLS - 11, 1)[0], styles.CHART
            )
            lines.append(labelled("over time", [[quiet("start "), curve, quiet(" best")]], width))
        return [*lines, *above][:height]
    depths = _depths_down(progress) if progress.by_context else []
    room = width - (_DEPTHS_CELLS + _GAP_CELLS) * bool(depths)
    if not has_gained or room < _LEAST_CHART_CELLS:
        return [*above, *depths]
    return [*above, *beside(_chart(result, room, rows), room + _GAP_CELLS * bool(depths), depths)]


def _gains(progress: Progress, width: int) -> Line:
    """What tells whether a search is worth more time."""
    last = min(progress.curve, key=lambda point: point[1], default=(0.0, 0))[0]
    parts = [
        [Span(f"at {duration(last)}"), quiet(f" of {duration(progress.seconds)}")],
        [quiet(f"{counted(progress.improvements, 'gain')} in all")],
    ]
    return labelled("last gain", parts, width)


def _style(each: DepthResult, progress: Progress) -> str:
    return styles.GOOD if progress.best and each.context == progress.best.context else styles.PLAIN


def _depths_across(progress: Progress, width: int) -> list[Line]:
    if not (results := progress.by_context):
        return []
    cells = 1 + max(len(brief(value)) for each in results for value in each)
    margin = max(5, min(LABEL_CELLS - 1, width - cells * len(results)))
    return [
        [
            quiet(label.ljust(margin)),
            *(
                Span(brief(getattr(each, name)).rjust(cells), _style(each, progress))
                for each in results
            ),
        ]
        for label, name in {"k": "context", "runs": "runs", "bytes": "total_bytes"}.items()
    ]


def _depths_down(progress: Progress) -> list[Line]:
    results, half = progress.by_context, (_DEPTHS_CELLS - 4) // 2
    cells = len(f"{max(each.total_bytes for each in results):,}")

    def bar(each: DepthResult, name: str, series: int) -> Line:
        value, most = getattr(each, name), max(getattr(other, name) for other in results)
        drawn = Span(charts.bar(value / most, half - cells - 3), styles.series(series))
        return fit([Span(f"{value:>{cells},} ", _style(each, progress)), drawn], half)

    lines = [[quiet("k".ljust(4) + "runs".ljust(half) + "bytes, with the table")]]
    for each in results:
        style = _style(each, progress)
        label = Span(f"{each.context} {'★' if style else ' '} ", style)
        lines.append([label, *bar(each, "runs", 0), *bar(each, "total_bytes", 1)])
    return lines


def _chart(result: Result, width: int, height: int) -> list[Line]:
    if height >= _ROWS_FOR_FIGURES:
        unit = "bytes" if unit_of(result) == "B" else "runs"
        return charts.curves([("the best so far", curve_of(result))], unit, width, height)
    labels = {0: "start", height - 2: "best"}
    lines = [
        [quiet(labels.get(y, "").ljust(6)), Span(row, styles.CHART)]
        for y, row in enumerate(charts.descent(curve_of(result), width - 6, height - 1))
    ]
    return [*lines, [quiet("time →".rjust(width))]]
