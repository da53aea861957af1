"""Everything on the screen, as lines and the regions that they go in."""

import time
from dataclasses import replace
from functools import partial
from operator import add
from weakref import ref

from textual.geometry import Region, Size

from bwt_tui.base.jit.compile_progress import compiling_now
from bwt_tui.base.quantities import counted
from bwt_tui.orderings.stats import judged_change
from bwt_tui.session.folding import DEEPEST, Folding
from bwt_tui.session.model import Pane
from bwt_tui.ui.commands.find import Find
from bwt_tui.ui.commands.marks import Marks
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.commands.texts import Texts
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.column_map import draw_map
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    box,
    fit,
    hints,
    join,
    percent,
    quiet,
    safe,
    spread,
    strong,
    width_of,
    wrap,
)
from bwt_tui.ui.draw.pane import CHROME_ROWS, PaneView, Stretches, columns_in_view, fold_width
from bwt_tui.ui.shared.panel import Panel
from bwt_tui.ui.shell import bars
from bwt_tui.ui.shell.app_commands import AppCommands, ToolCommands
from bwt_tui.ui.shell.canvas import Part, Row, compose
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files
from bwt_tui.ui.shell.layout import SMALLEST_SCREEN, Layout, arrange
from bwt_tui.ui.tools.collection import CollectionPanel
from bwt_tui.ui.tools.compare import ComparePanel
from bwt_tui.ui.tools.editor import EditorPanel
from bwt_tui.ui.tools.hits import HitsPanel
from bwt_tui.ui.tools.optimiser.panel import OptimiserPanel
from bwt_tui.ui.tools.variants import VariantsPanel

_SPINNER = "|/-\\"
_MOST_MESSAGE_ROWS = 4
_WIDTH_FOR_LEGEND = 60
# From the most useful down: a narrow footer keeps the first ones, and those at its end.
_FOOTER = (
    *(Find.start, CollectionPanel.opener, OptimiserPanel.opener, ComparePanel.opener, Panes.add),
    *(Panes.split, Marks.toggle, Panes.follow, EditorPanel.opener, Panes.undo, AppCommands.palette),
)
_FOOTER_END = (ToolCommands.choose, Files.save, AppCommands.help, AppCommands.quit)


def lay_out(explorer: Explorer, width: int, height: int) -> Layout:
    """Place the parts, and bring the panes and the panel up to date for those places."""
    size = Size(max(width, SMALLEST_SCREEN[0]), max(height, SMALLEST_SCREEN[1]))

    def place() -> Layout:
        session, extra = explorer.shown.session, explorer.extra_panel_size
        bottom_rows = max(2, len(_notice(explorer, size.width)))
        layout = arrange(session, size, bottom_rows, explorer.panel, extra, explorer.maps.are_shown)
        if not _shows_panes(explorer):
            top = 0 if explorer.page else 1
            return replace(layout, panel=Region(0, top, size.width, layout.bottom.y - top))
        return layout

    explorer.catch_up()
    if explorer.shown is explorer.workspace and _shows_panes(explorer):  # else none is sorted
        explorer.pane_matrices.update([explorer.session.panes[index] for index in place().panes])
        explorer.catch_up()  # a small text is sorted on the spot
    if panel := explorer.working_panel:
        panel.update()
    layout, shown = place(), explorer.shown
    shown.window_rows = max(1, layout.panes[shown.session.active].height - CHROME_ROWS)
    for index, own in layout.panes.items():
        _fold(explorer, shown.session.panes[index], own.width)
    width = layout.panes[shown.session.active].width
    arrays = explorer.array_columns.of(shown.pane, ())
    explorer.pane_width = width - sum(len(column.heading) for column in arrays)
    explorer.pane_width -= fold_width(width) if shown.pane.folding else 0
    explorer.pane_widths = {index: place.width for index, place in layout.panes.items()}
    explorer.maps.between_panes = [index for index in layout.maps if index + 1 in layout.panes]
    return layout


