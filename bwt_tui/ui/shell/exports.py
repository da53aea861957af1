"""Writing what is on the screen to files."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from textual.app import App

from bwt_tui.base.csv_cells import Table, format_csv
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import write_unless_unread
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.quantities import counted
from bwt_tui.formats.index_files import output_format
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.notation import format_order, has_long_table, order_argument
from bwt_tui.session.model import Session
from bwt_tui.session.products import (
    column_file,
    encoded_file,
    has_both_strands,
    index_file,
    index_misfit,
    reordered_records,
)
from bwt_tui.session.workspace import NotSortedError, Workspace
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.text.sequence_patterns import holds_sequences
from bwt_tui.ui.draw.figure import Block, Figure
from bwt_tui.ui.draw.pane import PaneView, whole_width
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import Choice, Picker, Question
from bwt_tui.ui.shared.hits import Hits
from bwt_tui.ui.shared.panel import Export
from bwt_tui.ui.shared.paths import ask_to_write, suggest
from bwt_tui.ui.shared.shell import Handler
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files

_PREFIX_BYTES = 60
_MOST_WHOLE_BYTES = 64
_CAPTION_CELLS = 48


class Exports(Handler):
    scope, heading = Files.scope, Files.heading
    shell: Explorer

    @action("E", "Export a figure, index or data")
    def export(self) -> None:
        file, table, app = self._file, self._table, self.shell.app
        panel, order = self.shell.working_panel, self.session.order_of(self.workspace.pane)
        tables = [each for each in vars(type(panel)).values() if isinstance(each, Export)]
        # The pictures are taken now, while no prompt is in them.
        picture, text = screen_picture(app).encode(), screen_text(app).encode()

        def order_file() -> bytes:
            return f"{format_order(order)}\n".encode()

        groups = {
            "Tool": [
                table(f"The panel's {name}", name, partial(rows, panel)) for name, rows in tables
            ],
            "Figure": list(self._figures()),
            "Pane": [file("This ordering, as a list", ".order", order_file), *self._products()],
            "Table": [
                table(
                    "Every pane's ordering and sizes", "panes", lambda: _pane_table(self.session)
                ),
                table("The rows in view", "rows", lambda: _row_table(self.shell.shown)),
            ],
            "Screen": [
                file("The screen, as text", "-screen.txt", lambda: text),
                file("The screen, as a picture", ".svg", lambda: picture),
            ],
        }
        if panel and panel.pane_columns():  # the figure is then what the tool shows
            groups = {"Figure": groups["Figure"]} | groups
        choices = [replace(each, group=group) for group, own in groups.items() for each in own]
        self.shell.ask(Picker("Export", choices))

    @action("", "Write an index of this pane", needs=[Feature.INDEX])
    def export_index(self) -> None:
        if not self.workspace.pane.is_sorted:
            raise NotSortedError("this pane is not sorted yet")
        self._ask_for_index(self.workspace.matrix, ".bwtx")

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
            compressed = partial(encoded_file, matrix, compress=True)
            yield self._file("A compressed file, for decode", ".bwtr", compressed)
        if pane.kind.supports(Feature.INDEX):
            label = "A searchable index (or .fmd, .bre, .bwt.heads)"
            yield Choice(label, partial(self._ask_for_index, matrix, ".bwtx"), ".bwtx")
            if holds_sequences(text):
                ask = partial(self._ask_for_index, matrix, ".fmd")
                yield Choice("An index for ropebwt3", ask, ".fmd")
        if pane.kind.supports(Feature.RECORD_ORDER):
            origin = self.shell.document.origins.get(text)
            suffix = "".join(origin.suffixes[-2:]) if origin else ".fa" if text.records else ".txt"
            yield self._choice(
                "The records, in this order",
                f"-reordered{suffix}",
                lambda path: write_unless_unread(path, reordered_records(matrix, origin, path)),
            )

    def _figures(self) -> Iterator[Choice]:
        """They are drawn now, as the panes stand."""
        workspace = self.shell.shown
        panes = [workspace.session.panes[index] for index in self.shell.pane_widths]
        if not all(pane.is_sorted for pane in panes):
            return
        with suppress(TakesLong):
            view = self._figure(is_whole=False)
            figures = {"What is in view": view}
            if len(workspace.text) <= _MOST_WHOLE_BYTES and workspace.pane.kind.has_text:
                whole = self._figure(is_whole=True)
                figures = {"The whole matrix": whole} | (figures if whole != view else {})
            for what, figure in figures.items():
                for name, suffix in (("SVG", ".svg"), ("LaTeX", ".tex")):
                    write = partial(_write_figure, figure, suffix)
                    yield self._choice(f"{what}, as {name}", f"-figure{suffix}", write)

    def _figure(self, *, is_whole: bool) -> Figure:
        workspace, blocks = self.shell.shown, []
        for index, width in self.shell.pane_widths.items():
            pane = workspace.session.panes[index]
            assert pane.matrix
            contents = self.shell.contents(pane, is_whole=is_whole)
            if is_whole:
                width = whole_width(pane.matrix) + contents.highlight.columns_width
            lines = PaneView(pane, 0, False, width, 0).figure(pane.matrix, contents)
            runs = f": {counted(pane.stats.runs, 'run')}" if pane.stats else ""
            title = pane.name + f" ({pane.variant})" * (pane.variant != "marker") + runs
            blocks.append(Block("" if contents.highlight.unsorted else title, lines))
        panel = self.shell.working_panel
        return Figure.of(blocks, panel.caption(_CAPTION_CELLS) if panel else [])

    def _ask_for_index(self, matrix: Matrix, suffix: str) -> None:
        def start(path: Path) -> None:
            def adapted(label: str, *, adds_strands: bool = False) -> Choice:
                write = partial(index_file, matrix, adapts=True, adds_strands=adds_strands)
                return Choice(label, partial(self._write, write, path))

            if not (misfit := index_misfit(matrix, path)):
                self._write(partial(index_file, matrix), path)
                return
            answers = {"y": adapted("write it so")}
            if output_format(path) == ".fmd" and not has_both_strands(matrix):
                answers = {
                    "y": adapted("write it so", adds_strands=True),
                    "n": adapted("add no strands"),
                }
            answers["enter"] = replace(answers["y"], label="")
            text = f"{misfit} The pane stays as it is."
            self.shell.ask(Question(f"Make what {path.name} needs?", text, answers))

        ask_to_write(self.shell, "Export to", suggest(self.session.text.name, suffix), start)

    def _choice(self, label: str, suffix: str, write: Callable[[Path], object]) -> Choice:
        suggestion = suggest(self.session.text.name, suffix)
        ask = partial(
            ask_to_write, self.shell, "Export to", suggestion, partial(self._write, write)
        )
        return Choice(label, ask, suggestion.suffix)

    def _write(self, write: Callable[[Path], object], path: Path) -> None:
        done = f"Wrote {path}"
        self._start(f"writing {path.name}", partial(write, path), lambda _: self.shell.say(done))

    def _file(self, label: str, suffix: str, contents: Callable[[], bytes]) -> Choice:
        return self._choice(label, suffix, lambda path: write_unless_unread(path, contents()))

    def _table(self, label: str, name: str, rows: Callable[[], Table]) -> Choice:
        return self._file(label, f"-{name.replace(' ', '-')}.csv", lambda: format_csv(rows()))

    def _start(self, label: str, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        self.shell.after_writing(lambda: self.shell.jobs.start("export", label, work, done))


def _write_figure(figure: Figure, chosen: str, path: Path) -> None:
    """A name that ends in the other format's extension gets that format."""
    extension = path.suffix.lower()
    if extension in (".pdf", ".png"):
        raise BwtError(f"a figure is an .svg or a .tex, not a {extension}; pdflatex makes a PDF")
    is_svg = (extension if extension in (".svg", ".tex") else chosen) == ".svg"
    write_unless_unread(path, (figure.svg() if is_svg else figure.latex()).encode())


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
    matrix = workspace.matrix
    sizes = [[len(fold.rows)] for fold in workspace.folds_in_view(workspace.pane)]
    yield "row", "position", "last", "marked", "suffix", *["rows_in_fold"] * bool(sizes)
    for row, size in zip_longest(workspace.rows_in_view(workspace.pane), sizes):
        position, symbol = matrix.position(row), matrix.last[row]
        last = "end" if symbol == MARKER else f"0x{symbol:02x}"
        suffix = format_pattern(matrix.suffix(row, _PREFIX_BYTES))
        yield row, position, last, int(position in workspace.session.marks), suffix, *(size or ())
