"""A search's charts: its curve, its last moves, and its sizes for each k."""

from collections.abc import Sequence

from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.optimize.search.progress import DepthResult, Progress
from bwt_tui.optimize.search.settings import objective_value
from bwt_tui.session.model import Result
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, beside, brief, duration, fit, join, quiet, signed
from bwt_tui.ui.tools.optimiser.figures import LABEL_CELLS, labelled
from bwt_tui.ui.tools.optimiser.moves import Move

TABLE_ROWS = MAX_CONTEXT + 2
"""With this many lines, each k has one, with its exact figures."""

_LEAST_CHART_ROWS = 4
_LEAST_CHART_CELLS, _MOVES_CELLS, _DEPTHS_CELLS = 30, 44, 56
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


def search_charts(result: Result, moves: Sequence[Move], width: int, height: int) -> list[Line]:
    """Side by side if there is room, or else in a line or three each."""
    progress = result.progress
    symbols = [Span(spell(result.best_order.symbols))]
    ordering = [] if progress.by_context else [labelled("ordering", [symbols], width)]
    rows = height - len(ordering)
    if rows < (TABLE_ROWS if progress.by_context else _LEAST_CHART_ROWS):
        listed = [_move(move, result, padded=False) for move in moves]
        lines, room = _depths_across(progress, width), width - LABEL_CELLS
        if moves:
            lines.append(labelled("last moves", [join(listed, quiet(" ∙ "), room)], width))
            curve = Span(_curve(result, room - 11, 1)[0], styles.CHART)
            lines.append(labelled("over time", [[quiet("start "), curve, quiet(" best")]], width))
        return [*lines, *ordering][:height]
    blocks = [(_DEPTHS_CELLS, _depths_down(progress))] if progress.by_context else []
    room = width - _DEPTHS_CELLS * len(blocks)
    if moves and room >= _MOVES_CELLS:
        listed = [_move(move, result, padded=True) for move in moves]
        blocks.append((_MOVES_CELLS, [[quiet("last moves")], *listed[: rows - 1]]))
        room -= _MOVES_CELLS
    if moves and room >= _LEAST_CHART_CELLS:
        blocks.insert(0, (room, _chart(result, room - _GAP_CELLS, rows)))
    lines = []
    for cells, block in reversed(blocks):
        lines = beside(block, cells, lines) if lines else block
    return [*ordering, *lines]


def _move(move: Move, result: Result, *, padded: bool) -> Line:
    change = f"{signed(move.change)} {unit_of(result)}"
    if not padded:
        return [Span(change, styles.GOOD), Span(f" {move.what}")]
    when = quiet(f"{duration(move.seconds):>7}")
    return [when, Span(f"{change:>12}", styles.GOOD), Span(f"  {move.what}")]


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


def _curve(result: Result, cells: int, height: int) -> list[str]:
    """The best so far, from the start at the left edge to now at the right."""
    points, cells = curve_of(result), max(2, cells)
    scale = charts.Scale(points[-1][1], max(value for _, value in points), 1)
    times = [points[-1][0] * x / (cells - 1) for x in range(cells)]
    values = [points[0][1], *(charts.value_at(points, time) for time in times[1:])]
    return charts.columns([scale.share(value) for value in values], height)


def _chart(result: Result, width: int, height: int) -> list[Line]:
    labels = {0: "start", height - 2: "best"}
    lines = [
        [quiet(labels.get(y, "").ljust(6)), Span(row, styles.CHART)]
        for y, row in enumerate(_curve(result, width - 6, height - 1))
    ]
    return [*lines, [quiet("time →".rjust(width))]]
