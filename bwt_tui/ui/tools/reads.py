"""Where a read belongs: the SMEMs along it, and their places in one record."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.queries.placing import Placed, place
from bwt_tui.queries.smems import Found, SmemFinder, query_bounds
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Records, Source, Text
from bwt_tui.text.strands import complement_table
from bwt_tui.ui.commands.find import Find
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, ending, fit, quiet, window, wrap
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.finding import LEAST_SMEM, LONGEST_QUERY
from bwt_tui.ui.shared.panel import (
    ENDLESS,
    ListPanel,
    computed,
    exported,
    line_actions,
    opens,
    page_actions,
)
from bwt_tui.ui.shared.shell import parse_count
from bwt_tui.ui.shared.substrings import place_span

_NAME_CELLS, _LEAST_TRACK = 20, 10


class Places(NamedTuple):
    smems: list[Placed]
    positions: list[int]
    """In the text, of each."""
    names: list[str]
    """For people, on the strand that each record was given on."""


class ReadsPanel(ListPanel):
    scope, heading = "reads", "Read"
    opener = opens("", "Where a read belongs: SMEMs")
    min_length = LEAST_SMEM
    _found, _places = computed(Found), computed(Places)
    _reads: Text | None = None
    _number = 0
    _read = b""
    _finder: tuple[int, Callable[[], SmemFinder]] | None = None

    up, down = line_actions("SMEM")
    page_up, page_down = page_actions()

    def _turn(self, step: int) -> None:
        if self._reads is not None:
            self._take(self._reads, max(0, min(self._number + step, self._total - 1)))

    next = binding("right", "Next read", _turn, 1)
    previous = binding("left", "Previous read", _turn, -1)

    @action("enter", "Go there, and search for it", "go there")
    def go(self) -> None:
        smems, workspace, matrix = (
            self._found.require().smems,
            self.workspace,
            self.workspace.matrix,
        )
        if not self.count():
            raise BwtError("there is no SMEM to go to")
        start, end = int(smems.starts[self.selected]), int(smems.ends[self.selected])
        position = places.positions[self.selected] if (places := self._places.value) else None

        def arrive(found: tuple[bytes, int]) -> None:
            if workspace.pane.matrix is matrix:
                self.session.query, workspace.pane.column = found[0], 0
                workspace.go_to_row(found[1], min(2, workspace.window_rows // 3))
                workspace.align_panes()

        find = partial(_row_of, matrix, self._read[start:end], position)
        self.shell.jobs.start("rows", "finding its rows", find, arrive)

    @action("c", "Set the least length", "length")
    def set_length(self) -> None:
        def submit(typed: str) -> None:
            self.min_length, self.selected = parse_count(typed, least=1), 0

        self.shell.ask(Prompt("Least length", submit, initial=str(self.min_length)))

    def ask(self) -> None:
        Find(self.shell).choose_reads()

    def update(self) -> None:
        if (reads := self.shell.finding.reads) is None:
            return
        if reads is not self._reads:
            self._take(reads, 0)
        text, least = self.session.text, self.min_length
        inputs, read = (reads, self._number, least), partial(_one_of, reads, self._number)
        if self._finder is None or self._finder[0] != least:  # a text is sorted for it
            self._finder = least, cache(partial(SmemFinder, text, least))
        finder = self._finder[1]
        self._found.want(inputs, "matching", lambda: finder().find(read()))
        if self.count():
            self._places.want(inputs, "placing", lambda: _places(text, finder(), read()))
        else:
            self._places.forget()

    def count(self) -> int:
        return len(self._found.value.counts) if self._found.value else 0

    def reveal(self) -> None:
        """The panes stay until the user goes there, since that changes the search."""

    def details(self) -> list[Line]:
        if self._reads is None:
            return []
        records, number = self._reads.records, f"{self._number + 1:,} of {self._total:,}"
        name = ending(records.names[self._number], _NAME_CELLS) if records else ""
        smems = f"{counted(self.count(), 'SMEM')} ≥ {self.min_length}" * bool(self._found.value)
        details = name, number * (self._total > 1), f"length {len(self._read):,}", smems
        return [[Span(detail)] for detail in details if detail]

    def hints(self) -> list[Hint]:
        listed = self.hints_for(self.down, self.go) if self.count() else []
        turn = self.hint(self.next, "next read") if self._total > 1 else []
        return [*listed, *turn, *self.hints_for(self.set_length)]

    def body(self, width: int, height: int) -> list[Line]:
        if self._reads is None:
            return wrap(f"{self.key(Find.start)} takes a read: typed, pasted or in a file.", width)
        if (found := self._found.value) is None:
            return self._found.waiting(width)
        if not self.count():
            return wrap(f"No stretch of {self.min_length:,} or more of it occurs.", width)
        places, digits = self._places.value, max(len(f"{len(self._read):,}"), 4)
        counts = max(len("hits"), len(f"{found.counts.max():,}"))
        page = window(self.selected, self.count(), height - 1)
        steps = {index: _step(places.smems, index) if places else "" for index in page}
        step_cells = max(map(len, steps.values()))
        room = width - 2 * digits - counts - step_cells - 9
        named = max(len(printable(places.names[index])) for index in page) + 2 if places else 12
        named = min(named, room - _LEAST_TRACK)
        track = room - named

        def describe(index: int) -> Line:
            start, end = int(found.smems.starts[index]), int(found.smems.ends[index])
            figures = f"{start:>{digits},} {end:>{digits},} {found.counts[index]:>{counts},} "
            where = fit([quiet(" …")], named + 2)
            if places:
                strand = "−" if places.smems[index].is_reverse else "+"
                where = [place_span(places.names[index], named), Span(f" {strand}")]
            bar = _bar(start, end, len(self._read), track)
            return [Span(figures), *bar, *where, Span(f" {steps[index]}", styles.NOTE)]

        heading = (
            f" {'from':>{digits}} {'to':>{digits}} {'hits':>{counts}} {'along it':{track}}  at"
        )
        lines = [[quiet(heading)], *self.entries(describe, width, height - 1)]
        if not places and self._places not in self.shell.jobs.active:  # it has failed
            lines[0] = self._places.waiting(ENDLESS)[0]
        return lines

    @exported("SMEMs")
    def _table(self) -> Table:
        yield "start", "end", "hits", "place", "strand"
        places, counts = self._places.require(), self._found.require().counts.tolist()
        for smem, count, name in zip(places.smems, counts, places.names, strict=True):
            strand = "reverse" if smem.is_reverse else "forward"
            yield smem.start, smem.end, count, printable(name), strand

    @property
    def _total(self) -> int:
        return 0 if self._reads is None else len(self._reads.records or [0])

    def _take(self, reads: Text, number: int) -> None:
        self._reads, self._number, self.selected = reads, number, 0
        start, length = (int(own[number]) for own in query_bounds(reads))
        self._read = reads.data[start : start + length]


def _one_of(reads: Text, number: int) -> Text:
    if (records := reads.records) is None:
        return reads
    start, lengths = int(records.starts[number]), records.lengths[number : number + 1]
    own = Records([name := records.names[number]], lengths, (), not reads.ignores_case)
    return Text(reads.data[start : start + int(lengths[0])], name or reads.name, own)


def _places(text: Source, finder: SmemFinder, read: Text) -> Places:
    smems = place(finder, read)
    if (records := text.records) is None:
        return Places(smems, [each.offset for each in smems], [f"{s.offset:,}" for s in smems])
    positions, turned = [], text.turned
    for start, end, record, offset, _ in smems:
        is_turned = turned is not None and turned[record]
        held = records.lengths[record] - offset - (end - start) if is_turned else offset
        positions.append(int(records.starts[record] + held))
    return Places(smems, positions, [f"{records.names[s.record]}:{s.offset:,}" for s in smems])


def _row_of(matrix: Matrix, smem: bytes, position: int | None) -> tuple[bytes, int]:
    """The SMEM as the text holds it, and the row of that position or else its first."""
    other_strand = smem[::-1].translate(complement_table(matrix.text.alphabet))
    found = {string: matrix.find(string) for string in (smem, other_strand)}
    row = None if position is None else matrix.row_of(position)
    for string, rows in found.items():
        if row is not None and row in rows:
            return string[:LONGEST_QUERY], row
    for string, rows in found.items():
        if rows:
            return string[:LONGEST_QUERY], rows.start
    if row is None:
        raise BwtError("its place is not known yet")
    return matrix.suffix(row, min(len(smem), LONGEST_QUERY)), row


def _step(smems: list[Placed], index: int) -> str:
    """What the read lacks or adds since the SMEM before."""
    if not (deleted := smems[index].deleted_since(smems[index - 1]) if index else None):
        return ""
    return f"{abs(deleted):,} {'deleted' if deleted > 0 else 'inserted'}"


def _bar(start: int, end: int, length: int, cells: int) -> Line:
    first = start * cells // length
    last = max(first + 1, end * cells // length)
    return [
        quiet("─" * first),
        Span("━" * (last - first), styles.GOOD),
        quiet("─" * (cells - last)),
    ]
