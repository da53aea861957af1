"""A search in words and figures: its stage, its time, its best, and the lower bound."""

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.orderings.stats import Floor, Stats, judged_bytes, judged_change
from bwt_tui.session.model import Result, Session
from bwt_tui.session.searches import seconds_left
from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    brief,
    duration,
    ending,
    fit,
    join,
    percent,
    quiet,
    safe,
    signed,
    strong,
    window,
)

LABEL_CELLS = 13

_GAP = Span("  ")

_HEADINGS = ("start", "shared", "own best")
_COST = "sharing costs"
_LEAST_NAME_CELLS = 8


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


def text_lines(session: Session, unit: str, width: int, height: int) -> list[Line]:
    """A heading, and a line for each text around the one that is shown."""
    texts, figures = session.texts, session.figures
    if not figures or height < 2:
        return []
    cells = 2 + max(len(_HEADINGS[-1]), *(len(f"{each.start:,}") for each in figures.values()))
    room = max(_LEAST_NAME_CELLS, width - 3 * cells - len(_COST) - 3)
    names = min(room, max(_LEAST_NAME_CELLS, *(len(text.name) for text in texts)))
    headings = "".join(heading.rjust(cells) for heading in _HEADINGS)
    lines = [[quiet(f" {f'in {unit}':{names}}{headings}  {_COST}")]]
    for number in window(session.text_number, len(texts), height - 1):
        text = texts[number]
        line = [Span("▸" if text is session.text else " ")]
        line += fit([Span(ending(text.name, names))], names)
        if (own := figures.get(text)) is None:
            line.append(quiet("scoring…".rjust(cells)))
        else:
            cost = own.shared - own.own
            line += [Span(f"{value:>{cells},}") for value in own]
            share = f"{signed(cost)} ({100 * cost / own.own:.1f}%)" if cost else "nothing"
            line.append(Span(f"  {share:>{len(_COST)}}", styles.gain_or_loss(cost)))
        lines.append(line)
    return lines


def text_table(session: Session) -> Table:
    yield "text", "objective", "start", "shared", "own_best"
    for text in session.texts:
        if figures := session.figures.get(text):
            yield printable(text.name), session.results[-1].settings.objective, *figures
