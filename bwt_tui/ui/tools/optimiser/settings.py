"""Choosing what the optimiser does."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from bwt_tui.base.choices import MAX_CONTEXT, Depth
from bwt_tui.base.quantities import counted, parse_seconds
from bwt_tui.matrix.kinds import Feature
from bwt_tui.optimize.search.settings import CHOICES, Settings, default_objective
from bwt_tui.ui.commands.texts import Texts
from bwt_tui.ui.draw.lines import duration
from bwt_tui.ui.shared.dialogs import Choice, Picker, Prompt
from bwt_tui.ui.shared.shell import Handler, Shell, parse_count

_MEANINGS = {
    "auto": "every ordering if that is quick, else annealing",
    "anneal": "simulated annealing on every thread",
    "local": "first-improvement local search",
    "sample": "uniformly random orderings",
    "exhaustive": "every ordering; small alphabets only",
    "rle": "the size of the run-length encoding",
    "runs": "the number of runs",
    "total": "that size, and the table of contexts",
    "compressed": "the file that encode --compress writes",
}
_WHEN_UNSET = {
    "seconds": "no limit",
    "evaluations": "no limit",
    "threads": "every CPU",
    "context": "0",
}


def describe_settings(settings: Settings, threads: int) -> str:
    limits = [duration(settings.seconds)] if settings.seconds else []
    limits += [counted(settings.evaluations, "evaluation")] if settings.evaluations else []
    unlimited = "to the end" if settings.will_end else "until stopped"
    end = f"for {' or '.join(limits)}" if limits else unlimited
    local = f" ({settings.moves}, {settings.scan})" if settings.method == "local" else ""
    method = _MEANINGS[settings.method]
    if settings.context:
        method = f"annealing with contexts (k = {settings.context})"
    if settings.objective == "compressed":
        method = f"smallest compressed file, by {settings.method}"
        method += f" with contexts (k = {settings.context})" * bool(settings.context)
    return f"{method}{local}, {counted(threads, 'thread')}, {end}"


def with_context(settings: Settings, context: Depth) -> Settings:
    """The usual objective follows the context, and a method that cannot search one gives way."""
    is_usual = settings.objective in ("rle", "total")
    objective = default_objective(context) if is_usual else settings.objective
    method = "auto" if context else settings.method
    return replace(settings, context=context, objective=objective, method=method)


def context_picker(settings: Settings, chosen: Callable[[Settings], object]) -> Picker:
    meanings: dict[Depth, str] = {"auto": "the k with the least total size", 0: "one ordering"}
    meanings |= {k: f"the last {counted(k, 'symbol')}" for k in range(1, MAX_CONTEXT + 1)}
    choices = [
        Choice(str(k), partial(chosen, with_context(settings, k)), meaning)
        for k, meaning in meanings.items()
    ]
    return Picker("The order depends on", choices)


@dataclass
class SettingsEditor(Handler):
    """A list of the settings, which comes back after each change."""

    shell: Shell
    _settings: Settings
    _changed: Callable[[Settings], None]
    _start: Callable[[], None]

    def open(self) -> None:
        names = ["method", "objective", "context", "seconds", "evaluations", "seed", "threads"]
        if not self.workspace.pane.kind.supports(Feature.CONTEXTS):
            names.remove("context")
        names[2:2] = ["moves", "scan"] if self._settings.method == "local" else []
        others = ", ".join(text.name for text in self.session.other_texts)
        choices = [
            Choice("Start the search", self._start),
            *(Choice(name, partial(self._edit, name), self._shown(name)) for name in names),
            Choice("add a file", Texts(self.shell).add, others or "one ordering for several files"),
        ]
        self.shell.ask(Picker("Search settings", choices))

    def _shown(self, name: str) -> str:
        value = getattr(self._settings, name)
        return _WHEN_UNSET[name] if value is None else str(value)

    def _edit(self, name: str) -> None:
        def submit(typed: str) -> None:
            if not typed.strip() and name in _WHEN_UNSET:
                self._set(name, None)
            else:
                self._set(name, parse_seconds(typed) if name == "seconds" else parse_count(typed))

        if name == "context":
            self.shell.ask(context_picker(self._settings, self._take))
        elif name in CHOICES:
            values = CHOICES[name]
            choices = [Choice(v, partial(self._set, name, v), _MEANINGS.get(v, "")) for v in values]
            selected = values.index(getattr(self._settings, name))
            self.shell.ask(Picker(name.capitalize(), choices, selected=selected))
        else:
            help = f"empty for {_WHEN_UNSET[name]}" if name in _WHEN_UNSET else ""
            self.shell.ask(Prompt(name.capitalize(), submit, help, cancel=self.open))

    def _set(self, name: str, value: Any) -> None:
        self._take(replace(self._settings, **{name: value}))

    def _take(self, settings: Settings) -> None:
        self._settings = settings
        self._changed(settings)
        self.open()
