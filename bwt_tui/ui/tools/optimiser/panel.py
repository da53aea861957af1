"""The live optimiser."""

from dataclasses import replace
from functools import partial

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compile_progress import compiling_now
from bwt_tui.base.quantities import counted, parse_seconds
from bwt_tui.base.resources import available_cpus
from bwt_tui.matrix.kinds import Feature
from bwt_tui.optimize.search.plan import plan_for
from bwt_tui.optimize.search.progress import DepthResult
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.stats import Floor
from bwt_tui.session.live import OwnSearch, WatchedSearch
from bwt_tui.session.model import Pane, Result
from bwt_tui.session.resume import unstarted
from bwt_tui.session.storage import SUFFIX
from bwt_tui.sources.matrices import keep_their_trees, tree_size
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, duration, quiet, wrap
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.panel import computed, exported, opens
from bwt_tui.ui.shared.paths import ask_to_write, suggest
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.tools.optimiser import figures
from bwt_tui.ui.tools.optimiser.control import SearchControl
from bwt_tui.ui.tools.optimiser.drawing import TABLE_ROWS, curve_of, search_charts, unit_of
from bwt_tui.ui.tools.optimiser.figures import text_lines, text_table
from bwt_tui.ui.tools.optimiser.settings import (
    SettingsEditor,
    context_picker,
    describe_settings,
    with_context,
)

_CURVES_SHOWN = 6
_BAR_CELLS = 12
_BYTES_FOR_A_FREE_FLOOR = 10_000_000


def _something_to_show(shell: Shell) -> None:
    """A search can be watched and stopped from any pane."""
    if not shell.workspace.session.results:
        shell.require(Feature.OPTIMISER)


