"""The search for the smallest compressed file. The repeat tree proposes, and the coder decides.

The tree knows runs, not bits. But orderings with few runs mostly compress well, and it scores
thousands of them in the time that coding takes for one.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.choices import Objective, Variant
from bwt_tui.base.resources import available_memory
from bwt_tui.formats.codec.encoded_file import with_compressed_size
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.permuter import Permuter
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.contexts.savings import rank_contexts
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.afresh import LocalSearchAfresh
from bwt_tui.optimize.search.context_passes import Passes, compile_context_kernels
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.schedule import share_spent, stage_of
from bwt_tui.optimize.search.settings import DEFAULT_SECONDS, Settings
from bwt_tui.optimize.search.strategy import STEP_VISITS, Staged, Strategy, in_parallel
from bwt_tui.orderings.contexts import NO_CONTEXTS, Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats, total_of
from bwt_tui.sources.matrices import matrix_memory, matrix_of

Steps = Iterator[None]
Candidates = list[tuple[bytes, bytes]]

# How much of the budget is gone when each stage ends.
_PRESETS_UNTIL, _GUIDE_UNTIL, _MOVES_UNTIL = 0.05, 0.2, 0.4
_DEPTHS_UNTIL, _ADDING_UNTIL = 0.55, 0.8
# Under a count, annealing on runs gets so many slides of each symbol for each ordering allowed.
_GUIDE_PASSES, _MOST_GUIDE_PASSES = 0.05, 300
# Moves of whole stretches: their share of all moves, and how many the tree picks one from.
_STRETCH_SHARE, _STRETCHES_DRAWN = 0.3, 8
# A move that adds this share of the runs is e times less likely to be proposed.
_RUNS_SCALE = 1e-4
_DEPTHS = (2, 4, 1, 3)
_CONTEXT_PASSES = 3
# In runs. The coder pays about four bits for one, where the two-byte size pays sixteen.
_BIT_PRICE = 1 / 4
_MOST_CANDIDATES, _TRIAL_SIZES, _MOST_MISSES = 4096, (1, 4, 16, 64), 24
_WORTH_PERMUTING = 100_000
_MOST_REMEMBERED = 100_000


class CodedScorer(Scorer):
    """Its costs are the sizes of compressed files, for which it makes each ordering's matrices."""

    can_slide = False
    visits_a_call = STEP_VISITS

    def __init__(self, tree: Scorer, variant: Variant) -> None:
        super().__init__(tree.texts, tree.forest)
        self.tree, self._variant = tree, variant
        # Each thread that codes holds a matrix and its runs.
        needed = 3 * max(matrix_memory(text, variant) for text in self.texts)
        self._room = threading.Semaphore(max(1, available_memory() // needed))
        self._sorting = threading.Lock()  # a sort has threads of its own
        self._permuters: list[Permuter | None] = [None] * len(self.texts)

    def score(self, order: Ordering) -> Stats:
        return total_of(self.score_each(order), order.restricted_to(self.alphabet).to_public())

    def score_each(self, order: Ordering) -> list[Stats]:
        order = order.restricted_to(self.alphabet)
        with self._room:
            return [with_compressed_size(self._matrix(at, order)) for at in range(len(self.texts))]

    def costs(self, orders: Bytes) -> Int64s:
        sizes = [self.score(Ordering(order.tobytes())).compressed_bytes for order in orders]
        return np.array(sizes, np.int64)

    def stats(self, order: bytes, cost: int) -> Stats:
        return replace(self.tree.score(Ordering(order)), compressed_bytes=cost)

    def values(self, costs: Int64s, objective: Objective) -> Int64s:
        return costs

    def _matrix(self, number: int, order: Ordering) -> Matrix:
        text, permuter = self.texts[number], self._permuters[number]
        if permuter and (permuted := permuter.permuted(order.restricted_to(text.alphabet))):
            return permuted
        with self._sorting:
            matrix = matrix_of(text, order, self._variant)
            suits = len(text) >= _WORTH_PERMUTING and matrix.kind.supports(Feature.PERMUTING)
            if suits and not (permuter or order.contexts):
                (permuter := Permuter(with_suffix_array(matrix))).prepare()
                self._permuters[number] = permuter
        return matrix


class CodedLocalSearch(LocalSearchAfresh):
    """It sets out from the start that it was given, even where byte order is the best so far."""

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        assert so_far.start is not None
        self._standing = self.best if so_far.improvements else so_far.start

    def _take_first_gain(self, moves: Int64s) -> tuple[int, bool]:
        best, self.best = self.best, self._standing
        outcome = super()._take_first_gain(moves)
        self._standing, self.best = self.best, min(best, self.best, key=self.value)
        return outcome


class CodedSearch(Staged):
    """`plain` makes the strategy that anneals on runs. Only coded orderings are counted."""

    concludes = True
    stage = "coding the presets"

    def __init__(
        self,
        scorer: Scorer,
        settings: Settings,
        so_far: Progress,
        plain: Callable[[Scorer, Settings, Stats], Strategy],
        presets: list[Ordering],
    ) -> None:
        assert isinstance(scorer, CodedScorer)
        super().__init__(scorer, settings, so_far)
        self._tree = scorer.tree
        self._began, self.seconds = so_far, so_far.seconds
        # With no budget, the stages come as they would by default, and moves then go on for ever.
        self._budget = stage_of(settings, so_far)
        if not settings.has_budget:
            self._budget = replace(settings, seconds=DEFAULT_SECONDS)
        self._random = np.random.default_rng((settings.seed, self.evaluations))
        base = Ordering.from_public(self.best.order).base
        self._best_plain = scorer.score(base) if self.best.contexts else self.best
        self._tried = {base.symbols}
        self.finished = len(base.symbols) < 2

        ranked = sorted(map(self._tree.score, [base, *presets]), key=lambda stats: stats.runs)
        self._guide: Strategy | None = plain(self._tree, self._guide_settings(), ranked[0])
        if settings.context:
            compile_context_kernels()
        self._steps = self._plan([stats.order for stats in ranked])

    def conclude(self) -> None:
        if self._guide and self.allowance > 0:
            self._try([self._guide.best.order])

    def _plan(self, presets: list[bytes]) -> Steps:
        while presets and self._spent() < _PRESETS_UNTIL and self.allowance > self.threads:
            self._try(presets[: self.threads])
            presets = presets[self.threads :]
            yield
        assert self._guide is not None
        self.stage = "annealing on runs"
        yield from self.follow(self._guide)
        self.conclude()
        self._guide = None
        yield
        if self.settings.context:
            yield from self._move_symbols(_MOVES_UNTIL)
            yield from self._search_contexts()
        yield from self._move_symbols(math.inf)

    def _guide_settings(self) -> Settings:
        settings = replace(self._budget, method="anneal", objective="runs", context=None)
        seconds, allowed = settings.seconds, settings.evaluations
        passes = allowed and min(math.ceil(_GUIDE_PASSES * allowed), _MOST_GUIDE_PASSES)
        return replace(
            settings,
            seconds=seconds and seconds * (_GUIDE_UNTIL - _PRESETS_UNTIL),
            evaluations=passes and passes * len(self.scorer.alphabet) ** 2,
        )

    # One ordering for all

    def _move_symbols(self, until: float) -> Steps:
        self.stage = "coding the likeliest moves"
        counts = sum(text.counts for text in self.scorer.texts)
        weights = np.sqrt(np.take(counts, list(self.scorer.alphabet)))
        while self._spent() < until:
            symbols = self._random.choice(len(weights), self.threads, p=weights / weights.sum())
            orders = [self._proposal(self.scorer.alphabet[symbol]) for symbol in symbols]
            self._try(orders, again=True)
            yield

    def _proposal(self, symbol: int) -> bytes:
        """A neighbour of the best ordering. The fewer runs it has, the likelier it is."""
        order = self._best_plain.order
        if self._random.random() < _STRETCH_SHARE:
            moved = (self._with_stretch_moved(order) for _ in range(_STRETCHES_DRAWN))
            near = [self._tree.score(Ordering(each)) for each in moved]
        else:
            near = self._tree.slide(order, symbol)
        near = [stats for stats in near if stats.order not in self._tried] or near
        runs = np.array([stats.runs for stats in near])
        noise = self._random.gumbel(size=len(near)) * (1 + _RUNS_SCALE * runs.min())
        return near[int((runs - noise).argmin())].order

    def _with_stretch_moved(self, order: bytes) -> bytes:
        """Turned round where it stands, or exchanged with the next."""
        start, middle, stop = sorted(self._random.integers(0, len(order) + 1, 3).tolist())
        if self._random.random() < 0.5:
            return order[:start] + order[start:middle][::-1] + order[middle:]
        return order[:start] + order[middle:stop] + order[start:middle] + order[stop:]

    def _try(self, orders: list[bytes], *, again: bool = False) -> None:
        orders = [order for order in dict.fromkeys(orders) if again or order not in self._tried]
        if len(self._tried) > _MOST_REMEMBERED:
            self._tried.clear()
        self._tried.update(orders)
        for stats in self._code([*map(Ordering, orders)]):
            self._best_plain = min(stats, self._best_plain, key=self.value)
            self._offer(stats)

    # Contexts

    def _search_contexts(self) -> Steps:
        """The tree ranks contexts, and the coder tries the first few. A table has a fixed cost,
        which one context alone may not cover."""
        asked, best, left = self.settings.context, self._best_plain, Candidates()
        for depth in _DEPTHS if asked == "auto" else [asked or 0]:
            self.stage = f"k = {depth}: looking for contexts that might pay"
            candidates = yield from self._candidates(depth)
            for size in sorted({min(size, len(candidates)) for size in _TRIAL_SIZES} - {0}):
                for stats in self._code([self._with(Contexts.of(depth, dict(candidates[:size])))]):
                    if self.value(stats) < self.value(best):
                        best, left = stats, candidates[size:]
                        self._offer(stats)
                yield
            if self._spent() >= _DEPTHS_UNTIL:
                break
        if best.contexts:
            self.stage = f"k = {best.context}: keeping the contexts that pay"
            best = yield from self._without_needless(best)
            yield from self._without_needless((yield from self._with_more(best, left)))

    def _candidates(self, depth: int) -> Generator[None, None, Candidates]:
        """Contexts and their orders, those that save most runs first."""
        tree = self._tree.context_tree
        groups = Groups(tree, depth, self._best_plain.order)
        seeds = np.random.SeedSequence((self.settings.seed, depth))
        passes = Passes(groups, 1, seeds, pays_for_table=True, bit_price=_BIT_PRICE)
        while passes.slots and passes.passes < _CONTEXT_PASSES and self._spent() < _DEPTHS_UNTIL:
            passes.step(0.0, 1, 2**62)
            yield
        if not (order := groups.ordering()).contexts:
            return []
        savings = rank_contexts(tree, order)
        ranked = map(savings.context, range(min(len(savings.runs), _MOST_CANDIDATES)))
        return [(context, order.contexts[context]) for context in ranked]

    def _with_more(self, best: Stats, candidates: Candidates) -> Generator[None, None, Stats]:
        """Add each that makes the file smaller, until many in a row do not."""
        misses = 0
        for context, order in candidates:
            if not best.contexts or misses == _MOST_MISSES or self._spent() >= _ADDING_UNTIL:
                break
            tried = self._changed(best, context, order)
            best, misses = (
                (tried, 0) if self.value(tried) < self.value(best) else (best, misses + 1)
            )
            self._offer(best)
            yield
        return best

    def _without_needless(self, best: Stats) -> Generator[None, None, Stats]:
        """Take out each context without which the file is no larger, until all that stay pay."""
        unchecked = deque(best.contexts)
        paying: list[bytes] = []
        while unchecked and self.allowance > 0:
            tried = self._changed(best, context := unchecked.popleft(), b"")
            if self.value(tried) <= self.value(best):
                best, unchecked, paying = tried, unchecked + deque(paying), []
                self._offer(best)
            else:
                paying.append(context)
            yield
        return best

    def _changed(self, stats: Stats, context: bytes, order: bytes) -> Stats:
        table = Ordering.from_public(stats.order).contexts.replacing(context, order)
        return next(iter(self._code([self._with(table)])), stats)

    def _with(self, table: Contexts) -> Ordering:
        return Ordering(self._best_plain.order, table or NO_CONTEXTS)

    def _code(self, orders: Sequence[Ordering]) -> list[Stats]:
        if not (orders := orders[: max(self.allowance, 0)]):
            return []
        coded = in_parallel(self.scorer.score, orders)
        self.evaluations, self.current = self.evaluations + len(coded), self.value(coded[-1])
        return coded

    def _offer(self, stats: Stats) -> None:
        gain = self.value(self.best) - self.value(stats)
        if gain > 0 or (gain == 0 and len(stats.contexts) < len(self.best.contexts)):
            self.best, self.improvements = stats, self.improvements + (gain > 0)

    def _spent(self) -> float:
        seconds = self.seconds - self._began.seconds
        return share_spent(self._budget, seconds, self.evaluations - self._began.evaluations)
