"""A collection's records or files, with what each adds, and its hits of the search."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong, start_long_work
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.queries.find.criteria import EXACT, Criteria
from bwt_tui.queries.find.finder import FORWARD, REVERSE
from bwt_tui.queries.records import Catalogue, Grouping, RecordTable
from bwt_tui.sources.matrices import runs_by_record
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import Source
from bwt_tui.text.strands import is_nucleotides
from bwt_tui.ui.commands.find import Find
from bwt_tui.ui.draw.lines import Hint, Line, Span, quiet
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.finding import Matches, search_rows
from bwt_tui.ui.shared.panel import computed, exported, line_actions, opens, page_actions
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.shared.table_panel import Column, TablePanel

_WITHOUT_HITS = "hits=0"
# Past these, the work waits until it is asked for: by a key, and by ending the typing.
_UNASKED_SYMBOLS, _UNASKED_HITS = 1 << 30, 1 << 14
_BYTES_A_HIT, _BYTES_A_ROW = 80, 200


class _Survey:
    """For each record or file, from one walk: its own runs, and its number of N."""

    def __init__(self, text: Source, by: Grouping) -> None:
        report, catalogue = start_long_work(), Catalogue(text)
        from bwt_tui.columns.own_runs import own_runs  # imports numba

        column, count = runs_by_record(text), len(catalogue.group_names(by))
        groups = catalogue.groups_of(np.arange(column.markers), by)
        self.own_runs = own_runs(column, groups, count, report, unknown := np.zeros_like(groups))
        self.unknown_bases = np.bincount(groups, unknown, count).astype(int) // catalogue.strands


class _Tally:
    """For each record or file: its hits, and the text position of the first."""

    def __init__(self, matrix: Matrix, query: bytes, criteria: Criteria, by: Grouping) -> None:
        if matrix.text.turned is not None:  # a record may be held on its other strand
            criteria = replace(criteria, both_strands=True)
        if criteria == EXACT:
            matches = Matches.of(matrix.find(query), len(query))
        else:
            matches = search_rows(matrix, query, criteria)
        require_memory(_BYTES_A_HIT * matches.count, f"locating {matches.count:,} hits")
        catalogue, rows = Catalogue(matrix.text), matches.row_numbers()
        if (strands := matches.strands) is not None:
            searched = [FORWARD] if catalogue.strands == 2 else [FORWARD, REVERSE]
            rows = np.concatenate([rows[(strands & strand) > 0] for strand in searched])
        positions = matrix.positions_of(rows)
        groups = catalogue.groups_of(matrix.text.places_of(positions)[0], by)
        self.counts = np.bincount(groups, minlength=len(catalogue.group_names(by)))
        self.firsts = np.full(len(self.counts), len(matrix.text))
        np.minimum.at(self.firsts, groups, positions)


def _has_records(shell: Shell) -> None:
    if shell.workspace.session.text.records is None:
        raise BwtError("this text has no records; a sequence file has, and a collection's index")


def _several_files(shell: Shell) -> None:
    try:
        files = shell.workspace.session.text.files
    except TakesLong:
        raise BwtError("still listing the records") from None
    if len(files) == 1:
        raise BwtError("all the records come from one file")


def _a_search(shell: Shell) -> None:
    if not shell.workspace.session.query:
        raise BwtError(f"there is no search; {shell.keymap.key_for(Find.start)} starts one")


class CollectionPanel(TablePanel):
    scope, heading = "collection", "Records"
    opener = opens("r", "Table of records or files", "records", needs=[_has_records])
    reopens = True
    rows = 12
    filter_help = "part of a name, or conditions such as own>100"
    _by: Grouping = "record"
    _table, _survey, _tally = computed(RecordTable), computed(_Survey), computed(_Tally)
    _is_survey_asked_for = False
    _shown: Hashable = None

    up, down = line_actions("row")
    page_up, page_down = page_actions()

    @action("enter", "Go to its first hit, or its start", hint="go there")
    def show(self) -> None:
        self._table.require()
        row, text, tally = self.require_row(), self.session.text, self._tally.value
        if tally and tally.counts[row]:
            position = tally.firsts[row]
        else:
            files = text.files
            if self._by == "file" and row not in files.numbers:
                raise BwtError("that file has no records")
            in_file = files.firsts[(files.numbers == row).argmax()]
            stored = in_file if self._by == "file" else row * Catalogue(text).strands
            position = text.positions_at(np.array([stored]), np.zeros(1, np.int64))[0]
        self.workspace.go_to_position(int(position), everywhere=True)

    @action("0", "Only those without a hit, or all", hint="no hit", needs=[_a_search])
    def without_hits(self) -> None:
        terms = self.wanted.split()
        others = [term for term in terms if term != _WITHOUT_HITS]
        self.wanted = " ".join(others if others != terms else [*others, _WITHOUT_HITS])
        self._arrange_from_top()

    sort_next = binding("right", "Sort by the next column", TablePanel.sort_by_next, 1, hint="sort")
    sort_previous = binding("left", "Sort by the previous column", TablePanel.sort_by_next, -1)
    reverse = binding("-", "Reverse the order", TablePanel.reverse_order, hint="reverse")
    filter = binding("f", "Filter the rows", TablePanel.ask_for_filter, hint="filter")

    @action("b", "By file, or by record", hint="by file", needs=[_several_files])
    def by_file(self) -> None:
        self._by = "file" if self._by == "record" else "record"
        self._follows_row = False

    @action("W", "Find the own runs in a large index")
    def find_own_runs(self) -> None:
        self._is_survey_asked_for = True

    def update(self) -> None:
        super().update()
        text, by = self.session.text, self._by
        self._table.want(by, "listing the records", partial(_list, text, by))
        self._survey.keep_only(by)
        if self._table.value is not None and not self._awaits_key:
            survey = partial(_Survey, text, by)
            self._survey.want(by, "finding own runs", survey, is_fleeting=True)
        self._want_tally()
        has_search = bool(self.session.query)
        parts = self._table.value, self._survey.value, self._tally.value, has_search
        if parts != self._shown:
            if not has_search:
                self.wanted = " ".join(t for t in self.wanted.split() if t != _WITHOUT_HITS)
            self._shown = parts
            self.show_columns(self._make_columns())

    def closed(self) -> None:
        self._tally.forget()

    def filled_rows(self) -> int:
        """It keeps its height while a filter is typed."""
        return len(self._table.value or ()) + 4

    def details(self) -> list[Line]:
        if self._table.value is None:
            return []
        session, details = self.session, [self.tally(self._by)]
        seeks_both = session.criteria.both_strands or session.text.turned is not None
        if session.text.has_both_strands or (session.query and seeks_both):
            details.append([Span("both strands are counted")])
        if tally := self._tally.value:
            pattern = format_pattern(session.query[:20]) + "…" * (len(session.query) > 20)
            details.append([Span(f"{np.count_nonzero(tally.counts):,} have {pattern}")])
        return details

    def hints(self) -> list[Hint]:
        return self.hint(self.find_own_runs, "own runs") * self._awaits_key + super().hints()

    def body(self, width: int, height: int) -> list[Line]:
        if self._table.value is None:
            return self._table.waiting(width)
        failed = [each for each in (self._survey, self._tally) if each.has_failed]
        notes = [line for each in failed for line in each.waiting(width)]
        return [*notes, *self.table(width, max(height - len(notes), 2))]

    @exported("records")
    def _records_table(self) -> Table:
        self._table.require()
        yield [column.heading for column in self._columns]
        for row in self.shown_rows.tolist():
            yield [_exported_cell(column, row) for column in self._columns]

    @property
    def _awaits_key(self) -> bool:
        return len(self.session.text) > _UNASKED_SYMBOLS and not self._is_survey_asked_for

    def _want_tally(self) -> None:
        session, pane = self.session, self.workspace.pane
        matrix = pane.matrix if pane.is_sorted else None
        matches = self.shell.finding.matches(self.workspace, matrix) if matrix else None
        inputs = session.query, session.criteria, pane.variant, self._by
        if matrix is None or matches is None:
            self._tally.forget()
        elif self.shell.dialog and matches.count > _UNASKED_HITS:
            self._tally.keep_only(inputs)
        else:
            work = partial(_Tally, matrix, session.query, session.criteria, self._by)
            self._tally.want(inputs, "locating the hits", work, is_fleeting=True)

    def _make_columns(self) -> list[Column]:
        if (table := self._table.value) is None:
            return []
        text, survey, tally = self.session.text, self._survey.value, self._tally.value
        columns = [Column.of_words(self._by, table.names)]
        if self._by == "file":
            columns.append(Column("records", table.records, spare=2))
        elif len(text.files) > 1:
            numbers = Catalogue(text).file_numbers(np.arange(len(table)))
            columns.append(Column("file", numbers, text.files.names, spare=1))
        columns.append(Column("length", table.lengths, spare=1))
        if is_nucleotides(text):
            columns.append(
                _awaited("N", survey.unknown_bases if survey else None, len(table), spare=3)
            )
        columns.append(_awaited("own runs", survey.own_runs if survey else None, len(table)))
        if self.session.query:
            columns.append(_awaited("hits", tally.counts if tally else None, len(table)))
        return columns


def _list(text: Source, by: Grouping) -> RecordTable:
    catalogue = Catalogue(text)
    require_memory(_BYTES_A_ROW * len(catalogue), f"a table of {len(catalogue):,} records")
    return catalogue.table(by)


def _awaited(heading: str, values: Int64s | None, rows: int, spare: int = 0) -> Column:
    """Until the figures come, the rows keep their order and pass no condition on them."""
    if values is not None:
        return Column(heading, values, spare=spare)
    return Column(heading, np.full(rows, np.nan), write=lambda _: quiet("…"), spare=spare)


def _exported_cell(column: Column, row: int) -> str | int:
    value = column.values[row]
    if column.labels is not None:
        return column.labels[int(value)]
    return "" if np.isnan(value) else int(value)