def draw(explorer: Explorer, layout: Layout, width: int, height: int) -> list[Row]:
    """The bars, the tool and the panes, under any dialog."""
    if width < SMALLEST_SCREEN[0] or height < SMALLEST_SCREEN[1]:
        return compose([_fitted(Region(0, 0, width, height), wrap("Too small", width))], None)
    next_text = explorer.keymap.key_for(Texts.next)
    top = [
        bars.header(explorer.session, next_text, _activity(explorer), _saved(explorer), width),
        bars.tabs(explorer.shown.session, width),
    ][: layout.panel.y if layout.panel and not _shows_panes(explorer) else None]
    tiles = [
        _fitted(Region(0, 0, width, len(top)), top),
        _fitted(layout.bottom, _bottom(explorer, width)),
        *(_pane(explorer, index, layout) for index in layout.uncovered),
    ]
    if explorer.panel and layout.panel:
        tiles.append(_panel(explorer, explorer.panel, layout.panel))
    return compose(tiles, _overlay(explorer, width, height))


def _shows_panes(explorer: Explorer) -> bool:
    return not (explorer.page or explorer.hides_panes)


def _fold(explorer: Explorer, pane: Pane, width: int) -> None:
    """Rows that a search or a tool points at never share a line with rows that it does not."""
    folding, pane.folding = pane.folding, None
    if (matrix := pane.matrix) is None or not explorer.shown.session.is_folded:
        return
    highlight = explorer.highlight(pane, ())
    columns = columns_in_view(matrix, pane, width - highlight.columns_width - fold_width(width))
    if most := matrix.drawn_columns:  # the first screen cannot afford more than the sections
        columns = columns[: most if pane.row or explorer.shown.session.query else 1]
    if columns and columns.stop <= DEEPEST and not highlight.is_row_by_row:
        rows = highlight.rows
        rows = Stretches.of([rows]) if isinstance(rows, range) else rows
        pane.folding = folding or Folding()
        pane.folding.fit(columns, rows.starts, rows.stops)


def _fitted(place: Region, lines: list[Line]) -> Part:
    return Part(place, [fit(line, place.width) for line in lines])


def _pane(explorer: Explorer, index: int, layout: Layout) -> Part:
    session, workspace = explorer.shown.session, explorer.shown
    pane, place = session.panes[index], layout.panes[index]
    beside = layout.maps.get(index, Region())
    view = PaneView(pane, index + 1, index == session.active, *place.size, beside.width)
    place = place.grow((0, beside.width, 0, 0))
    failure = explorer.pane_matrices.failure(pane)
    if failure or pane.matrix is None:
        lines = view.waiting(failure or f"Sorting the rotations of {len(session.text):,} bytes…")
        return Part(place, lines)
    contents = explorer.contents(pane)
    lines = view.draw(pane.matrix, contents)
    if beside:
        bands = explorer.maps.bands(workspace, index, contents.highlight.rows)
        strip = draw_map(bands, beside.width, workspace.window_rows, view.frame)
        lines[1:-1] = map(add, lines[1:-1], strip)
    return Part(place, lines)


def _panel(explorer: Explorer, panel: Panel, place: Region) -> Part:
    width, height = place.size
    if refusal := explorer.refusal(panel.opener):
        body, details = wrap(f"{refusal[0].upper()}{refusal[1:]}.", width - 4), []
    else:
        body, details = panel.body(width - 4, max(1, height - 2)), panel.details()
    title = join([[strong(panel.heading)], *details], Span(" ─ ", styles.PANEL_FRAME), width - 4)
    label = "back" if panel.scope in explorer.ways_back else "close"
    close = hints(explorer.keymap.hint(AppCommands.close, label, panel.scope))
    keys = join([hints(panel.hints(), width - 6 - width_of(close)), close], Span("  "))
    return Part(place, box(title, body, keys, width, height, styles.PANEL_FRAME))


