"""Everything that runs, and what was open lately: the first screen of one who has been here."""

import math
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from bwt_tui.base.errors import BwtError
from bwt_tui.session.activities import Activities, Activity
from bwt_tui.session.document import EXAMPLE, Document
from bwt_tui.session.recent import recent_files
from bwt_tui.session.storage import SUFFIX
from bwt_tui.textbook.examples import LESSON_TEXT, lesson_text
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, duration, ending, percent, quiet, safe, wrap
from bwt_tui.ui.shared import activities
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import opens, page_actions
from bwt_tui.ui.shared.paths import shorten
from bwt_tui.ui.shared.table_panel import (
    NEEDLESS,
    Column,
    TablePanel,
    moving_actions,
    table_actions,
)

_LOOK_SECONDS = 1
_CURVE_CELLS = 10
_ROWS_FOR_WAYS_IN = 12


class WatchPanel(TablePanel):
    scope, heading = "watch", "Searches, sweeps and recent files"
    opener = opens("w", "Searches, sweeps, recent files")
    is_page = True
    filter_help = "words, such as dead or sweep, or conditions such as best<-10"
    lists_recent_files = True
    _listed_now: list[Activity] | None = None

    @action("enter", "Open it", "open")
    def open(self) -> None:
        chosen = self._selected()
        self.shell.open_path(chosen.path, watching=chosen.kind == "search")

    @action("X", "Stop it", "stop")
    def stop(self) -> None:
        chosen = self._selected()
        activities.ask_to_stop(self.shell, chosen.path, chosen.kind, chosen.state)

    @action("r", "Resume it in the background", "resume")
    def resume(self) -> None:
        chosen = self._selected()
        if not chosen.state:
            raise BwtError(f"{chosen.path.name} is no search or sweep")
        activities.resume(self.shell, chosen.path, chosen.kind, chosen.state)

    @action("e", "Explore an example")
    def example(self) -> None:
        if self.session.text is EXAMPLE:
            self.shell.go_deeper(None)
        else:
            self.shell.read_document("the example", Document.of_example)

    @action("p", "A lesson on the transform")
    def lesson(self) -> None:
        def read() -> Document:
            document = Document.of_text(lesson_text(LESSON_TEXT.encode()))
            document.session.tool = self.shell.keymap.actions["tools.lesson"].owner.scope
            return document

        self.shell.read_document("the lesson", read)

    up, down, first, last = moving_actions()
    page_up, page_down = page_actions()
    filter, sort_next, sort_previous, reverse = table_actions()

    @cached_property
    def _activities(self) -> Activities:
        return Activities()

    def opened(self) -> None:
        self.shell.jobs.repeat(self, "looking for searches", self._look, self._show)

    def closed(self) -> None:
        self.shell.jobs.drop(self)

    def details(self) -> list[Line]:
        running = sum(each.state == "running" for each in self._listed_now or ())
        return [
            [Span(f"{running} running", styles.MATCH)] if running else [],
            self.tally("file") if self.wanted else [],
        ]

    def hints(self) -> list[Hint]:
        if (chosen := self._under_cursor()) is None:
            return self.hints_for(self.filter) if self.wanted else []
        own = [self.stop] if chosen.state == "running" else []
        own += [self.resume] if chosen.state in activities.RESUMABLE else []
        return self.hints_for(self.open, *own, self.filter, self.sort_next)

    def status(self, width: int) -> Line:
        if (chosen := self._under_cursor()) is None:
            return []
        host = f" on {chosen.host}" * _is_elsewhere(chosen)
        path = ending(shorten(chosen.path), width - len(host) - 2)
        return [Span(f" {path}"), safe(host, styles.QUIET)]

    def body(self, width: int, height: int) -> list[Line]:
        ways_in = self._ways_in() if height >= _ROWS_FOR_WAYS_IN else []
        if self._listed_now:
            lines = self.table(width, height - len(ways_in))
        else:
            empty = "Nothing is running. `bwt-tui optimize --save` and `bwt-tui sweep` show here."
            lines = [] if self._listed_now is None else wrap(empty, width)
        return [*lines, *ways_in]

    def _ways_in(self) -> list[Line]:
        actions = self.shell.keymap.actions
        ways = self.example, self.lesson, actions["file.open"], actions["file.type_text"]
        hints = (
            hint for way in ways for hint in self.shell.keymap.hint(way, way.title, self.scope)
        )
        lines = [
            [Span(f" {key}  ", styles.KEY, click), Span(label, styles.PLAIN, click)]
            for key, label, click in hints
        ]
        return [[], *lines]

    def _under_cursor(self) -> Activity | None:
        row = self.selected_row
        return None if row is None or not self._listed_now else self._listed_now[row]

    def _selected(self) -> Activity:
        if self._listed_now is None:  # a key typed ahead
            self._show(self._look())
        return (self._listed_now or [])[self.require_row()]

    def _look(self) -> list[Activity]:
        found = self._activities.look()
        known = {each.path for each in found}
        for path in reversed(recent_files() if self.lists_recent_files else []):
            with suppress(OSError):
                if path.resolve() not in known:
                    known.add(path.resolve())
                    kind = "session" if path.suffix.lower() == SUFFIX else "file"
                    found.append(Activity(path, kind, "", "", written=path.stat().st_mtime))
        return found

    def _show(self, found: list[Activity]) -> float:
        chosen, paths = self._under_cursor(), [each.path for each in found]
        if found != self._listed_now:
            self._listed_now = found
            row = paths.index(chosen.path) if chosen and chosen.path in paths else -1
            self.show_columns(_columns(found), row)
        return _LOOK_SECONDS


