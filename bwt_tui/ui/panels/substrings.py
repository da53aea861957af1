"""What the browsers of repeats and of matches share: a list of substrings of the text."""

from bwt_tui._arrays import Int64s
from bwt_tui.session.model import Pane
from bwt_tui.transform.matrix import Matrix
from bwt_tui.ui.dialogs import Prompt
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.handlers.base import parse_count
from bwt_tui.ui.panels.base import ListPanel

MOST_ENTRIES = 200_000


class SubstringPanel(ListPanel):
    min_length: int
    _shown = b""

    def listed(self) -> Int64s | None:
        """A row for each entry, beginning with its text position and its length."""
        raise NotImplementedError

    def count(self) -> int:
        return 0 if (listed := self.listed()) is None else len(listed)

    def arrived(self) -> None:
        self.selected, self._shown = 0, b""
        if self.explorer.tools.panel is self:
            self.choose(0)

    def reveal(self) -> None:
        if (listed := self.listed()) is not None:
            position, length = listed[self.selected, :2].tolist()
            self._shown = self.session.text.data[position : position + length]
            self.workspace.show_pattern(self._shown)

    def set_length(self) -> None:
        def submit(typed: str) -> None:
            self.min_length = parse_count(typed, least=1)

        self.explorer.dialog = Prompt("Least length", submit, initial=str(self.min_length))

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not self._shown:
            return None
        return Highlight(self.workspace.find(matrix, self._shown), len(self._shown))
