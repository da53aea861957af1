"""Dialogs. While one is open it gets every key, in order, so typing ahead is never lost."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from rich.cells import cell_len

from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    box,
    ending,
    entry,
    fit,
    hints,
    quiet,
    safe,
    spread,
    width_of,
    window,
    wrap,
)
from bwt_tui.ui.shared.actions import key_label

_KEPT = 100

CANCEL_KEYS = ("escape", "ctrl+c")
PAGE = 10
ESCAPES_HELP = r"any byte as \xNN; also \n \r \t \0 \\"

_HISTORY_STEPS = {"up": -1, "down": 1}
_BOX_WIDTH = 72
_LONGEST_INPUT = 20_000


class History:
    """The entries, oldest first, and after them the draft that is being typed."""

    def __init__(self, entries: Iterable[str] = ()) -> None:
        self.entries = list(entries)
        self.place = len(self.entries)
        self._draft = ""

    def rewind(self) -> None:
        self.place = len(self.entries)

    def add(self, entry: str) -> None:
        if entry:
            self.entries = [*(other for other in self.entries if other != entry), entry][-_KEPT:]
        self.rewind()

    def recall(self, place: int, typed: str) -> str:
        """The entry at a place. Past either end, what is `typed` stays."""
        if not 0 <= place <= len(self.entries):
            return typed
        if self.place == len(self.entries):
            self._draft = typed
        self.place = place
        return [*self.entries, self._draft][place]


def key_hints(*pairs: tuple[str, str]) -> Line:
    return hints((key_label(key), label, ("key", key)) for key, label in pairs)


class Dialog:
    """A dialog floats over the panes, or takes the place of the status line."""

    is_done = False

    def press(self, key: str) -> None:
        raise NotImplementedError

    def paste(self, text: str) -> None:
        """Only dialogs with a text field take pasted text."""

    def choose(self, index: int) -> None:
        """Only dialogs with a list have entries to click."""

    def overlay(self, width: int, height: int) -> list[Line]:
        return []

    def bottom(self, width: int) -> list[Line]:
        return []


@dataclass
class Field:
    """One line of text being typed, with the usual editing keys."""

    before: str = ""
    after: str = ""
    is_suggestion: bool = False
    """Typing replaces a suggestion; the editing keys keep it."""

    @property
    def value(self) -> str:
        return self.before + self.after

    def insert(self, text: str) -> None:
        kept = "" if self.is_suggestion else self.before
        self.before, self.is_suggestion = (kept + text)[:_LONGEST_INPUT], False

    def press(self, key: str) -> None:
        if len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)
            return
        before, after, self.is_suggestion = self.before, self.after, False
        self.before, self.after = {
            "backspace": (before[:-1], after),
            "delete": (before, after[1:]),
            "left": (before[:-1], before[-1:] + after),
            "right": (before + after[:1], after[1:]),
            "home": ("", before + after),
            "ctrl+a": ("", before + after),
            "end": (before + after, ""),
            "ctrl+e": (before + after, ""),
            "ctrl+u": ("", after),
            "ctrl+k": (before, ""),
            "ctrl+w": (before[: max(before[:-1].rfind(mark) for mark in " /,") + 1], after),
        }.get(key, (before, after))

    def draw(self, width: int) -> Line:
        """The end of the text scrolls into view."""
        before = printable(self.before[-width:])
        while before and cell_len(before) > width - 2:
            before = before[1:]
        style = "underline" if self.is_suggestion else styles.PLAIN
        cursor = safe(self.after[:1] or " ", styles.SELECTED)
        return fit([Span(before, style), cursor, safe(self.after[1:width])], width)


@dataclass(frozen=True)
class Choice:
    label: str
    run: Callable[[], object]
    detail: str = ""
    group: str = ""
    """A picker names it beside the first of the choices that share it."""


@dataclass
class Prompt(Dialog):
    """Asks for a line of text. An answer that is refused stays there to be corrected."""

    label: str
    submit: Callable[[str], object]
    help: str = ""
    initial: str = ""
    preview: Callable[[str], str] | None = None
    """Called at each change; what it returns is shown beside the text."""
    cancel: Callable[[], object] | None = None
    complete: Callable[[str], tuple[str, str]] | None = None
    """Gives the completed text, and a note on the candidates."""
    on_tab: Choice | None = None
    """What tab does where there is nothing to complete."""
    history: History = field(default_factory=History)
    reword: Callable[[str], str] = str
    """What a refusal passes through."""

    def __post_init__(self) -> None:
        self._field = Field(self.initial, is_suggestion=True)
        self._feedback = self._note = self._error = ""

    def press(self, key: str) -> None:
        self._error = self._note = ""
        before = self._field.value
        if key in CANCEL_KEYS:
            self.is_done = True
            if self.cancel:
                self.cancel()
        elif key == "enter":
            self.is_done = self._attempt(lambda: self.submit(self._field.value))
            if self.is_done:
                self.history.add(self._field.value)
        elif key in _HISTORY_STEPS:
            self._recall(self.history.place + _HISTORY_STEPS[key])
        elif key == "tab" and self.on_tab:
            self.on_tab.run()
        elif key == "tab" and self.complete:
            completed, self._note = self.complete(self._field.value)
            self._field = Field(completed)
        else:
            self._field.press(key)
        if self._field.value != before:
            self.refresh()

    def paste(self, text: str) -> None:
        self._field.insert(text.strip("\r\n"))
        self.refresh()

    def bottom(self, width: int) -> list[Line]:
        label = [Span(" "), safe(self.label, styles.KEY), Span(" ")]
        feedback = [safe(f" {self._feedback} ", styles.STRONG)] if self._feedback else []
        room = max(4, width - width_of(label) - width_of(feedback))
        typing = [*label, *self._field.draw(room), *feedback]
        if self._error:
            error = wrap(self._error, width - 2, styles.BAD)
            return [typing, *([Span(" "), *line] for line in error)]
        extra = [("up", "earlier")] if self.history.entries else []
        extra += [("tab", self.on_tab.label)] if self.on_tab else []
        keys = [*key_hints(*extra, ("enter", "ok"), ("escape", "cancel")), Span(" ")]
        help = [Span(" "), safe(self._note or self.help, styles.QUIET)]
        return [typing, spread(help, keys, width)]

    def refresh(self) -> None:
        """Preview again, since what the preview depends on has changed."""
        self._feedback = self._error = ""
        self._attempt(self._show_preview)

    def _recall(self, place: int) -> None:
        self._field = Field(self.history.recall(place, self._field.value))

    def _show_preview(self) -> None:
        self._feedback = self.preview(self._field.value) if self.preview else ""

    def _attempt(self, work: Callable[[], object]) -> bool:
        try:
            work()
        except USER_ERRORS as error:
            self._error = self.reword(describe_error(error))
            return False
        return True


@dataclass
class ListingPrompt(Prompt):
    """A prompt that shows its history above itself, the newest entry nearest."""

    title: str = ""

    def choose(self, index: int) -> None:
        self._recall(index)
        self.press("enter")

    def overlay(self, width: int, height: int) -> list[Line]:
        entries, place = self.history.entries, self.history.place
        rows = min(len(entries), PAGE, height - 3)
        top = min(len(entries) - rows, place)
        body = []
        for index in range(top, top + rows):
            line = [Span(ending(entries[index], width - 5))]
            body.append(entry(line, index, place, width - 4, in_dialog=True))
        title = [safe(self.title, styles.STRONG)]
        return box(title, body, [], width, rows + 2, styles.ACTIVE_FRAME) if body else []


@dataclass
class Picker(Dialog):
    """A list that narrows as the user types."""

    title: str
    choices: Sequence[Choice]
    placeholder: str = "type to filter"
    typed: Callable[[str], Choice | None] | None = None
    """Makes a choice out of the typed text itself."""
    selected: int = 0
    _field: Field = field(default_factory=Field)

    def press(self, key: str) -> None:
        steps = {"up": -1, "shift+tab": -1, "down": 1, "tab": 1, "pageup": -PAGE, "pagedown": PAGE}
        if key in CANCEL_KEYS:
            self.is_done = True
        elif key == "enter":
            self.choose(self.selected)
        elif key in steps:
            self.selected = max(0, min(self.selected + steps[key], len(self._shown()) - 1))
        else:
            self._field.press(key)
            self.selected = 0

    def paste(self, text: str) -> None:
        self._field.insert(text.strip("\r\n"))
        self.selected = 0

    def choose(self, index: int) -> None:
        if index < len(shown := self._shown()):
            self.is_done = True
            shown[index].run()

    def overlay(self, width: int, height: int) -> list[Line]:
        width, height = min(width, _BOX_WIDTH), min(height, len(self.choices) + 4, 24)
        shown = self._shown()
        typing = self._field.draw(width - 6)
        if not self._field.value:
            typing = [Span(" ", styles.SELECTED), quiet(self.placeholder)]
        body = [[Span("› ", styles.KEY), *typing], [] if shown else [quiet("  nothing matches")]]
        margin = max((len(choice.group) + 1 for choice in shown if choice.group), default=0)
        for index in (page := window(self.selected, len(shown), height - 4)):
            detail = [safe(shown[index].detail[: width // 2 + 6], styles.QUIET), Span(" ")]
            line = spread([safe(shown[index].label)], detail, width - 5 - margin)
            is_first = index == page.start or shown[index].group != shown[index - 1].group
            group = Span((shown[index].group * is_first).ljust(margin), styles.STRONG)
            body.append(
                [group, *entry(line, index, self.selected, width - 4 - margin, in_dialog=True)]
            )
        title = [safe(self.title, styles.STRONG)]
        if len(shown) > height - 4:
            title.append(quiet(f" {self.selected + 1} of {len(shown)}"))
        footer = key_hints(("down", "select"), ("enter", "ok"), ("escape", "cancel"))
        return box(title, body, footer, width, height, styles.ACTIVE_FRAME)

    def _shown(self) -> list[Choice]:
        wanted = self._field.value.strip().lower()
        shown = [
            choice
            for choice in self.choices
            if all(word in f"{choice.label} {choice.detail}".lower() for word in wanted.split())
        ]
        shown.sort(key=lambda choice: not choice.label.lower().startswith(wanted))
        own = self.typed(self._field.value) if self.typed and wanted else None
        return [own, *shown] if own else shown


@dataclass
class Question(Dialog):
    """Each answer has a key."""

    title: str
    text: str
    answers: dict[str, Choice]
    cancel_label: str = "cancel"
    pass_on: Callable[[str], None] | None = None
    """If given, any other key closes the question and is handed to this."""

    def press(self, key: str) -> None:
        self.is_done = key in self.answers or key in CANCEL_KEYS or self.pass_on is not None
        if key in self.answers:
            self.answers[key].run()
        elif self.pass_on and key not in CANCEL_KEYS:
            self.pass_on(key)

    def overlay(self, width: int, height: int) -> list[Line]:
        width = min(width, _BOX_WIDTH)
        keys = [(key, choice.label) for key, choice in self.answers.items() if choice.label]
        body = [*wrap(self.text, width - 4), [], key_hints(*keys, ("escape", self.cancel_label))]
        title = [safe(self.title, styles.STRONG)]
        return box(title, body, [], width, min(height, len(body) + 2), styles.ACTIVE_FRAME)