def _overlay(explorer: Explorer, width: int, height: int) -> Part | None:
    lines = explorer.dialog.overlay(width, height - 2) if explorer.dialog else []
    if not lines:
        return None
    size = width_of(lines[0]), len(lines)
    if prompt := explorer.dialog and explorer.dialog.bottom(width):  # a list that belongs to it
        top = height - min(len(prompt), _MOST_MESSAGE_ROWS) - size[1]
        return Part(Region(0, max(0, top), *size), lines)
    return Part(Region((width - size[0]) // 2, max(1, (height - size[1]) // 3), *size), lines)


def _notice(explorer: Explorer, width: int) -> list[Line]:
    """A prompt, or a message and notes, which may need more than the status line."""
    if explorer.dialog and (prompt := explorer.dialog.bottom(width)):
        return prompt[:_MOST_MESSAGE_ROWS]
    said = [(f"Note: {note}", styles.NOTE) for note in explorer.fresh_notes]
    if explorer.message:
        text, is_error = explorer.message
        said.insert(0, (f"! {text}", styles.BAD) if is_error else (text, styles.PLAIN))
    lines = [[Span(" "), *line] for text, style in said for line in wrap(text, width - 2, style)]
    return lines[:_MOST_MESSAGE_ROWS]


def _bottom(explorer: Explorer, width: int) -> list[Line]:
    lines = _notice(explorer, width)
    if not lines and not _shows_panes(explorer):
        page = explorer.page
        lines = [spread(page.status(width), _activity(explorer), width) if page else []]
    elif not lines:
        legend = hints(explorer.keymap.hint(AppCommands.legend, tool=explorer.scope))
        status = _status(explorer, width)
        lines = [spread(status, legend if width >= _WIDTH_FOR_LEGEND else [], width)]
    return lines if len(lines) > 1 else [*lines, _footer(explorer, width)]


def _status(explorer: Explorer, width: int) -> Line:
    matrix, row, facts = explorer.shown.pane.matrix, explorer.shown.pane.row, explorer.cursor_facts
    if matrix is None or (explorer.panel and explorer.panel.pane_columns()):
        return []
    facts.ask((ref(matrix), row), "locating the row", partial(bars.cursor_facts, matrix, row))
    return bars.cursor_status(matrix, row, facts.value, explorer.shown.cursor_fold, width)


def _footer(explorer: Explorer, width: int) -> Line:
    keymap, scope = explorer.keymap, explorer.scope
    last = (each for each in _FOOTER_END if not explorer.refusal(each))
    end = hints(hint for each in last for hint in keymap.hint(each, tool=scope))
    idle = () if explorer.session.panes[1:] else (Panes.split, Panes.follow)
    offered = (each for each in _FOOTER if each not in idle and not explorer.refusal(each))
    entries = [hint for each in offered for hint in keymap.hint(each, tool=scope)]
    pane = explorer.shown.pane
    if _shows_panes(explorer) and pane.folding and pane.matrix:
        is_open = pane.row in pane.folding.opened(pane.matrix)
        opener = keymap.hint(Panes.open_fold, "close" * is_open, scope)
        entries[1:1] = opener * bool(is_open or explorer.shown.cursor_fold)
        entries[2:2] = keymap.hint(Panes.fold, tool=scope)
    if scope is None and None in explorer.ways_back:
        entries[:0] = keymap.hint(AppCommands.close, "back")
    if _shows_panes(explorer) and explorer.shown.session.query and explorer.shown.pane.matrix:
        hits = keymap.hint(HitsPanel.opener, tool=scope) if scope is None else []
        hits += keymap.hint(VariantsPanel.opener, tool=scope) if hits and pane.folding else []
        entries[:0] = [*keymap.hint(Find.next, Find(explorer).tally(), scope), *hits]
    return spread([Span(" "), *hints(entries, width - width_of(end) - 3)], end, width)


def _activity(explorer: Explorer) -> Line:
    """What is going on."""
    document, parts = explorer.document, []
    if explorer.is_waiting and (compiling := compiling_now()):
        parts.append([Span(compiling, styles.MATCH)])
    elif job := next(iter(explorer.jobs.active.values()), None):
        seconds = time.monotonic() - job.started
        done = f"{job.share:.0%}" if job.share else f"{seconds:.0f} s"
        spinner = _SPINNER[int(4 * seconds) % len(_SPINNER)]
        parts.append([safe(f"{spinner} {job.label} {done}", styles.MATCH)])
    is_out_of_sight = document.search and explorer.scope != OptimiserPanel.scope
    if is_out_of_sight and (best := document.session.results[-1].progress.best):
        what = "best for all texts" if document.session.other_texts else "best"
        parts.append([Span(f"search: {what} {percent(judged_change(best))}", styles.GOOD)])
    if explorer.notes:
        label = counted(len(explorer.notes), "note")
        parts.append(hints(explorer.keymap.hint(AppCommands.notes, label)))
    return join(parts, bars.DOT)


def _saved(explorer: Explorer) -> Line:
    if explorer.document.is_unsaved:
        return [quiet("unsaved")]
    at = explorer.document.saved_at
    return [quiet(time.strftime("saved %H:%M", time.localtime(at)))] if at else []
