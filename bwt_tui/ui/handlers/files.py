"""Saving, opening and recovering."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.session.document import Document
from bwt_tui.session.live import OwnSearch, WatchedRun
from bwt_tui.session.recovery import describe_recovery, find_recoveries
from bwt_tui.session.storage import SUFFIX, is_session_file, load_session, save_session
from bwt_tui.text.escapes import parse_pattern
from bwt_tui.text.model import Text
from bwt_tui.text.read import read_text
from bwt_tui.ui.dialogs import Choice, Picker, Prompt, Question
from bwt_tui.ui.exports import export_choices
from bwt_tui.ui.handlers.base import Handler
from bwt_tui.ui.handlers.find import ESCAPES_HELP
from bwt_tui.ui.paths import ask_to_read, ask_to_write, confirm_replacing, suggest

_WRITING_JOBS = {"save", "detach", "export"}


class FileHandler(Handler):
    def save(self) -> None:
        self._save(ask=False)

    def save_as(self) -> None:
        self._save(ask=True)

    def save_cached(self) -> None:
        self.explorer.document.is_cached = True
        self._save(ask=False)

    def open(self) -> None:
        def read(path: Path) -> Document:
            if is_session_file(str(path)):
                return Document.of_file(path)
            return Document.of_text(read_text(path))

        ask_to_read(self.explorer, "Open", lambda path: self._open(path.name, partial(read, path)))

    def type_text(self) -> None:
        def submit(typed: str) -> None:
            self.open_text(Text(parse_pattern(typed)))

        self.explorer.dialog = Prompt("Text", submit, ESCAPES_HELP)

    def open_text(self, text: Text) -> None:
        self.leave("go on", lambda: self.explorer.open(Document.of_text(text)))

    def export(self) -> None:
        self.explorer.dialog = Picker("Export", export_choices(self.explorer))

    def recover(self) -> None:
        if not (paths := find_recoveries()):
            raise BwtError("there is no recovery session")
        choices = [Choice(describe_recovery(path), partial(self._restore, path)) for path in paths]
        self.explorer.dialog = Picker("Restore a recovery session", choices)

    def offer_recovery(self) -> None:
        for path in find_recoveries()[:1]:
            restore = partial(self._restore, path)
            answers = {
                "enter": Choice("restore it", restore),
                "y": Choice("", restore),
                "n": Choice("", lambda: None),
                "delete": Choice("delete it", partial(path.unlink, missing_ok=True)),
            }
            text = f"bwt-tui ended unexpectedly, and saved its work on {describe_recovery(path)}."
            # Someone who came for another file just starts working.
            carry_on = self.explorer.act_on
            self.explorer.dialog = Question("Recover?", text, answers, "not now", carry_on)

    def is_writing(self) -> bool:
        return bool(_WRITING_JOBS & self.explorer.jobs.active.keys())

    def after_writing(self, work: Callable[[], object]) -> None:
        self.explorer.when(lambda: not self.is_writing(), work)

    def leave(self, verb: str, then: Callable[[], object]) -> None:
        """Call `then` once nothing would be lost, or the user has agreed to lose it."""
        document = self.explorer.document

        def give_up() -> None:
            document.discard_recovery()
            then()

        if self.is_writing():
            self.after_writing(partial(self.leave, verb, then))
        elif document.is_unsaved or isinstance(document.search, OwnSearch):
            text = "The panes, marks or search results are not saved."
            if isinstance(document.search, OwnSearch):
                text = (
                    "A search is running, and will stop. To keep it going, "
                    f"{self.key('optimiser.detach')} in the optimiser detaches it."
                )
            answers = {
                "s": Choice(f"save and {verb}", partial(self._save, ask=False, then=then)),
                "y": Choice(f"{verb} without saving", give_up),
            }
            if verb == "quit":
                answers["q"] = Choice("", give_up)
            self.explorer.dialog = Question("Unsaved work", text, answers)
        else:
            then()

    def _open(self, name: str, read: Callable[[], Document]) -> None:
        """Read first: a file that cannot be opened must cost nothing."""

        def go_on(document: Document) -> None:
            # "Save and go on" may have just rewritten the very file that was read.
            if document.path and not document.search and not document.owns(document.path):
                self._open(name, read)
            else:
                self.explorer.open(document)

        def arrive(document: Document) -> None:
            self.after_writing(partial(self.leave, "go on", partial(go_on, document)))

        self.explorer.jobs.start("open", f"reading {name}", read, arrive)

    def _restore(self, path: Path) -> None:
        self._open(
            "the recovery session", lambda: Document(load_session(path), recovered_from=path)
        )

    def _save(self, *, ask: bool, then: Callable[[], object] | None = None) -> None:
        if self.is_writing():
            self.after_writing(partial(self._save, ask=ask, then=then))
            return
        document = self.explorer.document
        write = partial(self._write, then)
        if isinstance(document.search, WatchedRun):  # the run owns its file
            suggestion = suggest(document.search.path.name, f"-view{SUFFIX}")
            ask = ask or document.path == document.search.path
        else:
            suggestion = document.path or suggest(self.session.text.name, SUFFIX)
        if document.path and not ask:
            confirm_replacing(self.explorer, document.path, write)
        else:
            ask_to_write(self.explorer, "Save as", suggestion, write)

    def _write(self, then: Callable[[], object] | None, path: Path) -> None:
        explorer, document = self.explorer, self.explorer.document
        explorer.tick()
        session, work, edits = document.session.copy(), document.work(), document.edits()

        def saved(_: None) -> None:
            document.note_saved(path, work)
            explorer.say(f"Saved {path}")
            if then and document.edits() == edits:
                self.after_writing(then)

        def failed(reason: str) -> None:
            kept = "The previous save is whole. " if path.exists() else ""
            explorer.complain(f"{reason}. {kept}{self.key('file.save_as')} saves elsewhere.")

        write = partial(save_session, session, path, cache=document.is_cached)
        explorer.jobs.start("save", f"saving {path.name}", write, saved, failed)
