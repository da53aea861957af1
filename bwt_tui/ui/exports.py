"""Writing what is on the screen to files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from bwt_tui.base.csv_cells import Table, format_csv
from bwt_tui.base.files import write_file
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.transform.last_column import MARKER
from bwt_tui.transform.orderings.notation import format_order
from bwt_tui.ui.dialogs import Choice
from bwt_tui.ui.paths import ask_to_write, suggest

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer

_PREFIX_BYTES = 60


def export_choices(explorer: "Explorer") -> list[Choice]:
    def choice(label: str, suffix: str, contents: Callable[[], bytes]) -> Choice:
        suggestion = suggest(explorer.session.text.name, suffix)
        ask = partial(ask_to_write, explorer, "Export to", suggestion, partial(write, contents))
        return Choice(label, ask, suggestion.suffix)

    def write(contents: Callable[[], bytes], path: Path) -> None:
        explorer.file.after_writing(
            lambda: explorer.jobs.start(
                "export",
                f"writing {path.name}",
                lambda: write_file(path, contents()),
                lambda _: explorer.say(f"Wrote {path}"),
            )
        )

    def table(label: str, name: str, rows: Callable[[], Table]) -> Choice:
        return choice(label, f"-{name}.csv", lambda: format_csv(rows()))

    app, panel, order = explorer.app, explorer.tools.panel, explorer.workspace.pane.order
    tables = panel.tables() if panel else {}
    # The pictures are taken now, while no prompt is in them.
    picture, text = app.export_picture().encode(), app.export_text().encode()
    return [
        *(table(f"The panel's {name}", name.replace(" ", "-"), tables[name]) for name in tables),
        choice("This ordering, for --order @FILE", ".order", f"{format_order(order)}\n".encode),
        table("Every pane's ordering and figures", "panes", partial(_pane_table, explorer)),
        table("The rows in view", "rows", partial(_row_table, explorer)),
        choice("The screen, as text", "-screen.txt", lambda: text),
        choice("The screen, as a picture", ".svg", lambda: picture),
    ]


def _pane_table(explorer: "Explorer") -> Table:
    yield "name", "variant", "runs", "rle_bytes", "change_percent", "order"
    for pane in explorer.session.panes:
        stats = pane.stats
        figures = (stats.runs, stats.rle_bytes, stats.change_percent) if stats else (None,) * 3
        yield printable(pane.name), pane.variant, *figures, format_order(pane.order)


def _row_table(explorer: "Explorer") -> Table:
    workspace = explorer.shown
    matrix, top = workspace.matrix, workspace.top_row(workspace.pane)
    yield "row", "position", "last", "marked", "suffix"
    for row in range(top, min(top + workspace.window_rows, len(matrix))):
        position, symbol = matrix.position(row), matrix.last[row]
        last = "end" if symbol == MARKER else f"0x{symbol:02x}"
        suffix = format_pattern(matrix.text.data[position : position + _PREFIX_BYTES])
        yield row, position, last, int(position in workspace.session.marks), suffix
