"""What a search is asked to do. Cheap to import."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from bwt_tui.base.choices import Objective
from bwt_tui.base.errors import BwtError
from bwt_tui.transform.stats import Stats

Method = Literal["auto", "anneal", "local", "sample", "exhaustive"]
Moves = Literal["swap", "insert", "swap-insert", "insert-swap"]
Scan = Literal["lex", "revlex", "random"]

CHOICES: dict[str, tuple[str, ...]] = {
    "method": get_args(Method),
    "objective": get_args(Objective),
    "moves": get_args(Moves),
    "scan": get_args(Scan),
}
MAX_THREADS = 1024
_MOST_SECONDS = 1e12
DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Settings:
    """With no limit, annealing and sampling go on until they are stopped."""

    method: Method = "auto"
    objective: Objective = "rle"
    moves: Moves = "swap"
    scan: Scan = "lex"
    seconds: float | None = None
    evaluations: int | None = None
    seed: int = 0
    threads: int | None = None
    """None takes every CPU that the process was given."""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise BwtError(f"{name} must be one of {', '.join(choices)}")
        if self.seconds is not None and not 0 < self.seconds <= _MOST_SECONDS:
            raise BwtError("seconds must be a number above 0, and at most 1e12")
        if self.evaluations is not None and not 0 < self.evaluations < 2**63:
            raise BwtError("evaluations must be from 1 to 2^63 - 1")
        if not 0 <= self.seed < 2**63:
            raise BwtError("the seed must be from 0 to 2^63 - 1")
        if self.threads is not None and not 0 < self.threads <= MAX_THREADS:
            raise BwtError(f"threads must be from 1 to {MAX_THREADS}")

    @property
    def has_budget(self) -> bool:
        return self.seconds is not None or self.evaluations is not None

    @property
    def will_end(self) -> bool:
        """Whether the search ends without being stopped."""
        return self.has_budget or self.method in ("local", "exhaustive")


def objective_value(stats: Stats, objective: Objective) -> int:
    """The figure that a search minimises."""
    return stats.rle_bytes if objective == "rle" else stats.runs


def default_budget(settings: Settings) -> Settings:
    """Add a limit where there is none and the method might never end by itself."""
    if settings.will_end:
        return settings
    return replace(settings, seconds=DEFAULT_SECONDS)
