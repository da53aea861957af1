"""A search's state at one moment: all that a display, a checkpoint or a resumed search needs."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from bwt_tui.optimize.search.settings import Method
from bwt_tui.orderings.stats import Stats

Phase = Literal["preparing", "running", "paused", "stopped", "finished"]

# A curve is thinned to stay within this, so a checkpoint has a fixed greatest size.
MAX_CURVE_POINTS = 256


@dataclass(frozen=True)
class Distribution:
    """The objective over randomly drawn orderings."""

    count: int
    minimum: int
    maximum: int
    mean: float
    deviation: float


class DepthResult(NamedTuple):
    """The best that a search has found with contexts of one length."""

    context: int
    runs: int
    rle_bytes: int
    total_bytes: int


@dataclass(frozen=True)
class Progress:
    """With several texts, `start` and `best` hold their totals."""

    phase: Phase
    method: Method
    """The method at work; `auto` only until one is chosen."""
    threads: int = 1
    start: Stats | None = None
    """None, like `best`, until the starting ordering has been scored."""
    best: Stats | None = None
    current: int = 0
    """The objective at the ordering where the search now stands."""
    evaluations: int = 0
    improvements: int = 0
    seconds: float = 0.0
    """Time spent searching, without start-up or pauses."""
    fraction: float | None = None
    """How much of the work is done, if that is known."""
    curve: tuple[tuple[float, int], ...] = ()
    """Seconds, and the best objective by then."""
    optimal: bool = False
    """Whether every ordering was scored."""
    sample: Distribution | None = None
    by_context: tuple[DepthResult, ...] = ()
    """In a search for contexts, a result for each length that it has tried, 0 included."""
    stage: str = field(default="", compare=False)
    """What the method is doing now, in a few words."""
