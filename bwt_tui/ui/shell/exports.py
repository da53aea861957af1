"""Writing what is on the screen to files."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from textual.app import App

from bwt_tui.base.csv_cells import Table, format_csv
from bwt_tui.base.files import write_unless_unread
from bwt_tui.matrix.kinds import Feature
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.notation import format_order, has_long_table, order_argument
from bwt_tui.session.model import Session
from bwt_tui.session.products import column_file, encoded_file, index_file, reordered_records
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import Choice, Picker
from bwt_tui.ui.shared.hits import Hits
from bwt_tui.ui.shared.panel import Export
from bwt_tui.ui.shared.paths import ask_to_write, suggest
from bwt_tui.ui.shared.shell import Handler
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files

_PREFIX_BYTES = 60


class Exports(Handler):
    scope, heading = Files.scope, Files.heading
    shell: Explorer

    @action("E", "Export the column, and more")
    def export(self) -> None:
        file, table, app = self._file, self._table, self.shell.app
        panel, order = self.shell.working_panel, self.session.order_of(self.workspace.pane)
        tables = [each for each in vars(type(panel)).values() if isinstance(each, Export)]
        # The pictures are taken now, while no prompt is in them.
        picture, text = screen_picture(app).encode(), screen_text(app).encode()

        def order_file() -> bytes:
            return f"{format_order(order)}\n".encode()

        choices = [
            *(table(f"The panel's {name}", name, partial(rows, panel)) for name, rows in tables),
            file("This ordering, for --order @FILE", ".order", order_file),
            *self._products(),
            table("Every pane's ordering and figures", "panes", lambda: _pane_table(self.session)),
            table("The rows in view", "rows", lambda: _row_table(self.shell.shown)),
            file("The screen, as text", "-screen.txt", lambda: text),
            file("The screen, as a picture", ".svg", lambda: picture),
        ]
        self.shell.ask(Picker("Export", choices))

    @action("y", "Copy the ordering", scope="panes")
    def copy(self) -> None:
        def send(argument: str) -> None:
            self.shell.app.copy_to_clipboard(argument)
            what = f"Saved the long table, and sent {argument}" if is_long else "Sent the ordering"
            key = self.key(self.export)
            self.shell.say(f"{what} to the terminal's clipboard; {key} exports it.")

        order = self.session.order_of(self.workspace.pane)
        write = partial(order_argument, order, self.session.text.name)
        if is_long := has_long_table(order):
            self._start("saving the table", write, send)
        else:
            send(write())

    def _products(self) -> Iterator[Choice]:
        """What the active pane stands for, once it is sorted."""
        pane, text = self.workspace.pane, self.session.text
        if (matrix := pane.matrix) is None or not pane.is_sorted:
            return
        if matches := self.shell.finding.matches(self.workspace, matrix):
            yield self._table("The hits", "hits", lambda: Hits.of(matches, matrix).table())
        yield self._file("The last column, for invert", ".bwt", partial(column_file, matrix))
        if pane.kind.supports(Feature.ENCODING):
            yield self._file("An encoded file, for decode", ".bwtr", partial(encoded_file, matrix))
        if pane.kind.supports(Feature.INDEX):
            label = "A searchable index (or .fmd, .bre, .bwt.heads)"
            yield self._choice(label, ".bwtx", partial(index_file, matrix))
        if pane.kind.supports(Feature.RECORD_ORDER):
            origin = self.shell.document.origins.get(text)
            suffix = "".join(origin.suffixes[-2:]) if origin else ".fa" if text.records else ".txt"
            yield self._choice(
                "The records, in this order",
                f"-reordered{suffix}",
                lambda path: write_unless_unread(path, reordered_records(matrix, origin, path)),
            )

    def _choice(self, label: str, suffix: str, write: Callable[[Path], object]) -> Choice:
        shell, suggestion = self.shell, suggest(self.session.text.name, suffix)

        def start(path: Path) -> None:
            work = partial(write, path)
            self._start(f"writing {path.name}", work, lambda _: shell.say(f"Wrote {path}"))

        ask = partial(ask_to_write, shell, "Export to", suggestion, start)
        return Choice(label, ask, suggestion.suffix)

    def _file(self, label: str, suffix: str, contents: Callable[[], bytes]) -> Choice:
        return self._choice(label, suffix, lambda path: write_unless_unread(path, contents()))

    def _table(self, label: str, name: str, rows: Callable[[], Table]) -> Choice:
        return self._file(label, f"-{name.replace(' ', '-')}.csv", lambda: format_csv(rows()))

    def _start(self, label: str, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        self.shell.after_writing(lambda: self.shell.jobs.start("export", label, work, done))


def screen_picture(app: App[None]) -> str:
    """The screen as an SVG that fetches no web font and keeps its spaces in any viewer."""
    picture = app.export_screenshot(simplify=True)
    picture = re.sub(r"\s*@font-face \{.*?\}", "", picture, count=2, flags=re.DOTALL)
    return picture.replace("<svg ", '<svg xml:space="preserve" ', 1)


def screen_text(app: App[None]) -> str:
    return "".join(f"{strip.text.rstrip()}\n" for strip in app.screen._compositor.render_strips())


def _pane_table(session: Session) -> Table:
    """A table of contexts is too long for a cell, so an ordering with one is left out."""
    has_tables = any(pane.order.contexts for pane in session.panes)
    more = ("context", "table_bytes", "total_bytes") if has_tables else ()
    yield "name", "variant", "runs", "rle_bytes", "change_percent", "order", *more
    for pane in session.panes:
        stats = pane.stats
        figures = (stats.runs, stats.rle_bytes, stats.change_percent) if stats else (None,) * 3
        order = None if has_long_table(pane.order) else format_order(pane.order)
        sizes = (getattr(stats, name, None) for name in more)
        yield printable(pane.name), pane.variant, *figures, order, *sizes


def _row_table(workspace: Workspace) -> Table:
    matrix, top = workspace.matrix, workspace.top_row(workspace.pane)
    yield "row", "position", "last", "marked", "suffix"
    for row in range(top, min(top + workspace.window_rows, len(matrix))):
        position, symbol = matrix.position(row), matrix.last[row]
        last = "end" if symbol == MARKER else f"0x{symbol:02x}"
        suffix = format_pattern(matrix.suffix(row, _PREFIX_BYTES))
        yield row, position, last, int(position in workspace.session.marks), suffix
