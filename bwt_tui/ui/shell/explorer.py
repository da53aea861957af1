"""The app's state, and the one place where keys become actions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

from textual.app import App

from bwt_tui.base.errors import USER_ERRORS, BwtError, describe_error
from bwt_tui.base.progress import TakesLong, without_waiting
from bwt_tui.matrix.kinds import KINDS, Feature
from bwt_tui.session.document import Document
from bwt_tui.session.live import WatchedSearch
from bwt_tui.session.model import Pane, Session
from bwt_tui.session.sweeps import is_sweep_file
from bwt_tui.session.workspace import NotSortedError, Workspace
from bwt_tui.sources.matrices import source_kind
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.commands.records import Records
from bwt_tui.ui.draw.pane import Contents, Highlight, Stretches
from bwt_tui.ui.shared.actions import Action, Keymap, key_label
from bwt_tui.ui.shared.dialogs import Dialog
from bwt_tui.ui.shared.finding import Finding
from bwt_tui.ui.shared.jobs import Jobs
from bwt_tui.ui.shared.panel import Computed, Panel
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.shell.array_columns import ArrayColumns
from bwt_tui.ui.shell.bars import CursorFacts
from bwt_tui.ui.shell.files import Files
from bwt_tui.ui.shell.maps import Maps
from bwt_tui.ui.shell.pane_matrices import PaneMatrices
from bwt_tui.ui.tools.optimiser.panel import OptimiserPanel
from bwt_tui.ui.tools.sweep.panel import SweepPanel

Tool = TypeVar("Tool", bound=Panel)

_KEPT_NOTES = 20
# Beside its own and the app's. The others are about the panes, which a page hides.
_ON_A_PAGE = ("file.open", "file.type_text", "file.recover", "tools.watch", "tools.sweep")


class Explorer(Shell):
    def __init__(
        self, app: App[None], redraw: Callable[[], None], document: Document, keymap: Keymap
    ) -> None:
        super().__init__(Jobs(app, redraw, self.complain), keymap)
        self.app, self._close = app, keymap.actions["app.close"]
        self._suspend = keymap.actions["app.suspend"]
        self.panel: Panel | None = None
        self._tools: dict[type[Panel], Panel] = {}
        self.ways_back: dict[str | None, str] = {}
        """The page that closing a tool leads to. None stands for the panes alone."""
        self.maps = Maps(self.jobs)
        self.array_columns = ArrayColumns(self.jobs, self.complain)
        self.cursor_facts: Computed[CursorFacts] = Computed(self.jobs)
        self.pane_widths: dict[int, int] = {}
        """Of the panes on the screen, by their index; the screen keeps this up to date."""
        self.notes: list[str] = []
        """What the core has had to say, the newest first."""
        self.fresh_notes: list[str] = []
        """Those that stay under the panes until the next action."""
        self._load(document)

    @property
    def session(self) -> Session:
        return self.document.session

    @property
    def shown(self) -> Workspace:
        return (self.panel and self.panel.stage()) or self.workspace

    @property
    def working_panel(self) -> Panel | None:
        """The open tool, unless it does not apply to the active pane."""
        return None if self.panel is None or self.refusal(self.panel.opener) else self.panel

    @property
    def page(self) -> Panel | None:
        return self.panel if self.panel and self.panel.is_page else None

    @property
    def scope(self) -> str | None:
        """The working tool's."""
        return panel.scope if (panel := self.working_panel) else None

    def highlight(self, pane: Pane, rows: Sequence[int]) -> Highlight:
        """What the tool or else the search points at in a pane, and the pane's own columns."""
        assert pane.matrix
        panel = self.working_panel
        highlight = panel.highlight(pane, pane.matrix) if panel else None
        if not highlight and (matches := self.finding.matches(self.shown, pane.matrix)):
            highlight = matches.highlight
        highlight = highlight or Highlight()
        if highlight.unsorted:
            return highlight
        taken = {column.heading.strip() for column in highlight.columns}
        own = [c for c in self.array_columns.of(pane, rows) if c.heading.strip() not in taken]
        return replace(highlight, columns=(*own, *highlight.columns)) if own else highlight

    def contents(self, pane: Pane, *, is_whole: bool = False) -> Contents:
        """What a pane shows: the lines in view, or all its rows."""
        assert pane.matrix
        workspace, matrix, every_row = self.shown, pane.matrix, range(len(pane.matrix))
        rows = every_row if is_whole else workspace.rows_in_view(pane)
        highlight = self.highlight(pane, rows)
        folds = [] if is_whole else workspace.folds_in_view(pane)
        known = self.maps.find_marks(workspace, matrix) if folds or not pane.kind.has_text else []
        if not (folds and pane.folding):
            marked = workspace.marked_among(matrix, every_row if highlight.unsorted else rows)
            return Contents(rows, marked, highlight)
        marks = Stretches(known, [row + 1 for row in known])
        lines = zip(rows, folds, strict=True) if known else ()
        marked = {row for row, fold in lines if marks.meets(fold.rows.start, fold.rows.stop)}
        return Contents(rows, marked, highlight, folds, pane.folding.opened(matrix))

    def require(self, feature: Feature) -> None:
        _require(self, feature)

    def refusal(self, action: Action) -> str:
        if (page := self.page) and action.id not in _ON_A_PAGE:
            if action.scope not in (page.scope, self._close.scope) or action.id == "app.legend":
                return "that key is for the panes, which are not shown here"
        elif action.scope == Panes.scope and self.shown is not self.workspace:
            close = self.keymap.key_for(self._close)
            return f"this is the tool's own matrix; {close} goes back to the panes"
        return super().refusal(action)

    def open(self, document: Document, *, watching: bool = False) -> None:
        page = self.page
        self.close()
        self._load(document)
        if watching:
            self.watch_search()
        if page:
            self.ways_back[self.scope] = page.scope

    def open_path(self, path: Path, *, watching: bool = False) -> None:
        search = self.document.search
        if is_sweep_file(path):
            self.tool(SweepPanel).follow(path)
            self.go_deeper(SweepPanel.scope)
        elif watching and isinstance(search, WatchedSearch) and search.path.resolve() == path:
            self.go_deeper(OptimiserPanel.scope)
            self.watch_search()
        else:
            Files(self).read_path(path, watching=watching)

    def read_document(self, name: str, read: Callable[[], Document]) -> None:
        Files(self).read(name, read)

    def watch_search(self) -> None:
        self.show_tool(OptimiserPanel.scope)
        self.hides_panes = bool(self.session.results)

    def go_deeper(self, scope: str | None) -> None:
        page = self.page
        self.show_tool(scope)
        if page and page.scope != scope:
            self.ways_back[scope] = page.scope

    def go_back(self) -> None:
        """Close the tool or else the search. What a page had opened leads back to that page."""
        if self.session.query and not self.panel:
            self.session.query = b""
        else:
            self.show_tool(self.ways_back.pop(self.panel.scope if self.panel else None, None))

    def switch_to(self, document: Document) -> None:
        Files(self).leave("go on", lambda: self.open(document))

    def close(self) -> None:
        """End everything that works on the present text."""
        self.show_tool(None)
        self.document.close()
        self.jobs.active.clear()
        self._awaited.clear()

    def text_changed(self) -> None:
        if self._text is not self.session.text:
            scope = self.scope
            self.show_tool(None)
            self.jobs.drop_all_but_writing()
            self._tools = {kind: tool for kind, tool in self._tools.items() if tool.spans_texts}
            self._begin_text(scope)

    def show_tool(self, scope: str | None) -> None:
        if scope and not source_kind(self.session.text).has_text:
            scope = self.keymap.tools[scope].on_an_index or scope
        panel = self.tool(self.keymap.tools[scope]) if scope else None
        if panel is self.panel:
            return
        self.hides_panes = False
        if before := self.panel:
            self.panel, self.session.tool = None, ""
            before.closed()
        if panel:
            panel.opened()
            self.panel, self.session.tool = panel, panel.scope

    def add_note(self, note: str) -> None:
        note = self.with_keys(note)
        self.notes = list(dict.fromkeys([note, *self.notes]))[:_KEPT_NOTES]
        self.fresh_notes = list(dict.fromkeys([*self.fresh_notes, note]))

    def press(self, key: str) -> None:
        if self.dialog and not (len(key) > 1 and self.keymap.lookup(key) is self._suspend):
            self.in_dialog(lambda dialog: dialog.press(key))
        else:
            self.act_on(key)

    def act_on(self, key: str) -> None:
        if action := self.keymap.lookup(key, self.scope):
            self.perform(action, action.keys.index(key))

    def perform(self, action: Action, key_index: int = 0) -> None:
        self.fresh_notes = []
        if refusal := self.refusal(action):
            self.complain(refusal)
            return
        self.hides_panes &= action.scope in (self.scope, self._close.scope)

        def act() -> None:
            owner = action.owner
            handler = self.tool(owner) if issubclass(owner, Panel) else owner(self)
            try:
                action.run(handler, *[key_index] * action.is_numbered)
            except NotSortedError:
                self.postpone(act)

        self.attempt(act)

    def catch_up(self) -> None:
        """Do what has waited. Keys for a pane that the user has left are dropped."""
        while self._awaited and not self.dialog and not self.jobs.is_writing:
            self.attempt(self._awaited.pop(0), keep_message=True)
        pane = self.workspace.pane
        is_ready = pane.matrix is not None and pane.seek is None
        waiting = [work for waiter, work in self._postponed if waiter is pane]
        self._postponed = [] if is_ready else [(pane, work) for work in waiting]
        for work in waiting if is_ready else ():
            self.attempt(work)

    def in_dialog(self, work: Callable[[Dialog], None]) -> None:
        """An answer may itself open the next dialog."""
        if dialog := self.dialog:
            self.attempt(lambda: work(dialog))
            if dialog.is_done and self.dialog is dialog:
                self.dialog = None

    def attempt(self, work: Callable[[], object], *, keep_message: bool = False) -> None:
        """Do what the user asked for; a refusal goes to the status line."""
        if not keep_message:
            self.message = None
        try:
            with without_waiting():
                work()
        except TakesLong:
            self.complain("the index is still being read for that; try again in a moment")
        except USER_ERRORS as error:
            self.complain(describe_error(error))

    def tick(self) -> None:
        if failure := self.document.poll():
            self.complain(failure)
        if self.document.search:
            self.document.compare_texts()
        if self.panel:
            self.panel.tick()

    @property
    def is_waiting(self) -> bool:
        """Whether the user waits for work to start or end, and does not just watch it."""
        results = self.session.results[-1:] if self.document.search else []
        is_preparing = any(result.progress.phase == "preparing" for result in results)
        return bool(self.jobs.active or is_preparing or (self.panel and self.panel.is_busy))

    @property
    def is_busy(self) -> bool:
        is_searching = self.document.search or self.document.is_comparing
        return bool(self.jobs.active or is_searching or (self.panel and self.panel.is_busy))

    def _load(self, document: Document) -> None:
        self.document = document
        self.workspace = Workspace(document.session)
        self.extra_panel_size = 0
        self._tools = {kind: tool for kind, tool in self._tools.items() if tool.is_page}
        pages = {tool.scope for tool in self._tools.values()}
        self.ways_back = {scope: back for scope, back in self.ways_back.items() if scope in pages}
        self._begin_text(OptimiserPanel.scope if document.search else document.session.tool)

    def tool(self, kind: type[Tool]) -> Tool:
        if kind not in self._tools:
            self._tools[kind] = kind(self)
        return cast(Tool, self._tools[kind])

    def _begin_text(self, scope: str | None) -> None:
        self._text, self.session.tool = self.session.text, ""
        self._postponed.clear()
        self.finding = Finding(self.jobs)
        self.pane_matrices = PaneMatrices(self.workspace, self.jobs)
        if scope and scope in self.keymap.tools and self.keymap.tools[scope].reopens:
            self.attempt(lambda: self.show_tool(scope))


