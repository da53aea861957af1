"""The landscape: where random orderings fall, and where ours do."""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.choices import PRESETS
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.orderings.presets import presets_for
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.live import OwnSearch
from bwt_tui.session.resume import unstarted
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.charts import Scale, axis, box_plot, columns, quartiles
from bwt_tui.ui.draw.lines import Hint, Line, Span, flow, join, percent, quiet, safe, wrap
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import Panel, computed, exported, opens

Values = NDArray[np.float64]

_MARGIN = 8
_DROPS_PER_ROW = 60
_DROPS = " ·:∴∷"
_MOST_STACKED = 3

_DRAWS_A_ROUND = 10_000
_LETTERS = dict(zip(PRESETS, "arlmpvcif", strict=False)) | {"kin": "k"}


class Reference(NamedTuple):
    glyph: Span
    name: str
    value: float
    is_comparable: bool = True
    """Whether the axis should stretch to reach it."""


def raincloud(
    values: Values, groups: Mapping[str, Sequence[Reference]], width: int, height: int
) -> list[Line]:
    """Each group of references gets lines between the points and the axis."""
    every = [mark for marks in groups.values() for mark in marks]
    known = [mark.value for mark in every if mark.is_comparable]
    low, high = min([values.min(), *known]), max([values.max(), *known])
    padding = 1 if math.isclose(low, high) else (high - low) / 50
    scale = Scale(low - padding, high + padding, max(8, width - _MARGIN))
    depth = max(1, min(height // 5, _MOST_STACKED))
    stacks = []
    for name, marks in groups.items():
        lines = _references([mark for mark in marks if low <= mark.value <= high], scale, depth)
        stacks += [("" if y else name, line) for y, line in enumerate(lines)]
    if far := [_far(mark, low) for mark in every if not low <= mark.value <= high]:
        stacks.append(("beyond", join(far, Span("  "), scale.cells)))
    spare = max(2, height - len(stacks) - 3)
    rain_rows = max(1, spare // 3)
    rule, labels = axis(scale, lambda value: f"{value:g}%".replace("-", "−"))
    rows = [
        *_labelled("density", _density(values, scale, spare - rain_rows), styles.CHART),
        *_labelled("box", [box_plot(quartiles(values), scale)], styles.STRONG),
        *_labelled("points", _rain(values, scale, rain_rows), styles.CHART),
        *stacks,
        ("", rule),
        ("change", labels),
    ]
    return [[quiet(name.ljust(_MARGIN)), *line] for name, line in rows]


def _far(mark: Reference, low: float) -> Line:
    arrow = quiet("← " if mark.value < low else "→ ")
    return [arrow, mark.glyph, safe(f" {mark.name} {percent(mark.value)}")]


def _labelled(name: str, rows: list[str], style: str) -> list[tuple[str, Line]]:
    return [(name if y == len(rows) - 1 else "", [Span(row, style)]) for y, row in enumerate(rows)]


def _density(values: Values, scale: Scale, height: int) -> list[str]:
    # Rounded as `Scale.cell` rounds, so that a value on a cell's edge stands over its own box.
    cells = ((values - scale.low) / (scale.high - scale.low) * scale.cells).astype(np.intp)
    counts = np.bincount(cells, minlength=scale.cells)
    return columns([count / counts.max() if count else None for count in counts], height)


def _rain(values: Values, scale: Scale, height: int) -> list[str]:
    """The first draws, which stay put as more arrive, and the two extremes."""
    drops = np.append(values[: _DROPS_PER_ROW * height], (values.min(), values.max()))
    counts = np.zeros((height, scale.cells), np.intp)
    for number, drop in enumerate(drops):
        counts[number % height, scale.cell(drop)] += 1
    return ["".join(_DROPS[count] for count in row) for row in counts.clip(max=4).tolist()]


def _references(marks: Sequence[Reference], scale: Scale, depth: int) -> list[Line]:
    """Glyphs that share a cell are stacked. Past `depth`, they go to the nearest free cell."""
    stacks: list[list[Span]] = [[] for _ in range(scale.cells)]
    for mark in sorted(marks, key=lambda mark: mark.value):
        if free := [cell for cell, stack in enumerate(stacks) if len(stack) < depth]:
            wanted = scale.cell(mark.value)
            stacks[min(free, key=lambda cell: abs(cell - wanted - 0.1))].append(mark.glyph)
    return [list(line) for line in zip_longest(*stacks, fillvalue=Span(" "))] or [[]]


class LandscapePanel(Panel):
    scope, heading = "landscape", "Landscape"
    opener = opens("L", "Landscape of orderings", needs=[Feature.LANDSCAPE])
    reopens = True
    rows, covers_panes = 15, True
    _presets = computed(dict[str, Stats])
    _sampler: OwnSearch | None = None
    _rounds = 0
    _earlier = _sizes = np.empty(0, np.int64)
    _best: Stats | None = None
    _drawn: tuple[object, list[Line]] = (None, [])

    def opened(self) -> None:
        if not all(pane.kind.supports(Feature.LANDSCAPE) for pane in self.session.panes):
            self.shell.say("The landscape is for the marker variant; other panes are left out.")
        if not len(self._sizes):
            self.pause()

    def closed(self) -> None:
        if self._sampler:
            self.pause()

    def update(self) -> None:
        text, scorer = self.session.text, self.workspace.scorer

        def score() -> dict[str, Stats]:
            names = filter(_LETTERS.__contains__, presets_for(text))
            return {name: scorer().score(resolve_order(name, text)) for name in names}

        self._presets.want(True, "building the repeat tree", score)

    @action("p", "Pause or draw more", "pause")
    def pause(self) -> None:
        if self._sampler:
            self._sampler.stop()
            self.tick()
            return
        text = self.session.text
        settings = Settings("sample", evaluations=_DRAWS_A_ROUND, seed=self._rounds, threads=1)
        scorer, held = self.workspace.scorer, self.session.matrices
        start = Ordering(text.alphabet)
        search = Search([text], start, settings, scorer=scorer, sorted_already=held)
        self._sampler = OwnSearch(search, unstarted(settings, start))
        self._rounds, self._earlier = self._rounds + 1, self._sizes

    @action("enter", "Open the best one drawn", "open the best drawn")
    def apply(self) -> None:
        if self._best is None:
            raise BwtError("nothing has been drawn yet")
        Panes(self.shell).show_order("drawn", Ordering(self._best.order))

    def tick(self) -> None:
        if sampler := self._sampler:
            if sampler.is_over():
                self._sampler = None
                if failure := sampler.failure():
                    self.shell.complain(failure)
            self._sizes = np.concatenate((self._earlier, sampler.search.samples()))
            found = filter(None, (self._best, sampler.result().progress.best))
            self._best = min(found, key=lambda stats: stats.rle_bytes, default=None)

    @property
    def is_busy(self) -> bool:
        return self._sampler is not None

    def filled_rows(self) -> int:
        return 20

    def details(self) -> list[Line]:
        if not len(self._sizes):
            return []
        changes = self._changes()
        return [
            [Span(f"{len(changes):,} random orderings")],
            [Span(f"mean {percent(changes.mean(), 3)}")],
            [Span(f"sd {changes.std():.3f}")],
        ]

    def body(self, width: int, height: int) -> list[Line]:
        if self._presets.value is None:
            return self._presets.waiting(width)
        if not len(self._sizes):
            return wrap("Drawing random orderings…", width, styles.QUIET)
        groups = self._references()
        inputs = len(self._sizes), groups, width, height
        if inputs != self._drawn[0]:
            keys = [[mark.glyph, quiet(f" {mark.name}")] for mark in groups["presets"]]
            keys += [
                [Span("1", styles.KEY), quiet(" a pane")],
                [Span("★", styles.GOOD), quiet(" a search")],
            ]
            legend = flow(keys, Span("  "), width)
            cloud = raincloud(self._changes(), groups, width, height - len(legend))
            self._drawn = inputs, [*cloud, *legend]
        return self._drawn[1]

    def hints(self) -> list[Hint]:
        pause = self.hint(self.pause, "pause" if self._sampler else "draw more")
        return pause + self.hint(self.apply)

    @exported("landscape")
    def _landscape_table(self) -> Table:
        yield "kind", "name", "change_percent"
        for kind, marks in self._references().items():
            yield from ((kind, mark.name, mark.value) for mark in marks)
        yield from (("random", "", change) for change in self._changes().tolist())

    def _changes(self) -> np.typing.NDArray[np.float64]:
        return 100 * (self._sizes / len(self.session.text) - 1)

    def _references(self) -> dict[str, list[Reference]]:
        session = self.session
        presets = [
            _reference(Span(_LETTERS[name], styles.MATCH), name, stats)
            for name, stats in self._presets.require().items()
        ]
        panes = [
            _reference(Span(str(number % 10), styles.KEY), pane.name, pane.stats)
            for number, pane in enumerate(session.panes, start=1)
            if pane.stats and pane.kind.supports(Feature.LANDSCAPE)
        ]
        searches = [
            _reference(Span("★", styles.GOOD), f"search {number}", best)
            for number, result in enumerate(session.results, start=1)
            if (best := result.progress.best) and best.length == len(session.text)
            if kind_of(result.settings.variant).supports(Feature.LANDSCAPE)
        ]
        return {"presets": presets, "ours": panes + searches}


def _reference(glyph: Span, name: str, stats: Stats) -> Reference:
    return Reference(glyph, name, stats.total_change, is_comparable=not stats.contexts)
