"""Searching for the rows that start with a pattern."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from bwt_tui.base.choices import MAX_MISMATCHES
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.quantities import counted
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.session.model import Session
from bwt_tui.sources.opening import read_source
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.text.sequence_patterns import holds_sequences
from bwt_tui.text.strands import is_nucleotides
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, box, quiet, strong
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import (
    CANCEL_KEYS,
    ESCAPES_HELP,
    Choice,
    Dialog,
    Field,
    Prompt,
    key_hints,
)
from bwt_tui.ui.shared.finding import LEAST_SMEM, LONGEST_QUERY
from bwt_tui.ui.shared.paths import ask_to_read, existing_file
from bwt_tui.ui.shared.shell import CursorHandler

_OPTIONS_WIDTH = 62
_READS_HELP = "or paste FASTA, or type @FILE"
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
            if takes_reads and (prompt.lines or _is_header(typed) or _names_a_file(typed)):
                session.query = b""
                go_back()
                return prompt.progress or ("a file" if _names_a_file(typed) else "")
            return self._preview(parse_pattern(typed), prompt.refresh, go_back)

        def submit(typed: str) -> None:
            if prompt.lines:
                self._find_reads(_pasted(prompt.lines))
            elif takes_reads and _names_a_file(typed):
                self._read_file(existing_file(typed.removeprefix("@")))
            else:
                preview(typed)
                self._conclude(None)

        def cancel() -> None:
            session.query = old_query
            go_back()

        def come_back() -> None:
            prompt.help = session.criteria.summary or help
            prompt.refresh()
            self.shell.dialog = prompt

        options = Choice("options", lambda: self.shell.ask(SearchOptions(session, come_back)))
        takes_reads = holds_sequences(session.text) or is_nucleotides(session.text)
        help = _READS_HELP if takes_reads else ESCAPES_HELP
        prompt = FindPrompt(
            "Find", submit, session.criteria.summary or help, "", preview, cancel, on_tab=options
        )
        prompt.takes_reads = takes_reads
        self.shell.ask(prompt)

    def choose_reads(self) -> None:
        ask_to_read(self.shell, "Find the reads in", self._read_file)

    def _read_file(self, path: Path) -> None:
        def read() -> Text:
            return read_source(path).whole()

        self.shell.jobs.start("reads", f"reading {path.name}", read, self._find_reads)

    def _find_reads(self, reads: Text) -> None:
        """One read is the search, as if it had been typed."""
        self.session.query = b""
        if len(reads.records or ()) == 1 and len(reads) <= LONGEST_QUERY:
            self._preview(reads.data, lambda: None, lambda: None)
            self._conclude(reads)
        else:
            self._show_pieces(reads)

    def _preview(self, query: bytes, again: Callable[[], None], go_back: Callable[[], None]) -> str:
        workspace, session = self.workspace, self.session
        session.query = query
        if not query:
            go_back()
            return ""
        session.query = session.criteria.accept(Patterns.of([query]), session.text)[0]
        if workspace.pane.matrix is None:
            return "still sorting"
        if (matches := self.shell.finding.require(workspace, again)) is None:
            return "searching"
        if matches.count:
            workspace.pane.column = 0
            workspace.go_to_row(matches.rows.starts[0], min(2, workspace.window_rows // 3))
        return counted(matches.count, "match", "matches")

    def _conclude(self, read: Text | None) -> None:
        """Go to the search's matches, or else say so, and show the pieces that do match."""
        workspace, session, again = self.workspace, self.session, partial(self._conclude, read)
        if not session.query:
            return
        if workspace.pane.matrix is None:
            self.shell.postpone(again)
            return
        if (matches := self.shell.finding.require(workspace, again)) is None:
            return
        remarks = []
        if matches.count and workspace.pane.row not in matches.rows:
            workspace.go_to_row(matches.rows.starts[0])
        elif not matches.count and (read or len(session.query) >= LEAST_SMEM):
            remarks.append("No row starts with all of it")
            if workspace is self.shell.workspace:
                self._show_pieces(read or Text(session.query, "the search"))
        elif not matches.count:
            remarks.append(f"No row starts with {self._sought()}")
        records = session.text.records
        with suppress(TakesLong):  # an index may not have read its list of records yet
            if records is not None and records.circular and not session.criteria.circular:
                remarks.append(f"The file says circular: press {self.key(self.options)}, then c")
        if remarks:
            self.shell.say(". ".join(remarks))

    def _show_pieces(self, reads: Text) -> None:
        self.shell.finding.reads = reads
        self.shell.show_tool("reads")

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
class FindPrompt(Prompt):
    """It gathers the lines of FASTA or FASTQ, whether they are pasted or come as keys."""

    takes_reads: bool = False
    lines: list[str] = field(default_factory=list)

    @property
    def progress(self) -> str:
        return f"{counted(len(self.lines), 'line')}; enter ends them" if self.lines else ""

    def paste(self, text: str) -> None:
        lines = text.strip().splitlines()
        if self.takes_reads and (self.lines or len(lines) > 1 or len(text) > LONGEST_QUERY):
            self._gather([self._field.value, *lines])
        else:
            super().paste(text)

    def press(self, key: str) -> None:
        typed = self._field.value
        if key == "enter" and self.takes_reads and typed and (self.lines or _is_header(typed)):
            self._gather([typed])
        elif key == "backspace" and self.lines and not typed:
            self.lines = []
            self.refresh()
        else:
            super().press(key)

    def _gather(self, lines: list[str]) -> None:
        self.lines += lines if lines[0] else lines[1:]
        self._field = Field()
        self.refresh()


def _is_header(line: str) -> bool:
    return line.lstrip().startswith(">")


def _names_a_file(typed: str) -> bool:
    """No sequence starts with @ or has a slash, and few are a file's name with its suffix."""
    is_path = typed.startswith("@") or "/" in typed
    return not _is_header(typed) and (is_path or ("." in typed and os.path.isfile(typed)))  # noqa: PTH113 - Path's raises on a long name


def _pasted(lines: list[str]) -> Text:
    """Lines without a header are those of one sequence."""
    is_fastq = lines[0].startswith("@")
    header = [] if is_fastq or any(map(_is_header, lines)) else [">"]
    data = "\n".join([*header, *lines, ""]).encode("utf-8", "surrogateescape")
    return parse_text(data, "what was pasted", "fastq" if is_fastq else "fasta")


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