def _require(shell: Shell, feature: Feature) -> None:
    """Say why the active pane cannot have a feature, and how to get it."""
    if refusal := shell.workspace.pane.kind.refusal(feature):
        way_on = _way_to(shell, feature)
        raise BwtError(f"{refusal}; {way_on}" if way_on else refusal)


def _way_to(shell: Shell, feature: Feature) -> str:
    kind, key = shell.workspace.pane.kind, shell.keymap.key_for
    pane_keys = shell.keymap.actions[Panes.select.id].keys
    for number, pane in enumerate(shell.workspace.session.panes):
        if pane.kind.supports(feature):
            press = key_label(pane_keys[number]) if number < len(pane_keys) else key(Panes.next)
            return f"press {press} for {pane.name}"
    if KINDS[kind.name].supports(feature):  # it is the source that lacks it, not the pane
        return ""
    if kind.supports(Feature.CONTEXT_LIST):
        return f"{key(Panes.add)} adds a pane without contexts"
    if kind.supports(Feature.CONTEXTS) and KINDS["contexts"].supports(feature):
        return f"{key(OptimiserPanel.opener)} then {key(OptimiserPanel.contexts)} searches for some"
    if feature is Feature.RECORD_ORDER and not shell.refusal(Records.orders):
        return f"{key(Records.orders)} shows the record orders"
    return f"{key(Panes.variant)} changes the variant" if kind.supports(Feature.VARIANTS) else ""
