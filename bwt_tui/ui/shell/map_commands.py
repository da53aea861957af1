"""Stepping through the map of the whole column."""

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.ui.draw.column_map import Band
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.shell import CursorHandler
from bwt_tui.ui.shell.explorer import Explorer


class MapCommands(CursorHandler):
    scope, heading = "map", "Map of the column"
    shell: Explorer

    def _step(self, step: int) -> None:
        row = self.workspace.pane.row
        here = next(line for line, band in enumerate(self._bands()) if row in band.rows)
        self.go_to(here + step)

    next = binding("z", "Next band of the map", _step, 1)
    previous = binding("Z", "Previous band of the map", _step, -1)

    @action("|", "Hide or show the maps")
    def toggle(self) -> None:
        self.shell.maps.are_shown = not self.shell.maps.are_shown

    def go_to(self, line: int) -> None:
        """Show a band's first rows, and say what the map draws for it. The ends join."""
        bands, session = self._bands(), self.session
        line %= len(bands)
        rows, runs, *_, saved = bands[line]
        self.workspace.go_to_row(rows.start, line=0)
        facts = f"Band {line + 1} of {len(bands)}: {counted(runs, 'run')}"
        facts += f" in {counted(len(rows), 'row')}"
        if saved is not None:
            than = f"{abs(saved):,} {'fewer' if saved > 0 else 'more'} than" if saved else "as"
            facts += f", {than} in pane {session.active + 2}"
        self.shell.say(facts)

    def _bands(self) -> tuple[Band, ...]:
        workspace = self.workspace
        if len(workspace.matrix) <= workspace.window_rows:
            raise BwtError("the whole column is in view")
        if not (bands := self.shell.maps.bands(workspace, self.session.active)):
            raise BwtError("the map comes once the runs are counted")
        return bands
