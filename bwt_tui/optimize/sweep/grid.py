"""A sweep's grid of independent searches, and doing one of them."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, get_args

from bwt_tui.base.choices import PRESETS
from bwt_tui.base.errors import BwtError
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Moves, Scan, Settings, default_budget
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import read_spec, resolve_order
from bwt_tui.text.model import Text

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer

MAX_TASKS = 1_000_000


@dataclass(frozen=True)
class Grid:
    """Every text × start × moves × scan × seed. Only local search has moves and scans."""

    settings: Settings
    starts: Sequence[str]
    moves: Sequence[Moves]
    scans: Sequence[Scan]
    seeds: int
    random_starts: int = 1
    """The start `random` gets at least this many seeds."""
    orders: Mapping[str, bytes] = field(default_factory=dict)
    """What each start of the form `@FILE` held, since the file may change or be a pipe."""


def make_grid(
    settings: Settings,
    starts: Sequence[str] = (),
    moves: Sequence[Moves] = (),
    scans: Sequence[Scan] = (),
    seeds: int = 1,
    *,
    published: bool = False,
) -> Grid:
    """`published` fills the axes not given as Major et al. (2025) did: 108 configurations."""
    if settings.method != "local" and (published or moves or scans):
        raise BwtError("the published grid, moves and scans belong to the method local")
    if seeds < 1:
        raise BwtError("seeds must be 1 or more")
    read = {start: read_spec(start) for start in dict.fromkeys(starts) if start.startswith("@")}
    orders = {k: v.plain_symbols("a sweep") for k, v in read.items() if isinstance(v, Ordering)}
    if published:
        starts = starts or [name for name in PRESETS if name not in ("reverse", "kin")]
        moves, scans = moves or get_args(Moves), scans or get_args(Scan)
    axes = starts or ["ascii"], moves or ["swap"], scans or ["lex"]
    return Grid(settings, *axes, seeds, 20 if published else 1, orders)


@dataclass(frozen=True)
class Task:
    """One search. It names its text by digest, so it is small enough to send anywhere."""

    digest: str
    start_name: str
    start: bytes
    settings: Settings

    @cached_property
    def id(self) -> str:
        """The same for the same search, whatever the file is called or the grid around it."""
        settings = self.settings
        method = settings.method, settings.objective, settings.moves, settings.scan, settings.seed
        limits = settings.seconds and float(settings.seconds), settings.evaluations
        described = repr((self.digest, self.start_name, self.start, method, limits))
        # The letter keeps a spreadsheet from reading it as a number.
        return f"t{hashlib.sha256(described.encode()).hexdigest()[:16]}"


def digest_of(text: Text) -> str:
    digest = hashlib.sha256(text.data)
    digest.update(b"records" if text.separator else b"plain")
    return digest.hexdigest()


def list_tasks(texts: dict[str, Text], grid: Grid) -> list[Task]:
    """The tasks for texts keyed by digest, each once, a text's all together."""
    shape = len(texts), len(grid.starts), len(grid.moves), len(grid.scans), grid.seeds
    if (count := math.prod(shape)) > MAX_TASKS:
        raise BwtError(f"the grid has {count:,} searches, past the limit of {MAX_TASKS:,}")
    tasks = (task for digest, text in texts.items() for task in _tasks_of(digest, text, grid))
    return list(dict.fromkeys(tasks))


def _tasks_of(digest: str, text: Text, grid: Grid) -> Iterator[Task]:
    base = replace(default_budget(grid.settings), threads=1)
    for name in grid.starts:
        seeds = max(grid.seeds, grid.random_starts if name == "random" else 1)
        fixed = None if name == "random" else resolve_order(grid.orders.get(name, name), text)
        for seed in range(base.seed, base.seed + seeds):
            start = (fixed or resolve_order(name, text, seed=seed)).plain_symbols("a sweep")
            for moves, scan in product(grid.moves, grid.scans):
                yield Task(digest, name, start, replace(base, moves=moves, scan=scan, seed=seed))


class TaskRunner:
    """Does tasks on any number of threads, and builds each text's repeat tree once."""

    def __init__(self) -> None:
        self._scorers: dict[str, Callable[[], Scorer]] = {}
        self._running: set[Search] = set()
        self._is_closed = False

    def run(self, task: Task, text: Text) -> Progress:
        scorer = self._scorers.setdefault(task.digest, scorer_on_demand(text))
        search = Search([text], Ordering(task.start), task.settings, scorer=scorer)
        self._running.add(search)
        if self._is_closed:
            search.stop()
        try:
            return search.run()
        finally:
            self._running.discard(search)

    def forget(self, digest: str) -> None:
        """Free the tree of a text whose tasks are done."""
        self._scorers.pop(digest, None)

    def close(self) -> None:
        self._is_closed = True
        for search in list(self._running):
            search.stop()
