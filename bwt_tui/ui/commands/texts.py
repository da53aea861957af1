"""Several texts: adding one, going from one to another, and closing one."""

from functools import partial
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.session.recent import note_recent
from bwt_tui.session.storage import is_session_file
from bwt_tui.sources.opening import open_source
from bwt_tui.text.model import Source
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import Choice, Picker, Question
from bwt_tui.ui.shared.paths import ask_to_read
from bwt_tui.ui.shared.shell import Handler, Shell


def _several_texts(shell: Shell) -> None:
    if not shell.workspace.session.other_texts:
        raise BwtError(f"only one text is open; {shell.keymap.key_for(Texts.choose)} adds another")


class Texts(Handler):
    scope, heading = "texts", "Several texts"

    @action(";", "Next text", "next text", needs=[_several_texts])
    def next(self) -> None:
        self._show((self.session.text_number + 1) % len(self.session.texts))

    @action('"', "List, add or close texts", "texts")
    def choose(self) -> None:
        choices = [
            Choice(text.name, partial(self._show, number), counted(len(text), "byte"))
            for number, text in enumerate(self.session.texts)
        ]
        choices.append(Choice("Add a text", self.add, "a search finds one ordering for all"))
        if self.session.other_texts:
            choices.append(Choice(f"Close {self.session.text.name}", self.close))
        self.shell.ask(Picker("Texts", choices, selected=self.session.text_number))

    @action("", "Add a text")
    def add(self) -> None:
        def read(path: Path) -> Source:
            if is_session_file(str(path)):
                raise BwtError(f"{path} is a session, and opens on its own")
            text = open_source(path)
            note_recent(path)
            return text

        def arrive(path: Path, text: Source) -> None:
            self._require_no_search()
            self.shell.document.add_text(text, path)
            self.shell.say(f"Added {text.name}; {self.key(self.next)} shows the next text.")

        def start(path: Path) -> None:
            label = f"reading {path.name}"
            self.shell.jobs.start("open", label, partial(read, path), partial(arrive, path))

        self._require_no_search()
        ask_to_read(self.shell, "Add the text", start)

    @action("", "Close this text", needs=[_several_texts])
    def close(self) -> None:
        def close() -> None:
            self._require_no_search()
            self.workspace.close_text()
            self.shell.document.forget_figures()
            self.shell.text_changed()

        self._require_no_search()
        text = f"{self.session.text.name} and its marks leave the session. This cannot be undone."
        self.shell.ask(Question("Close this text?", text, {"y": Choice("close it", close)}))

    def _show(self, number: int) -> None:
        if number != self.session.text_number:
            self.session.show_text(number)
            self.shell.text_changed()

    def _require_no_search(self) -> None:
        if self.shell.document.search:
            raise BwtError("stop the search before changing its texts")