class OptimiserPanel(SearchControl):
    scope, heading = "optimiser", "Optimiser"
    opener = opens("o", "Optimise the ordering", "optimise", needs=[_something_to_show])
    reopens = spans_texts = True
    settings = Settings()
    _floor = computed(Floor)
    _shows_curves = False
    _is_set_up_anew = False
    """Settings were changed since the last search, so enter starts one with them."""

    @property
    def rows(self) -> int:  # type: ignore[override]
        result = self._shown_result()
        has_contexts = bool(result and result.settings.context)
        return 13 if self._shows_curves else 8 + has_contexts + min(self._text_rows, 4)

    def filled_rows(self) -> int:
        if self._shows_curves:
            return 20
        if (result := self._shown_result()) is None:
            return 5
        progress = result.progress
        if self.shell.document.search or progress.best != progress.start or progress.by_context:
            return 15 + self._text_rows
        return 5 + bool(self._floor.value) + bool(progress.sample) + self._text_rows

    @property
    def _text_rows(self) -> int:
        return len(self.session.texts) + 1 if self.session.other_texts else 0

    def update(self) -> None:
        """Only contexts can come near the floor, so it waits for a search for them."""
        result = self._shown_result()
        self.shell.document.compare_texts()
        texts, scorer = tuple(self.session.texts), self.workspace.scorer
        variant = result.settings.variant if result else "marker"
        is_shared = variant == "marker" and len(texts) == 1

        def find() -> Floor:
            plan = plan_for(texts, Settings(variant=variant))
            return plan.floor(scorer() if is_shared else None)

        is_kept = is_shared or keep_their_trees(texts, variant)
        has_tree = is_kept and isinstance(self.shell.document.search, OwnSearch)
        size = sum(tree_size(text) if is_kept else len(text) for text in texts)
        is_affordable = has_tree or size <= _BYTES_FOR_A_FREE_FLOOR
        if not (result and result.settings.context):
            self._floor.forget()
        elif result.progress.phase != "preparing" and is_affordable:
            self._floor.want((texts, variant), "finding the lower bound", find)
        else:
            self._floor.keep_only((texts, variant))

    # Actions

    @action("enter", "Start, or open the best", "start")
    def go(self) -> None:
        self.shell.hides_panes = False
        if not self._has_best_to_open():
            self.restart()
        elif (result := self._result()) and result.progress.best:
            order = result.best_order
            name = f"best k={order.depth}" if order.contexts else "best"
            Panes(self.shell).show_order(name, order, result.settings.variant)
        else:
            raise BwtError("the search has no result yet")

    pause = binding("p", "Pause or carry on", SearchControl.pause_or_carry_on, hint="pause")
    stop = binding("X", "Stop the search", SearchControl.stop_search, hint="stop")

    @action("r", "New search from this pane", "new", needs=[Feature.OPTIMISER])
    def restart(self) -> None:
        self._start(self.settings)

    @action("c", "Method, limits and more files", "settings", needs=[Feature.OPTIMISER])
    def configure(self) -> None:
        def changed(settings: Settings) -> None:
            self.settings, self._is_set_up_anew = settings, True

        SettingsEditor(self.shell, self.settings, changed, self.restart).open()

    @action("K", "Search with contexts", "contexts", needs=[Feature.CONTEXTS])
    def contexts(self) -> None:
        """For this search only."""
        self.shell.ask(context_picker(self.settings, self._start))

    @action("d", "Hand over to the background", "detach")
    def detach(self) -> None:
        live = self.shell.document.search
        if isinstance(live, WatchedSearch):
            raise BwtError("this search is in the background already")
        result = self.session.results[-1] if live else self._fresh(self.settings)

        def ask_path(seconds: float | None) -> None:
            suggestion = self.shell.document.path or suggest(self.session.text.name, SUFFIX)
            hand_over = partial(self.detach_search, result, seconds)
            ask_to_write(self.shell, "Run in", suggestion, hand_over)
            self._is_set_up_anew = False

        def submit(typed: str) -> None:
            ask_path(parse_seconds(typed))

        if result.settings.will_end:
            ask_path(None)
        else:
            help = "such as 90, 10m or 2h"
            self.shell.ask(Prompt("Run in the background for", submit, help, initial="10m"))

    @action("w", "Overlay all searches' curves", "curves")
    def curves(self) -> None:
        self._shows_curves = not self._shows_curves

    # Drawing

    def details(self) -> list[Line]:
        if (result := self._shown_result()) is None:
            return []
        progress, live = result.progress, self.shell.document.search
        state = progress.phase if live or progress.phase == "finished" else "stopped"
        style = styles.MATCH if live else styles.PLAIN
        details = [[Span(state, style)], [Span(figures.method_of(result))]]
        if (variant := result.settings.variant) != self.workspace.pane.variant:
            details.append([Span(f"for the {variant} variant")])
        if not live:
            return [*details, [Span(f"after {duration(progress.seconds)}")]]
        where = counted(progress.threads, "thread")
        if isinstance(live, WatchedSearch):
            where = f"process {live.status.checkpoint.pid}"
        clock = [Span(figures.time_left(result))]
        if progress.fraction is not None:
            clock += [Span(" "), *charts.progress_bar(progress.fraction, _BAR_CELLS)]
        return [*details, clock, [Span(where)]]

    def body(self, width: int, height: int) -> list[Line]:
        if self._shows_curves:
            return self._overlay(width, height)
        result, is_live = self._shown_result(), self.shell.document.search is not None
        if result and is_live and result.progress.phase == "preparing":
            stage = "Compiling, just this once" if compiling_now() else "Building the repeat tree"
            return wrap(f"{stage}.", width, styles.QUIET)
        if result and result.progress.best:
            return self._report(result, width, height)
        if refusal := self.shell.refusal(self.restart):
            return wrap(f"{refusal[0].upper()}{refusal[1:]}.", width)
        settings = self._fresh(self.settings).settings
        plan = describe_settings(settings, settings.threads or available_cpus())
        others = "".join(f" and {text.name}" for text in self.session.other_texts)
        return [
            *wrap(f"Search for the best ordering of {self.session.text.name}{others}.", width),
            *wrap(f"From {self.workspace.pane.name}: {plan}.", width, styles.QUIET),
        ]

    def _report(self, result: Result, width: int, height: int) -> list[Line]:
        session, progress, floor = self.session, result.progress, self._floor.value
        is_in_pane = not session.other_texts and self._shows_best(self.workspace.pane, result)
        pane = session.active + 1 if is_in_pane else None
        unit, is_live = unit_of(result), self.shell.document.search is not None
        lines = [
            figures.stage_line(result, width, is_live=is_live),
            figures.bound_line(progress.best, floor, width) if floor and progress.best else [],
            figures.sample_line(progress, unit, width),
        ]
        lines = list(filter(None, lines))
        room = height - len(lines) - 1
        lines += text_lines(session, unit, width, max(room - 2, min(room, 3)))
        has_table = height - len(lines) > TABLE_ROWS
        best = figures.best_line(progress, pane, len(session.texts), width, has_table=has_table)
        lines.insert(1, best)
        return [*lines, *search_charts(result, width, max(0, height - len(lines)))]

    def hints(self) -> list[Hint]:
        live, result = self.shell.document.search, self._result()
        hints = self.hint(self.go, "open the best") if self._has_best_to_open() else []
        can_start = not (self.shell.refusal(self.restart) or isinstance(live, WatchedSearch))
        new = "new search"
        if can_start and (depth := self._fresh(self.settings).settings.context):
            new += f", k = {depth}"
        if can_start and not hints:
            hints = self.hint(self.go, new if self._shown_result() else "start")
            new = ""
        if isinstance(live, OwnSearch):
            is_paused = result is not None and result.progress.phase == "paused"
            hints += self.hint(self.pause, "carry on" if is_paused else "pause")
        elif not live and result and result.progress.phase != "finished":
            hints += self.hint(self.pause, "carry on")
        hints += self.hint(self.stop) if live else self.hint(self.configure)
        hints += [] if live else self.hint(self.contexts)
        is_solved = result is not None and result.progress.optimal
        if isinstance(live, OwnSearch) or (can_start and not live and not is_solved):
            hints += self.hint(self.detach)
        hints += self.hint(self.restart, new) if new and can_start else []
        return [*hints, *(self.hint(self.curves) if result else [])]

    @exported("curves")
    def _curves_table(self) -> Table:
        yield "search", "method", "objective", "seconds", "best"
        for number, result in enumerate(self.session.results, start=1):
            for seconds, best in curve_of(result):
                yield number, result.progress.method, result.settings.objective, seconds, best

    @exported("sizes by context")
    def _by_context_table(self) -> Table:
        yield DepthResult._fields
        yield from result.progress.by_context if (result := self._result()) else ()

    _texts_table = exported("figures for each text")(lambda panel: text_table(panel.session))

    def _overlay(self, width: int, height: int) -> list[Line]:
        """Searches that minimise the same thing as the last one, so that one axis serves."""
        results = list(enumerate(self.session.results, start=1))
        drawn = [(number, result) for number, result in results if result.progress.best]
        if not drawn:
            return [[quiet("No search has a curve yet.")]]
        named = [
            (f"search {number}: {figures.method_of(result)}", curve_of(result))
            for number, result in drawn
            if _measure(result) == _measure(drawn[-1][1])
        ]
        unit = "bytes" if unit_of(drawn[-1][1]) == "B" else "runs"
        return charts.curves(named[-_CURVES_SHOWN:], unit, width, min(height, 24))

    # The search

    def _result(self) -> Result | None:
        return self.session.results[-1] if self.session.results else None

    def _shown_result(self) -> Result | None:
        is_live = self.shell.document.search is not None
        return None if self._is_set_up_anew and not is_live else self._result()

    def _has_best_to_open(self) -> bool:
        if self.shell.document.search:
            return True
        result = self._shown_result()
        if result is None or result.progress.best is None:
            return False
        return not any(self._shows_best(pane, result) for pane in self.session.panes)

    def _shows_best(self, pane: Pane, result: Result) -> bool:
        order = result.best_order.restricted_to(self.session.text.alphabet)
        return pane.shows(order, result.settings.variant)

    def _start(self, settings: Settings) -> None:
        self.start_search(self._fresh(settings))
        self._is_set_up_anew = False

    def _fresh(self, settings: Settings) -> Result:
        """A pane's contexts are searched further, unless others were asked for."""
        self.shell.require(Feature.OPTIMISER)
        pane = self.workspace.pane
        order = pane.order_for_all
        if not pane.kind.supports(Feature.CONTEXTS) and settings.context:
            settings = with_context(settings, 0)
        if order.contexts and settings.context is None and settings.method in ("auto", "anneal"):
            settings = with_context(settings, order.depth)
        return unstarted(replace(settings, variant=pane.variant), order)


def _measure(result: Result) -> tuple[str, str, int]:
    length = result.progress.best.length if result.progress.best else 0
    return unit_of(result), result.settings.variant, length
