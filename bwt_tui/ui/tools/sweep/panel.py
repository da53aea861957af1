"""A sweep's progress, its table and its plots."""

from collections.abc import Iterable
from functools import cached_property, partial
from itertools import chain
from pathlib import Path

import numpy as np

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.model import Matrix
from bwt_tui.optimize.sweep.table import Row
from bwt_tui.session.document import Document
from bwt_tui.session.model import Pane, Session
from bwt_tui.session.sweeps import SweepStatus, is_sweep_file, sweep_status, texts_named
from bwt_tui.sources.matrices import source_kind
from bwt_tui.sources.opening import read_source
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Text
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, duration, ending, quiet, safe, wrap
from bwt_tui.ui.shared import activities
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import opens, page_actions
from bwt_tui.ui.shared.paths import ask_to_read
from bwt_tui.ui.shared.table_panel import TablePanel, moving_actions, table_actions
from bwt_tui.ui.tools.sweep.plots import CHROME_ROWS, GROUPINGS, Group, box_plots, groups_of
from bwt_tui.ui.tools.sweep.rows import Follower, Rows, matrix_of

_LOOK_SECONDS = 1
_BAR_CELLS = 10
_LEAST_TABLE_ROWS, _LEAST_BOXES = 7, 3


class SweepPanel(TablePanel):
    scope, heading = "sweep", "Sweep"
    opener = opens("", "A sweep's table and box plots")
    is_page = True
    filter_help = "words, or conditions such as moves=swap runs<900"
    _follower: Follower | None = None
    _status: SweepStatus | None = None
    _rows = Rows()
    _failure = ""
    _grouping = 0
    """Which of the groupings is plotted, or one more than the last for none."""
    _plots_all = False
    """There was room for all of them at once."""
    _plotted: object = None

    def follow(self, path: Path) -> None:
        if not is_sweep_file(path):
            raise BwtError(f"{path} is not a sweep's table")
        if self._follower is None or self._path != path.resolve():
            self._follower, self._status, self._rows = Follower(path.resolve()), None, Rows()
            self.sorted_by, self.is_reversed, self.wanted = "", False, ""
            self.show_columns([])
        if self.is_open:
            self.opened()

    def ask(self) -> None:
        ask_to_read(self.shell, "Sweep", self.follow, self._path if self._follower else None)

    def opened(self) -> None:
        def failed(reason: str) -> None:
            self._failure = reason

        if follower := self._follower:
            # The status is read first, so that a sweep that has ended has all its rows.
            look = lambda: (sweep_status(follower.reader.path), follower.look())  # noqa: E731
            self.shell.jobs.repeat(self, "reading the sweep", look, self._show, failed)

    def closed(self) -> None:
        self.shell.jobs.drop(self)

    @action("enter", "Open its ordering as a pane", "open")
    def open(self) -> None:
        offset = int(self._rows.values["offset"][self.require_row()]) if self._rows else None
        if offset is None or self._follower is None:
            raise BwtError("there is no row yet")
        row, here = self._follower.reader.row_at(offset), self.session.text
        is_here = source_kind(here).has_text and printable(here.name) == row["file"]
        texts = chain([here.whole()] if is_here else [], texts_named(self._path, row["file"]))
        self._open_among(texts, row)

    @action("b", "Plots by start, moves or scan", "plots")
    def plots(self) -> None:
        count = len(self._groupings())
        is_last = self._plots_all and self._grouping < count
        self._grouping = count if is_last else (self._grouping + 1) % (count + 1)

    @action("X", "Stop the sweep", "stop")
    def stop(self) -> None:
        activities.ask_to_stop(self.shell, self._path, "sweep", sweep_status(self._path).state)

    @action("r", "Resume it in the background", "resume")
    def resume(self) -> None:
        activities.resume(self.shell, self._path, "sweep", sweep_status(self._path).state)

    @action("", "Explore the CSV itself")
    def as_text(self) -> None:
        path = self._path
        self.shell.read_document(path.name, lambda: Document.of_text(read_source(path)))

    up, down, first, last = moving_actions()
    page_up, page_down = page_actions()
    filter, sort_next, sort_previous, reverse = table_actions()

    def details(self) -> list[Line]:
        if (status := self._status) is None:
            return []
        state = [Span(status.state, activities.STATE_STYLES.get(status.state, styles.PLAIN))]
        details = [[Span(ending(self._path.name, 24))], state]
        if (progress := status.progress) and status.state != "finished":
            details.append([Span(f"{progress.done:,} of {progress.total:,}")])
            if status.state == "running":
                left = progress.seconds_left
                details.append([Span(f"about {duration(left)} left")] if left else [])
                details.append(charts.progress_bar(progress.done / progress.total, _BAR_CELLS))
            return details
        return [*details, [Span(f"{len(self._rows):,} rows")]]

    def hints(self) -> list[Hint]:
        state = self._status.state if self._status else ""
        own = [self.stop] if state == "running" else []
        own += [self.resume] if state in activities.RESUMABLE else []
        if not self._rows:
            return self.hints_for(*own)
        return self.hints_for(
            self.open, *own, self.filter, self.sort_next, self.plots, self.reverse
        )

    def status(self, width: int) -> Line:
        status, reader = self._status, self._follower.reader if self._follower else None
        if self._failure:
            return [safe(f" ! {self._failure}", styles.BAD)]
        if reader and not reader.is_at_end:
            return [quiet(f" Reading: {len(self._rows):,} rows so far…")]
        if self.wanted:
            return [Span(" "), *self.tally()]
        if status and status.state == "dead":
            return [safe(f" {status.describe_death()}", styles.BAD)]
        if status and status.state == "running" and (last := status.progress):
            where = quiet(printable(f" process {last.pid} on {last.host}"))
            return [safe(f" {last.message}", styles.NOTE) if last.message else where]
        return []

    def body(self, width: int, height: int) -> list[Line]:
        if not self._rows:
            said = "No search has finished yet." if self._status else ""
            return wrap(said if self._follower else "No sweep is open.", width)
        plots = self._plots(width, height - _LEAST_TABLE_ROWS - 1, height * 3 // 5)
        room = height - len(plots) - bool(plots)
        table = self.table(width, room)
        return [*table, *([[]] * (height - len(table) - len(plots))), *plots]

    @property
    def _path(self) -> Path:
        if self._follower is None:
            raise BwtError("no sweep is open")
        return self._follower.reader.path

    def _show(self, seen: tuple[SweepStatus, Rows]) -> float:
        self._failure, (self._status, rows) = "", seen
        if rows is not self._rows:
            if rows and not self._rows:
                self.sorted_by = "runs" if rows.labels["objective"] == ["runs"] else "change"
            self._rows = rows
            self.show_columns(rows.columns())
        return _LOOK_SECONDS if self._follower and self._follower.reader.is_at_end else 0

    def _open_among(self, texts: Iterable[Text], row: Row) -> None:
        def try_file(path: Path) -> None:
            self._open_among((read_source(each).whole() for each in [path]), row)

        def found(matrix: Matrix | None) -> None:
            if matrix is None:
                ask_to_read(
                    self.shell, f"No text gives this row. Where is {row['file']}?", try_file
                )
            elif self.is_open:
                self._show_pane(matrix, " ".join(filter(None, map(row.get, GROUPINGS))))

        self.shell.jobs.start(
            "open", f"sorting {row['file']}", partial(matrix_of, row, texts), found
        )

    def _show_pane(self, matrix: Matrix, name: str) -> None:
        """The pane can be had again from the table, so it is no unsaved work."""
        document = self.shell.document
        if matrix.text is not self.session.text:
            pane = Pane(name, matrix.order)
            pane.attach(matrix)
            self.shell.read_document(name, lambda: Document(Session(matrix.text, [pane])))
            return
        was_saved = not (document.is_unsaved or document.path)
        self.shell.go_deeper(None)
        Panes(self.shell).show_order(name, matrix.order)
        self.workspace.pane.attach(matrix)
        if was_saved:
            document.saved_work = document.work()

    def _groupings(self) -> list[str]:
        varied = [name for name in GROUPINGS if len(self._rows.labels.get(name, ())) > 1]
        return varied or [GROUPINGS[0]]

    @cached_property
    def _groups(self) -> dict[tuple[float, ...], dict[str, list[Group]]]:
        return {}

    def _plots(self, width: int, most_rows: int, rows_for_all: int) -> list[Line]:
        """Of the rows that pass the filter and can be compared with the selected one."""
        rows, shown, row = self._rows, self.shown_rows, self.selected_row
        groupings = self._groupings()
        if row is None or shown.max() >= len(rows) or self._grouping >= len(groupings):
            return []
        if self._plotted != self.shown_set:
            self._plotted = self.shown_set
            self._groups.clear()
        alike = {name: rows.values[name][row] for name in ("file", "bytes", "objective")}
        result = "runs" if rows.word("objective", row) == "runs" else "change"
        if (key := tuple(alike.values())) not in self._groups:
            among = shown[np.all([rows.values[n][shown] == v for n, v in alike.items()], axis=0)]
            self._groups[key] = {by: groups_of(rows, among, by, result) for by in GROUPINGS}
        sections = [self._groups[key][by] for by in groupings]
        if most_rows < CHROME_ROWS + min(len(sections[0]), _LEAST_BOXES) or not sections[0]:
            return []
        needed = sum(len(section) + 1 for section in sections) - 1 + CHROME_ROWS
        self._plots_all = needed <= min(most_rows, rows_for_all)
        by, left_out = ", ".join(groupings), 0
        if not self._plots_all:
            by, whole = groupings[self._grouping], sections[self._grouping]
            sections = [whole[: most_rows - CHROME_ROWS]]
            left_out = len(whole) - len(sections[0])
        footnotes = f"and {left_out:,} more" * bool(left_out), f"in {rows.word('file', row)}"
        return box_plots(f"by {by}", footnotes, sections, result, width)
