"""What the browsers of repeats and of matches share: a list of substrings of the text."""

from weakref import WeakKeyDictionary

from bwt_tui.base.arrays import Int64s
from bwt_tui.matrix.model import Matrix
from bwt_tui.session.model import Pane
from bwt_tui.text.collection import as_collection, record_starts_and_lengths
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Text
from bwt_tui.ui.draw.lines import Span, ending
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.panel import ListPanel
from bwt_tui.ui.shared.shell import Shell, parse_count

MOST_ENTRIES = 200_000
# Finding the rows of a longer substring could delay a key.
_INSTANT_BYTES = 20_000


class SubstringPanel(ListPanel):
    min_length: int

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._rows: WeakKeyDictionary[Matrix, range] = WeakKeyDictionary()
        self._length = 0

    def listed(self) -> Int64s | None:
        """A row for each entry, beginning with its text position and its length."""
        raise NotImplementedError

    def count(self) -> int:
        return 0 if (listed := self.listed()) is None else len(listed)

    @property
    def is_by_line(self) -> bool:
        return self.workspace.pane.kind.is_collection and self.session.text.records is None

    def place(self, position: int, cells: int) -> Span:
        where = self.workspace.pane.matrix or self.session.text
        return place_span(where.describe_position(position), cells)

    def arrived(self) -> None:
        self.selected = 0
        self._rows.clear()
        if self.is_open:
            self.choose(0)

    def reveal(self) -> None:
        if (listed := self.listed()) is None:
            return
        position, length = listed[self.selected, :2].tolist()
        text = self.session.text
        matrices = [pane.matrix for pane in self.session.panes if pane.matrix]

        def find() -> dict[Matrix, range]:
            substring = text.extract(position, position + length)
            return {matrix: matrix.find(substring) for matrix in matrices}

        def show(rows: dict[Matrix, range]) -> None:
            self._rows, self._length = WeakKeyDictionary(rows), length
            self.workspace.show_rows(lambda matrix: rows.get(matrix, range(0)))

        jobs = self.shell.jobs
        run = jobs.when_known if length <= _INSTANT_BYTES else jobs.start
        run("rows", "finding its rows", find, show)

    def ask_length(self) -> None:
        def submit(typed: str) -> None:
            self.min_length = parse_count(typed, least=1)

        self.shell.ask(Prompt("Least length", submit, initial=str(self.min_length)))

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        return Highlight(self._rows[matrix], self._length) if matrix in self._rows else None


class Searched:
    """A text as a pane reads it: in a collection, no substring crosses a line end."""

    def __init__(self, text: Text, *, is_collection: bool) -> None:
        self._original = text
        self.text = as_collection([text], exact=[text]) if is_collection else text

    def positions(self, found: Int64s) -> Int64s:
        """Where positions in `text` lie in the original, whose line ends may be longer."""
        if self.text is self._original:
            return found
        own, original = (record_starts_and_lengths(each)[0] for each in (self.text, self._original))
        lines = own.searchsorted(found, "right") - 1
        return found + original[lines] - own[lines]


def place_span(place: str, cells: int) -> Span:
    """A position in a column. A record's name gives way before the offset does."""
    name, colon, offset = printable(place).rpartition(":")
    name = ending(name, cells - len(offset) - 2)
    return Span(f"{name}{colon}{offset}".rjust(cells))