def _columns(found: list[Activity]) -> list[Column]:
    def words(heading: str, word: Callable[[Activity], str], spare: int = 0) -> Column:
        return Column.of_words(heading, list(map(word, found)), spare=spare)

    def state(row: int) -> Span:
        return Span(found[row].state, activities.STATE_STYLES.get(found[row].state, styles.PLAIN))

    def best(row: int) -> Span:
        change = found[row].change_percent
        return Span("" if change is None else percent(change))

    def curve(row: int) -> Span:
        points = found[row].curve
        if len({value for _, value in points}) < 2:
            return Span("")
        return Span(charts.descent(points, _CURVE_CELLS, 1)[0], styles.CHART)

    ends = [each.written + (each.seconds_left or 0) for each in found]
    changes = [math.nan if each.change_percent is None else each.change_percent for each in found]
    columns = [words("file", lambda each: each.path.name), words("kind", lambda each: each.kind, 2)]
    times = Column("time", np.array(ends), write=lambda row: _when(found[row]))
    folder = words("folder", lambda each: shorten(each.path.parent), NEEDLESS)
    folders = [folder] if set(folder.labels or ()) - {"."} else []
    if not any(each.state for each in found):
        return [*columns, times, *folders]
    return [
        *columns,
        words("input", lambda each: each.input, 1),
        Column.of_words("state", [each.state for each in found], write=state),
        times,
        Column("best", np.array(changes), write=best),
        Column("", np.zeros(len(found)), write=curve, spare=1),
        *([words("host", lambda each: each.host, 3)] if any(map(_is_elsewhere, found)) else []),
        *folders,
    ]


def _is_elsewhere(activity: Activity) -> bool:
    return activity.host not in ("", socket.gethostname())


def _when(activity: Activity) -> Span:
    """An ended one has the time on the clock, which need not be sent again as it ages."""
    if activity.state == "running":
        left = activity.seconds_left
        return Span("" if left is None else f"{duration(left)} left")
    then = time.localtime(min(activity.written, time.time()))
    return quiet(time.strftime("%H:%M" if then[:3] == time.localtime()[:3] else "%Y-%m-%d", then))
