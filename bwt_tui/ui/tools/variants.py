"""What comes before and after the search or the cursor's fold, and the records that carry each."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from weakref import ref

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.queries.find.finder import REVERSE
from bwt_tui.queries.flanks import REACH, Allele, Occurrences, alleles, carriers, spelling
from bwt_tui.session.model import Pane
from bwt_tui.text.escapes import format_pattern
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Hint, Line, Span, beside, ending, fit, quiet, strong, window, wrap
from bwt_tui.ui.draw.pane import Highlight, Stretches, columns_in_view
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.finding import Matches
from bwt_tui.ui.shared.hits import Hits
from bwt_tui.ui.shared.panel import ListPanel, computed, exported, line_actions, opens

_MOST_CARRIERS = 100_000
_SIDE_CELLS, _PLACE_CELLS, _TITLE_CELLS = 7, 4, 24


class Flanks(NamedTuple):
    string: bytes
    """What they are the flanks of."""
    alleles: list[Allele]


class VariantsPanel(ListPanel):
    scope, heading = "variants", "Variants"
    opener = opens("X", "Variants, and their carriers", "variants")
    _flanks, _carriers = computed(Flanks), computed(Hits)
    _subject: tuple[object, Callable[[Matrix], Flanks]] | None = None
    """What it was chosen under, and how to work it out."""
    _carrier: int | None = None
    _has_moved = False

    up, down = line_actions("variant")

    def _go(self, step: int) -> None:
        if self.count():
            self._carrier = 0 if self._carrier is None else max(0, self._carrier + step)
            self._show_carrier()

    def _show_carrier(self) -> None:
        """Now, or else once they are located."""
        if (hits := self._carriers.value) and self._carrier is not None and self.is_open:
            self._carrier, self._has_moved = min(self._carrier, len(hits.records) - 1), True
            position = int(hits.positions[hits.bounds[self._carrier]])
            self.workspace.go_to_position(position, everywhere=True)

    next = binding("right", "Go to the next carrier", _go, 1, hint="next carrier")
    previous = binding("left", "Go to the previous carrier", _go, -1)

    @action("enter", "Search for this variant", "search for it")
    def search(self) -> None:
        flanks, allele, session = self._flanks.require(), self._allele, self.session
        if allele.is_end:
            raise BwtError("the end of a record cannot be searched for")
        before, after = (allele.symbols * (allele.side == side) for side in ("before", "after"))
        session.query = before + flanks.string + after
        if allele.side == "match":
            session.query = allele.symbols
            session.criteria = replace(session.criteria, mismatches=0, iupac=False)
        self.reveal()
        self._choose_subject(is_of_search=True)

    def ask(self) -> None:
        """It takes the cursor's fold, unless that is a match of the search."""
        matrix = self.workspace.pane.matrix
        matches = matrix and self.shell.finding.matches(self.workspace, matrix)
        self._choose_subject(is_of_search=not matches or self.workspace.pane.row in matches.rows)

    def update(self) -> None:
        pane = self.workspace.pane
        if self._subject is None or self._subject[0] != self._circumstances:
            self._choose_subject(is_of_search=True)
        if self._subject and (matrix := pane.matrix):
            work = partial(self._subject[1], matrix)
            self._flanks.want(self._subject, "comparing the flanks", work)
        if self.count() and (matrix := pane.matrix):
            locate = partial(_carriers, matrix, self._allele, _MOST_CARRIERS)
            inputs = self._subject, self.selected
            self._carriers.want(
                inputs, "locating the carriers", locate, self._show_carrier, is_fleeting=True
            )
        else:
            self._carriers.forget()

    def count(self) -> int:
        return len(self._flanks.value.alleles) if self._flanks.value else 0

    def filled_rows(self) -> int:
        carrying = len(self._carriers.value.records) if self._carriers.value else 0
        return max(super().filled_rows(), self.rows * bool(self.count()), min(carrying + 3, 24))

    def reveal(self) -> None:
        self._carrier, self._has_moved = None, True
        self.workspace.pane.column = 0
        self.workspace.go_to_row(self._allele.occurrences[0].rows.start)

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not (self._has_moved and self.count() and matrix is self.workspace.pane.matrix):
            return None
        own = self._allele.occurrences
        return Highlight(Stretches.of(each.rows for each in own), own[0].length)

    def details(self) -> list[Line]:
        if not (self.count() and (flanks := self._flanks.value)):
            return []
        total = sum(each.total for each in flanks.alleles if each.side == "after")
        string = ending(spell(flanks.string) or "the end", _TITLE_CELLS)
        return [[Span(string)], [Span(counted(total, "occurrence"))]]

    def hints(self) -> list[Hint]:
        return super().hints() if self.count() else []

    def body(self, width: int, height: int) -> list[Line]:
        if failure := self.shell.finding.failure:
            return wrap(f"! {failure}", width, styles.BAD)
        if (flanks := self._flanks.value) is None:
            return self._flanks.waiting(width)
        if not self.count():
            return wrap("There are no hits.", width)
        left = min(max(width // 2 + 4, 30), 70)
        listed = self._variant_lines(flanks.alleles, left - 2, height)
        return beside(listed, left, self._carrier_lines(width - left, height))

    @exported("variants and carriers")
    def _table(self) -> Table:
        yield "side", "symbols", "at_end", "count", "record", "offset"
        for allele in self._flanks.require().alleles:
            hits = _carriers(self.workspace.matrix, allele)
            for name, offset, *_ in list(hits.table())[1:]:
                symbols = format_pattern(allele.symbols)
                yield allele.side, symbols, int(allele.is_end), allele.total, name, offset

    @property
    def _allele(self) -> Allele:
        if not (found := self._flanks.require().alleles):
            raise BwtError("there are no hits")
        return found[self.selected]

    @property
    def _circumstances(self) -> object:
        matrix = self.workspace.pane.matrix
        return matrix and ref(matrix), self.session.query, self.session.criteria

    def _choose_subject(self, *, is_of_search: bool) -> None:
        workspace, pane, session = self.workspace, self.workspace.pane, self.session
        self._flanks.forget()
        self._carriers.forget()
        self._subject, self._carrier, self._has_moved, self.selected = None, None, False, 0
        if (matrix := pane.matrix) is None:
            return
        if not (is_of_search and session.query):
            shown = columns_in_view(matrix, pane, self.shell.pane_width)
            self._subject = self._circumstances, partial(_of_fold, pane.row, shown)
        elif matches := self.shell.finding.matches(workspace, matrix):
            work = partial(_of_search, session.query, matches, session.criteria.circular)
            self._subject = self._circumstances, work

    def _variant_lines(self, found: list[Allele], width: int, height: int) -> list[Line]:
        counts = max(len("count"), *(len(f"{each.total:,}") for each in found)) + 1
        room = max(2, width - 1 - _SIDE_CELLS - _PLACE_CELLS - counts - 1)

        def describe(index: int) -> Line:
            allele = found[index]
            is_alone = sum(each.side == allele.side for each in found) == 1
            place = f"{'+' if allele.side == 'after' else '−'}{len(allele.symbols) + allele.is_end}"
            if allele.side == "match" or (is_alone and len(allele.symbols) == REACH):
                place = "" if allele.side == "match" else "same"
            side = quiet(f"{allele.side:{_SIDE_CELLS}}{place:>{_PLACE_CELLS}} ")
            others = [each.symbols for each in found if each.side == allele.side]
            return [
                side,
                *fit(_written(allele, others, room), room),
                Span(f"{allele.total:>{counts},}"),
            ]

        heading = f" {'side':{_SIDE_CELLS}}{'at':>{_PLACE_CELLS}} {'':{room}}{'count':>{counts}}"
        return [[quiet(heading)], *self.entries(describe, width, height - 1)]

    def _carrier_lines(self, width: int, height: int) -> list[Line]:
        if (hits := self._carriers.value) is None:
            return self._carriers.waiting(width)
        records = counted(len(hits.records), "record" if hits.text.records else "line")
        is_whole = len(hits.positions) == self._allele.total
        lines = [[quiet(f"carried by {records}" if is_whole else f"{records} of the carriers")]]
        for index in window(self._carrier or 0, len(hits.records), height - 1):
            times = int(hits.bounds[index + 1] - hits.bounds[index])
            more = f" ×{times:,}" * (times > 1)
            style = styles.SELECTED if index == self._carrier else styles.PLAIN
            lines.append([Span(ending(hits.name(index), width - len(more)), style), quiet(more)])
        return lines


def _written(allele: Allele, others: list[bytes], room: int) -> Line:
    """What differs stands out, and is the last to be cut."""
    text = spell(allele.symbols)
    if allele.side == "match":
        columns = enumerate(zip(*others, strict=False))
        differing = [at for at, own in columns if len(set(own)) > 1] or [0]
        own = [at for at in differing if allele.symbols[at : at + 1] != others[0][at : at + 1]]
        start = max(0, min((own or differing)[0] - room // 2, len(text) - room))
        cells = [(strong if at in own else quiet)(text[at]) for at in range(start, len(text))]
        return [quiet("…"), *cells[1:]] if start else cells
    if len(others) == 1 and not allele.is_end:
        return [quiet(text if allele.side == "after" else ending(text, room))]
    if allele.side == "after":
        text += "$" * allele.is_end
        return [quiet(ending(text[:-1], room - 1)), Span(text[-1], styles.MATCH)]
    text = "$" * allele.is_end + text
    return [Span(text[0], styles.MATCH), quiet(text[1:])]


def _of_fold(row: int, shown: range, matrix: Matrix) -> Flanks:
    own = Occurrences(matrix.prepare().fold(row, shown).rows, shown.stop)
    string = spelling(matrix, own)
    return Flanks(string, alleles(matrix, [own]))


def _of_search(query: bytes, matches: Matches, is_circular: bool, matrix: Matrix) -> Flanks:
    if is_circular:
        raise BwtError("variants are not followed round a circle; turn the circular option off")

    def occurrences() -> Iterator[Occurrences]:
        """A string that matches on both strands counts once."""
        for start, stop, above in zip(
            matches.rows.starts, matches.rows.stops, matches.above, strict=False
        ):
            is_reverse = matches.strands is not None and matches.strands[above] == REVERSE
            yield Occurrences(range(start, stop), matches.length, bool(is_reverse))

    return Flanks(query, alleles(matrix.prepare(), occurrences()))


def _carriers(matrix: Matrix, allele: Allele, most: int | None = None) -> Hits:
    return Hits.at(matrix.text, carriers(matrix, allele, most))
