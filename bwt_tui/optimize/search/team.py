"""Annealing one chain on every thread: each slides and moves in its own stretch of the tree.

A very large tree leaves time for only a few passes, and a chain that gets all of them does better
than the best of several that share them out. It also takes the memory of only one.
"""

from itertools import pairwise

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.compiling import lean_kernel
from bwt_tui.base.resources import available_cpus
from bwt_tui.optimize.kernels.anneal import draw_place
from bwt_tui.optimize.kernels.moves import COST, PENDING, STOP, State, rearrange, state_over
from bwt_tui.optimize.kernels.scans import slide_symbol
from bwt_tui.optimize.kernels.score import NOWHERE
from bwt_tui.optimize.kernels.slide_runs import slide_runs
from bwt_tui.optimize.scorer import Scorer, as_symbols
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.schedule import Schedule, heat_for_lengths
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import Strategy, in_parallel
from bwt_tui.transform.orderings.model import move_symbol

# Fewer nodes than this take no longer to visit than a thread takes to start.
_NODES_A_THREAD = 5_000
# A team pays from this many edges, in all and for each thread, and up to this many passes a thread.
_LEAST_EDGES, _EDGES_A_THREAD, _MOST_PASSES = 20_000_000, 1_000_000, 50
# Typical of prose.
_VISITS_AN_EDGE = 13

_draw_place = lean_kernel(draw_place)
_rearrange = lean_kernel(rearrange)
_slide_runs = lean_kernel(slide_runs)


def suits_a_team(scorer: Scorer, settings: Settings) -> bool:
    threads, edges = settings.threads or available_cpus(), len(scorer.forest.entries)
    if threads == 1 or edges < max(_LEAST_EDGES, _EDGES_A_THREAD * threads):
        return False
    size = len(scorer.alphabet)
    schedule = Schedule(settings, threads, size * size, _VISITS_AN_EDGE * edges)
    return size > 1 and schedule.at(0, 0).passes < _MOST_PASSES * threads


class TeamAnnealing(Strategy):
    """A step slides one symbol, and moves it to a place drawn by its cost."""

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        self._state = scorer.new_state(self.best.order)
        self._team = Team(self._state, self.threads)
        self._random = np.random.default_rng((settings.seed, self.evaluations))
        size, visits = len(scorer.alphabet), float(scorer.slide_visits(self._state).sum())
        # To the schedule, a team is one quick thread.
        self._schedule = Schedule(settings, 1, size * (size - 1), visits / self.threads)
        self._moment = self._schedule.at(so_far.seconds, self.evaluations)
        carries = scorer.carries(self.best) * self.carry_weight
        self._exact_below = heat_for_lengths(carries, self.best.runs)
        self._team.compile(self._exact_below > 0)
        self._draw(np.zeros(size, np.int64), 0.0)
        self.finished = self.allowance < size - 1

    def step(self, seconds: float) -> None:
        moment, before = self._schedule.at(seconds, self.evaluations), self._moment
        if (moment.round, moment.descending) != (before.round, before.descending):
            self.scorer.load(self._state, self.best.order)
        self._moment, order = moment, self._state.order.tobytes()
        others = len(order) - 1
        symbol = self.scorer.alphabet[self.evaluations // others % len(order)]
        target = self._draw(self._team.slide(symbol, moment.heat < self._exact_below), moment.heat)
        if target != (source := order.index(symbol)):
            self._team.move(symbol, move_symbol(order, source, target))
        # Of the slide's places, only the one that was taken has an exact cost.
        self.evaluations += others - 1
        self.record(self._state.totals[[COST]], lambda _: self._state.order)
        self.finished = self.allowance < others

    def _draw(self, costs: Int64s, heat: float) -> int:
        return _draw_place(costs, len(costs), self.carry_weight, heat, self._random.random())[0]


class Team:
    """Works on one state, whose cost stays exact."""

    def __init__(self, state: State, threads: int) -> None:
        self._state = state
        shared, most_events = (state.records, state.nodes), state.stacks.shape[1]
        self._members = [
            state_over(state.order.copy(), *shared, state.list_starts.copy(), most_events)
            for _ in range(threads)
        ]

    def compile(self, exact: bool) -> None:
        """Call every kernel that will be needed, on no nodes."""
        member = self._members[0]
        member.totals[STOP], costs = 0, np.empty(len(member.order), np.int64)
        for slide in (_slide_runs, slide_symbol)[: 1 + exact]:
            slide(member, 0, costs)
        _rearrange(member, member.order, costs, 0, True)

    def slide(self, symbol: int, exact: bool) -> Int64s:
        """The cost of each place, but for changes that cross from one stretch to the next."""
        members, order = self._share_out(symbol), self._state.order.tobytes()
        costs = np.empty((len(members), len(order)), np.int64)
        sources = [order.index(symbol)] * len(members)
        in_parallel(slide_symbol if exact else _slide_runs, members, sources, list(costs))
        totals: Int64s = self._state.totals[COST] + costs.sum(axis=0)
        return totals

    def move(self, symbol: int, order: bytes) -> None:
        """Go to an ordering in which only `symbol` has moved."""
        members, symbols = self._share_out(symbol), as_symbols(order)
        moved = np.array([symbol], np.int64)
        in_parallel(lambda member: _rearrange(member, symbols, moved, 1, True), members)
        # Events pass only to later nodes, so in this order none has been overtaken by a newer one.
        for member in reversed(members):
            if member.totals[PENDING]:
                member.totals[STOP] = NOWHERE
                _rearrange(member, symbols, moved, 0, True)
            self._state.totals[COST] += member.totals[COST]
        self._state.order[:] = symbols

    def _share_out(self, symbol: int) -> list[State]:
        """Members that each have as many of the symbol's nodes, and a cost of 0."""
        start, end = (self._state.list_starts[symbol : symbol + 2] - (0, 1)).tolist()
        members = self._members[: 1 + (end - start) // _NODES_A_THREAD]
        cuts = np.linspace(start, end, len(members) + 1, dtype=np.int64)
        for member, (first, stop) in zip(members, pairwise(cuts), strict=True):
            member.order[:], member.list_starts[symbol] = self._state.order, first
            member.totals[[COST, STOP]] = 0, self._state.nodes[stop]
        return members
