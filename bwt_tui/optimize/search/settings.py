"""What a search is asked to do. Cheap to import."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from bwt_tui.base.choices import MAX_CONTEXT, Depth, Objective, Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.orderings.stats import Stats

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
_CONTEXT_RANGE = f"the context must be from 0 to {MAX_CONTEXT}, or auto"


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
    context: Depth | None = None
    """The length of the contexts. None is 0, where nobody asked."""
    variant: Variant = "marker"
    """In a multi variant, all the texts are one collection."""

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
        if self.context not in (None, "auto") and not (
            type(self.context) is int and 0 <= self.context <= MAX_CONTEXT
        ):
            raise BwtError(_CONTEXT_RANGE)
        kind_of(self.variant).require(Feature.OPTIMISER)
        if self.context:
            kind_of(self.variant).require(Feature.CONTEXTS)
        if self.context and self.method not in ("auto", "anneal"):
            raise BwtError(
                f"the method {self.method} searches one ordering, at context 0; "
                "contexts are searched by anneal"
            )

    @property
    def has_budget(self) -> bool:
        return self.seconds is not None or self.evaluations is not None

    @property
    def will_end(self) -> bool:
        """Whether the search ends without being stopped."""
        return self.has_budget or self.method in ("local", "exhaustive")


def objective_value(stats: Stats, objective: Objective) -> int:
    """The figure that a search minimises."""
    if objective == "runs":
        return stats.runs
    if objective == "compressed":
        assert stats.compressed_bytes is not None
        return stats.compressed_bytes
    return stats.total_bytes if objective == "total" else stats.rle_bytes


def default_objective(context: Depth | None) -> Objective:
    """A table is not free, so it counts unless the user says otherwise."""
    return "total" if context else "rle"


def default_budget(settings: Settings) -> Settings:
    """Add a limit where there is none and the method might never end by itself."""
    if settings.will_end:
        return settings
    return replace(settings, seconds=DEFAULT_SECONDS)


def parse_context(typed: str) -> Depth:
    """`auto`, or a number that `Settings` will check."""
    if (typed := typed.strip().lower()) == "auto":
        return "auto"
    if not (typed.isascii() and typed.isdigit() and len(typed) < 20):
        raise BwtError(_CONTEXT_RANGE)
    return int(typed)
