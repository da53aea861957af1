"""What the user has open: the texts, and the panes, marks and search results."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from bwt_tui.base.choices import Variant
from bwt_tui.base.progress import TakesLong
from bwt_tui.matrix.kinds import Kind, kind_of
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.orderings.stats import Stats
from bwt_tui.queries.find.criteria import EXACT, Criteria
from bwt_tui.session.folding import Folding, is_worth_folding
from bwt_tui.sources.matrices import sorted_among
from bwt_tui.text.model import Source

MAX_PANES = 64
MAX_MARKS = 10_000
MAX_RESULTS = 64
PANE_WIDTHS = range(2, 41)

_LONGEST_NAME = 24

Seek = Callable[[Matrix], int]


@dataclass(eq=False)
class Pane:
    """A window on the text's rotations under one ordering."""

    name: str
    order: Ordering
    variant: Variant = "marker"
    position: int | None = None
    """The cursor, as a text position; None for the top row, or where only `row` is known."""
    line: int = 0
    """How far down the window the cursor is."""
    column: int = 0
    """The first column in view."""
    width: int = 10
    """Its share of the screen beside other panes."""
    shows_sa: bool = False
    shows_lcp: bool = False
    """Whether the suffix array, and the LCP array, stand beside the rows."""
    matrix: Matrix | None = None
    """After a change of ordering this is the old matrix, until the new one is sorted."""
    row: int = 0
    """The cursor's row in `matrix`."""
    stats: Stats | None = None
    """Kept when the matrix is given up to save memory. With contexts, they come after it."""
    seek: Seek | None = None
    """How to find the cursor's row, while that takes a walk through an index."""
    folding: Folding | None = None
    """While its rows are folded; the screen keeps this up to date."""
    all_symbols: bytes = b""
    """Where `order` lacks symbols of other texts: all of them, in the order last known."""

    @classmethod
    def of(cls, name: str, order: Ordering, variant: Variant, text: Source) -> "Pane":
        """A pane on one text, which keeps the places that the ordering gives to others' symbols."""
        pane = cls(name, order, variant)
        pane.fit(order, text)
        return pane

    @property
    def order_for_all(self) -> Ordering:
        """`order`, with the other texts' symbols in their places."""
        own = iter(self.order.symbols)
        symbols = bytes(next(own) if s in self.order.symbols else s for s in self.all_symbols)
        return Ordering(symbols + bytes(own), self.order.contexts)

    def fit(self, order: Ordering, text: Source) -> None:
        self.order = order.restricted_to(text.alphabet)
        others = order.symbols.translate(None, text.alphabet)
        left_out = text.alphabet.translate(None, order.symbols)
        self.all_symbols = order.symbols + left_out if others else b""

    @property
    def kind(self) -> Kind:
        if self.matrix and self.is_sorted:
            return self.matrix.kind
        return kind_of(self.variant, self.order)

    @property
    def is_sorted(self) -> bool:
        return self.matrix is not None and self.shows(self.matrix.order, self.matrix.variant)

    def shows(self, order: Ordering, variant: Variant = "marker") -> bool:
        return (self.order, self.variant) == (order, variant)

    def attach(self, matrix: Matrix) -> None:
        """Show a matrix, with the cursor on the same rotation as before."""
        before, self.matrix, self.stats = self.matrix, matrix, matrix.known_stats
        self.folding = None
        row, self.row = self.row, min(self.row, len(matrix) - 1)
        if self.seek:
            self.look_for(self.seek)
        elif (position := self.position) is not None:
            self.look_for(lambda matrix: matrix.row_of(position))
        elif before and row:
            self.follow(before, row)

    def put(self, row: int) -> None:
        assert self.matrix is not None
        self.row, self.position, self.seek = row, self.matrix.known_position(row), None

    def follow(self, matrix: Matrix, row: int) -> None:
        """Go to the rotation that another matrix has in this row."""
        self.position, self.seek = matrix.known_position(row), None
        if self.matrix or self.position is None:
            self.look_for(lambda own: row if own is matrix else own.row_like(matrix, row))

    def look_for(self, seek: Seek) -> None:
        """If that takes long, the cursor stays where it is, and `seek` waits to be done."""
        self.seek = seek
        if self.matrix:
            with suppress(TakesLong):
                self.row, self.seek = seek(self.matrix), None


