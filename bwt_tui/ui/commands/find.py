"""Searching for the rows that start with a pattern."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from bwt_tui.base.choices import MAX_MISMATCHES
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.quantities import counted
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.session.model import Session
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, box, quiet, strong
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import CANCEL_KEYS, ESCAPES_HELP, Choice, Dialog, Prompt, key_hints
from bwt_tui.ui.shared.shell import CursorHandler

_OPTIONS_WIDTH = 62
_DIGITS = [str(number) for number in range(MAX_MISMATCHES + 1)]


class Find(CursorHandler):
    scope, heading = "find", "Find"

    @action("/", "Find rows by their prefix", "find")
    def start(self) -> None:
        workspace, session = self.workspace, self.session
        old_query = session.query
        old_row, old_line = workspace.pane.row, workspace.pane.line

        def go_back() -> None:
            if workspace.pane.matrix:
                workspace.go_to_row(old_row, old_line)

        def preview(typed: str) -> str:
            session.query = parse_pattern(typed)
            if not session.query:
                go_back()
                return ""
            session.query = session.criteria.accept(Patterns.of([session.query]), session.text)[0]
            if workspace.pane.matrix is None:
                return "still sorting"
            if (matches := self.shell.finding.require(workspace, prompt.refresh)) is None:
                return "searching"
            if matches.count:
                workspace.pane.column = 0
                workspace.go_to_row(matches.rows.starts[0], min(2, workspace.window_rows // 3))
            return counted(matches.count, "match", "matches")

        def submit(typed: str) -> None:
            preview(typed)
            if session.query and workspace.pane.matrix is None:
                self.shell.postpone(self.next)
            elif session.query:
                report()

        def report() -> None:
            if (matches := self.shell.finding.require(workspace, report)) is None:
                return
            remarks = [] if matches.count else [f"No row starts with {self._sought()}"]
            records = session.text.records
            with suppress(TakesLong):  # an index may not have read its list of records yet
                if records is not None and records.circular and not session.criteria.circular:
                    key = self.key(self.options)
                    remarks.append(f"The file says circular: press {key}, then c")
            if remarks:
                self.shell.say(". ".join(remarks))

        def cancel() -> None:
            session.query = old_query
            go_back()

        def come_back() -> None:
            prompt.help = session.criteria.summary or ESCAPES_HELP
            prompt.refresh()
            self.shell.dialog = prompt

        options = Choice("options", lambda: self.shell.ask(SearchOptions(session, come_back)))
        help = session.criteria.summary or ESCAPES_HELP
        prompt = Prompt("Find", submit, help, preview=preview, cancel=cancel, on_tab=options)
        self.shell.ask(prompt)

    def _step(self, step: int) -> None:
        if not self.session.query:
            raise BwtError(f"there is no search yet; {self.key(self.start)} starts one")
        matches = self.shell.finding.require(self.workspace, lambda: self._step(step))
        if matches is None:
            return
        if not matches.count:
            raise BwtError(f"no row starts with {self._sought()}")
        workspace, row = self.workspace, self.workspace.pane.row
        if fold := workspace.cursor_fold:
            row = fold.rows[-1 if step > 0 else 0]
        row = matches.following(row, step)
        if folding := workspace.pane.folding:
            row = folding.at(workspace.matrix, row).rows.start
        workspace.go_to_row(row)

    next = binding("n", "Next match", _step, 1)
    previous = binding("N", "Previous match", _step, -1)

    @action("F", "Strands, mismatches and more")
    def options(self) -> None:
        self.shell.ask(SearchOptions(self.session))

    def tally(self) -> str:
        """Such as `match 3 of 395`."""
        finding = self.shell.finding
        if (matches := finding.matches(self.workspace, self.workspace.matrix)) is None:
            return "cannot search" if finding.failure else "searching"
        tally = counted(matches.count, "match", "matches")
        if (number := matches.number(self.workspace.pane.row)) is not None:
            tally = f"match {number + 1:,} of {matches.count:,}"
        return f"{tally} ({options})" if (options := self.session.criteria.summary) else tally

    def _sought(self) -> str:
        options = self.session.criteria.summary
        return format_pattern(self.session.query) + (f" ({options})" if options else "")


@dataclass
class SearchOptions(Dialog):
    """Each change shows in the panes at once."""

    session: Session
    then: Callable[[], object] | None = None

    def press(self, key: str) -> None:
        criteria = self.session.criteria
        if key == "b":
            self.session.criteria = replace(criteria, both_strands=not criteria.both_strands)
        elif key == "i":
            self.session.criteria = replace(criteria, iupac=not criteria.iupac)
        elif key == "c":
            self.session.criteria = replace(criteria, circular=not criteria.circular)
        elif key in _DIGITS:
            self.session.criteria = replace(criteria, mismatches=int(key))
        elif key in (*CANCEL_KEYS, "enter", "tab"):
            self.is_done = True
            if self.then:
                self.then()

    def overlay(self, width: int, height: int) -> list[Line]:
        criteria, switch = self.session.criteria, ("off", "on")
        options = [
            ("b", "b", "both strands", switch[criteria.both_strands], "the reverse complement too"),
            ("i", "i", "IUPAC codes", switch[criteria.iupac], "N, R and the like; U for T"),
            ("c", "c", "circular", switch[criteria.circular], "across the end of each record"),
            (
                f"0–{MAX_MISMATCHES}",
                _DIGITS[(criteria.mismatches + 1) % len(_DIGITS)],
                "mismatches",
                str(criteria.mismatches),
                "substitutions allowed",
            ),
        ]
        body = [
            [
                Span(f"{keys:5}", styles.KEY, ("key", clicked)),
                Span(f"{name:14}", click=("key", clicked)),
                strong(f"{value:5}"),
                quiet(meaning),
            ]
            for keys, clicked, name, value, meaning in options
        ]
        size = min(width, _OPTIONS_WIDTH), min(height, len(body) + 2)
        footer = key_hints(("enter", "done"))
        return box([strong("Search options")], body, footer, *size, styles.ACTIVE_FRAME)
