"""Saving and opening."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from bwt_tui.session.document import Document
from bwt_tui.session.live import OwnSearch, WatchedSearch
from bwt_tui.session.recent import note_recent
from bwt_tui.session.storage import SUFFIX, is_session_file, save_session, session_beside
from bwt_tui.sources.opening import open_source
from bwt_tui.text.escapes import parse_pattern
from bwt_tui.text.model import Text
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import ESCAPES_HELP, Choice, Prompt, Question
from bwt_tui.ui.shared.paths import ask_to_read, ask_to_write, confirm_replacing, suggest
from bwt_tui.ui.shared.shell import Handler
from bwt_tui.ui.tools.optimiser.panel import OptimiserPanel


class Files(Handler):
    scope, heading = "file", "Files"

    @action("s", "Save the session", "save")
    def save(self) -> None:
        self._save(ask=False)

    @action("S", "Save under another name")
    def save_as(self) -> None:
        self._save(ask=True)

    @action("", "Save with the sorted panes")
    def save_cached(self) -> None:
        self.shell.document.is_cached = True
        self._save(ask=False)

    @action("O", "Open a file, index or session")
    def open(self) -> None:
        ask_to_read(self.shell, "Open", self.shell.open_path)

    @action("i", "Type a text to explore")
    def type_text(self) -> None:
        def submit(typed: str) -> None:
            self.shell.open_text(Text(parse_pattern(typed)))

        self.shell.ask(Prompt("Text", submit, ESCAPES_HELP))

    def leave(self, verb: str, then: Callable[[], object]) -> None:
        """Call `then` once nothing would be lost, or the user has agreed to lose it."""
        document = self.shell.document

        def give_up() -> None:
            document.discard_recovery()
            then()

        if self.shell.jobs.is_writing:
            self.shell.after_writing(partial(self.leave, verb, then))
        elif document.is_unsaved or isinstance(document.search, OwnSearch):
            text = "The texts, panes, marks or search results are not saved."
            if isinstance(document.search, OwnSearch):
                text = (
                    "A search is running, and will stop. To keep it going, "
                    f"{self.key(OptimiserPanel.detach)} in the optimiser detaches it."
                )
            answers = {
                "s": Choice(f"save and {verb}", partial(self._save, ask=False, then=then)),
                "y": Choice(f"{verb} without saving", give_up),
            }
            self.shell.ask(Question("Unsaved work", text, answers))
        else:
            then()

    def read_path(self, path: Path, *, watching: bool) -> None:
        def read() -> Document:
            is_session = is_session_file(str(path))
            document = Document.of_file(path) if is_session else Document.of_text(open_source(path))
            document.origins[document.session.text] = path
            note_recent(path)
            return document

        self.read(path.name, read, watching=watching)

    def read(self, name: str, read: Callable[[], Document], *, watching: bool = False) -> None:
        """Read first: a file that cannot be opened must cost nothing."""

        def go_on(document: Document) -> None:
            # "Save and go on" may have just rewritten the very file that was read.
            if document.path and not document.search and not document.owns(document.path):
                self.read(name, read, watching=watching)
            else:
                self.shell.open(document, watching=watching)
                self.mention_session()

        def arrive(document: Document) -> None:
            self.shell.after_writing(partial(self.leave, "go on", partial(go_on, document)))

        self.shell.jobs.start("open", f"reading {name}", read, arrive)

    def mention_session(self) -> None:
        """One who opens a text may have forgotten their work on it."""
        document, text = self.shell.document, self.session.text
        origin = None if document.path else document.origins.get(text)
        if origin and (saved := session_beside(origin, text)):
            note_recent(saved)
            key = self.key(self.open)
            self.shell.say(f"{saved.name}, beside it, is a session of this text. {key} opens it.")

    def _save(self, *, ask: bool, then: Callable[[], object] | None = None) -> None:
        if self.shell.jobs.is_writing:
            self.shell.after_writing(partial(self._save, ask=ask, then=then))
            return
        document = self.shell.document
        write = partial(self._write, then)
        if isinstance(document.search, WatchedSearch):  # the search owns its file
            suggestion = suggest(document.search.path.name, f"-view{SUFFIX}")
            ask = ask or document.path == document.search.path
        else:
            suggestion = document.path or suggest(self.session.text.name, SUFFIX)
        if document.path and not ask:
            confirm_replacing(self.shell, document.path, write)
        else:
            ask_to_write(self.shell, "Save as", suggestion, write)

    def _write(self, then: Callable[[], object] | None, path: Path) -> None:
        shell, document = self.shell, self.shell.document
        shell.tick()
        session, work, edits = document.session.copy(), document.work(), document.edits()

        def saved(_: None) -> None:
            document.note_saved(path, work)
            shell.say(f"Saved {path}")
            if then and document.edits() == edits:
                self.shell.after_writing(then)

        def failed(reason: str) -> None:
            kept = "The previous save is whole. " if path.exists() else ""
            shell.complain(f"{reason}. {kept}{self.key(self.save_as)} saves elsewhere.")

        def write() -> None:
            save_session(session, path, cache=document.is_cached)
            note_recent(path)

        shell.jobs.start("save", f"saving {path.name}", write, saved, failed)
