"""Suggested reorderings, each with its exact effect."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Literal, get_args

from bwt_tui.base.progress import current_report
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.matrix.sorting.variants import measure_variant
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.optimize.advice.join_sections import join_sections
from bwt_tui.optimize.advice.move_breakers import move_breakers
from bwt_tui.optimize.advice.proposal import Proposal, name_rows, name_symbol
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer

Heuristic = Literal["h1", "h2", "move"]

_PROPOSERS: dict[Heuristic, Callable[[SuffixMatrix], list[Proposal]]] = {
    "h1": move_breakers,
    "h2": join_sections,
}
# A heuristic may make things worse on its way to a gain: this many steps in a row, at most.
_PATIENCE = 3

NOTHING_HELPS = "Nothing helps: no suggestion and no single move makes this ordering smaller."


@dataclass(frozen=True)
class Suggestion:
    """A reordering, why it might help, and what it really does."""

    heuristic: Heuristic
    reason: str
    before: Stats
    after: Stats
    rows: tuple[range, ...]
    """The rows that it concerns, under the ordering before."""
    focus: int
    """The row to look at first."""
    prefix: int
    """The length of the common prefix after which those rows are decided."""
    is_runner_up: bool = False
    """Whether it is one of the heuristic's next candidates, which did better than its first."""

    @property
    def helps(self) -> bool:
        return _cost(self.after) < _cost(self.before)

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {
            "heuristic": self.heuristic,
            **self.after.to_dict(),
            "runs_change": self.after.runs - self.before.runs,
            "rle_bytes_change": self.after.rle_bytes - self.before.rle_bytes,
            "reason": self.reason,
        }


def suggestions(matrix: SuffixMatrix, get_scorer: Callable[[], "Scorer"]) -> Iterator[Suggestion]:
    """Each heuristic's own choice, the best single move, and any runner-up that does better.

    The first ones are scored by sorting, so that they need not wait for the repeat tree.
    """
    matrix.kind.require(Feature.ADVICE)
    runners_up, by_sorting = [], partial(measure_variant, matrix.text, variant="marker")
    for heuristic, propose in _PROPOSERS.items():
        if proposals := propose(matrix):
            yield (first := _suggest(heuristic, matrix, proposals[0], by_sorting))
            runners_up.append((heuristic, proposals[1:], min(_outcome(first), _cost(matrix.stats))))
    if len(matrix.order.symbols) < 2:
        return
    scorer = get_scorer()
    yield _best_move(matrix, scorer)
    for heuristic, proposals, to_beat in runners_up:
        scored = [_suggest(heuristic, matrix, each, scorer.score) for each in proposals]
        if scored and _cost((best := min(scored, key=_outcome)).after) < to_beat:
            yield replace(best, is_runner_up=True)


def repeated_suggestions(
    matrix: SuffixMatrix, get_scorer: Callable[[], "Scorer"]
) -> Iterator[Suggestion]:
    """Where each heuristic ends when it is repeated until it stalls."""
    for heuristic in get_args(Heuristic):
        if suggestion := repeat(matrix, heuristic, get_scorer()):
            yield suggestion


def repeat(matrix: SuffixMatrix, heuristic: Heuristic, scorer: "Scorer") -> Suggestion | None:
    """Apply a heuristic until it stalls. Gives the best ordering met, if it made any step."""
    steps: list[Suggestion] = []
    seen, current, since_gain, record = {matrix.order.symbols}, matrix, 0, _cost(matrix.stats)
    while since_gain < _PATIENCE:
        current_report()(0)
        if (step := _step(current, heuristic, scorer, seen, record)) is None:
            break
        steps.append(step)
        seen.add(step.after.order)
        since_gain = 0 if _cost(step.after) < record else since_gain + 1
        record = min(record, _cost(step.after))
        current = sort_rotations(matrix.text, Ordering(step.after.order))
    if not steps:
        return None
    taken = steps[: steps.index(min(steps, key=_outcome)) + 1]
    path = [f"{stats.runs:,}" for stats in (matrix.stats, *(step.after for step in taken))]
    path[3:-2] = ["..."] if len(path) > 6 else path[3:-2]
    reason = (
        f"Repeated until it stalled, taking its best candidate each time: "
        f"{counted(len(taken), 'step')}, with r {' -> '.join(path)}. Step 1: {steps[0].reason}"
    )
    return replace(steps[0], reason=reason, after=taken[-1].after)


def _step(
    matrix: SuffixMatrix,
    heuristic: Heuristic,
    scorer: "Scorer",
    seen: set[bytes],
    record: tuple[int, int],
) -> Suggestion | None:
    """The best proposal if it sets a record, and else the heuristic's own choice."""
    if heuristic == "move":
        move = _best_move(matrix, scorer) if len(matrix.order.symbols) > 1 else None
        return move if move and move.helps else None
    fresh = [each for each in _PROPOSERS[heuristic](matrix) if each.order not in seen]
    scored = [_suggest(heuristic, matrix, each, scorer.score) for each in fresh]
    if not scored:
        return None
    best = min(scored, key=_outcome)
    return best if _cost(best.after) < record else scored[0]


def _best_move(matrix: SuffixMatrix, scorer: "Scorer") -> Suggestion:
    order = matrix.order.symbols
    moves = ((stats, symbol) for symbol in order for stats in scorer.slide(order, symbol))
    after, symbol = min(
        (move for move in moves if move[0].order != order), key=lambda move: _cost(move[0])
    )
    target, rows = after.order.index(symbol), matrix.sections[symbol]
    side = "after" if target > order.index(symbol) else "before"
    reason = (
        f"The best of all single moves puts {name_symbol(symbol)} just {side} "
        f"{name_symbol(order[target])}; it moves {name_rows(rows)}, and likewise the rows that "
        f"have {name_symbol(symbol)} after any common prefix."
    )
    return Suggestion("move", reason, matrix.stats, after, (rows,), rows.start, 1)


def _suggest(
    heuristic: Heuristic,
    matrix: SuffixMatrix,
    proposal: Proposal,
    score: Callable[[Ordering], Stats],
) -> Suggestion:
    after = score(Ordering(proposal.order))
    where = proposal.rows, proposal.focus, proposal.prefix
    return Suggestion(heuristic, proposal.reason, matrix.stats, after, *where)


def _cost(stats: Stats) -> tuple[int, int]:
    return stats.rle_bytes, stats.runs


def _outcome(suggestion: Suggestion) -> tuple[int, int]:
    return _cost(suggestion.after)