@dataclass(frozen=True)
class Result:
    """A search, finished or not, with all that is needed to resume it."""

    settings: Settings
    start_order: Ordering
    progress: Progress

    @property
    def best_order(self) -> Ordering:
        best = self.progress.best
        return Ordering.from_public(best.order) if best else self.start_order


class Place(NamedTuple):
    """What the user left in a text that is not shown."""

    marks: frozenset[int] = frozenset()
    position: int | None = None


class TextFigures(NamedTuple):
    """The objective of the last search, for one of its several texts."""

    start: int
    shared: int
    """Under the best ordering for all the texts."""
    own: int
    """Under the best that has been found for this text alone."""


@dataclass(eq=False)
class Session:
    """Everything that a `.bwts` file holds."""

    text: Source
    """The text that is shown."""
    panes: list[Pane]
    active: int = 0
    split: bool = False
    follow: bool = False
    marks: set[int] = field(default_factory=set)
    query: bytes = b""
    tool: str = ""
    """The tool panel that is open."""
    results: list[Result] = field(default_factory=list)
    other_texts: list[Source] = field(default_factory=list)
    """Texts whose sizes a search minimises together with the shown one's."""
    criteria: Criteria = EXACT
    """What counts as a match of `query`."""
    text_number: int = 0
    """The shown text's place among them all."""
    places: dict[Source, Place] = field(default_factory=dict)
    figures: dict[Source, TextFigures] = field(default_factory=dict)
    folds: bool | None = None
    """Whether rows that look the same take one line. None leaves that to the text."""

    @property
    def is_folded(self) -> bool:
        return is_worth_folding(self.text) if self.folds is None else self.folds

    @property
    def texts(self) -> list[Source]:
        others, number = self.other_texts, self.text_number
        return [*others[:number], self.text, *others[number:]]

    def order_of(self, pane: Pane) -> Ordering:
        """A pane's ordering of the symbols of all the texts."""
        if not self.other_texts:
            return pane.order
        return pane.order_for_all.restricted_to(common_alphabet(self.texts))

    def show_text(self, number: int) -> None:
        """The panes keep their orderings, and each text its marks and the cursor's position."""
        texts, orders = self.texts, [self.order_of(pane) for pane in self.panes]
        self.places[self.text] = Place(frozenset(self.marks), self.panes[self.active].position)
        self.text, self.text_number, self.other_texts = texts.pop(number), number, texts
        marks, position = self.places.pop(self.text, Place())
        self.marks = set(marks)
        for pane, order in zip(self.panes, orders, strict=True):
            pane.fit(order, self.text)
            pane.matrix = pane.stats = pane.seek = None
            pane.position, pane.row, pane.column = position, 0, 0
            pane.line = min(pane.line, len(self.text))

    @property
    def matrices(self) -> list[SuffixMatrix]:
        """Those that can save other work a sort."""
        return sorted_among(pane.matrix for pane in self.panes)

    def any_matrix(self, variant: Variant) -> SuffixMatrix | None:
        """A matrix of this variant that some pane holds, under whatever ordering."""
        return next((matrix for matrix in self.matrices if matrix.variant == variant), None)

    def add_result(self, result: Result) -> None:
        self.results = [*self.results, result][-MAX_RESULTS:]

    def copy(self) -> "Session":
        """A copy that another thread can save while this one changes."""
        return replace(
            self,
            panes=[replace(pane) for pane in self.panes],
            marks=set(self.marks),
            results=list(self.results),
            other_texts=list(self.other_texts),
            places=dict(self.places),
        )


def name_for(spec: str) -> str:
    """A pane's name, from the way its ordering was given."""
    name = Path(spec[1:]).name if spec.startswith("@") else spec
    return name if 0 < len(name) <= _LONGEST_NAME else "custom"
