"""Restoring the work that an unexpected ending saved."""

from functools import partial
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.session.document import Document
from bwt_tui.session.recovery import describe_recovery, find_recoveries
from bwt_tui.session.storage import load_session
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import Choice, Picker, Question
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files


class Recovery(Files):
    shell: Explorer

    @action("", "Restore a recovery session")
    def recover(self) -> None:
        if not (paths := find_recoveries()):
            raise BwtError("there is no recovery session")
        choices = [Choice(describe_recovery(path), partial(self._restore, path)) for path in paths]
        self.shell.ask(Picker("Restore a recovery session", choices))

    def offer(self) -> None:
        for path in find_recoveries()[:1]:
            restore = partial(self._restore, path)
            answers = {
                "enter": Choice("restore it", restore),
                "y": Choice("", restore),
                "n": Choice("", lambda: None),
                "delete": Choice("discard it", partial(path.unlink, missing_ok=True)),
            }
            text = f"bwt-tui ended unexpectedly, and saved its work on {describe_recovery(path)}."
            # Someone who came for another file just starts working.
            carry_on = self.shell.act_on
            self.shell.ask(Question("Recover?", text, answers, "not now", carry_on))

    def _restore(self, path: Path) -> None:
        self.read("the recovery session", lambda: Document(load_session(path), recovered_from=path))
