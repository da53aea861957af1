"""H2: join a run at the bottom of one section to a run at the top of another."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, chunks
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.optimize.advice.proposal import Proposal, is_movable, name_rows, name_symbol
from bwt_tui.orderings.model import MARKER

_CANDIDATES = 120
_ALTERNATIVES = 24
_SECTIONS_PER_SYMBOL = 8
# Rows that agree for longer than this are left where they are.
_DEEPEST = 32

Pairs = frozenset[tuple[int, int]]


class SectionRun(NamedTuple):
    section: int
    rows: range


@dataclass(frozen=True)
class Join:
    """A run of `symbol` that would end one section and go on into the next."""

    symbol: int
    upper: SectionRun
    lower: SectionRun

    @property
    def length(self) -> int:
        return len(self.upper.rows) + len(self.lower.rows)


def join_sections(matrix: SuffixMatrix) -> list[Proposal]:
    """All compatible joins merged greedily, and then the longest joins each on its own."""
    deciders = cache(partial(_deciding_pairs, matrix))
    merged: dict[Join, Pairs] = {}
    alone: list[Proposal] = []
    order = matrix.order.symbols
    for join in _joins(matrix):
        pairs = _constraints(matrix, deciders(join.upper), deciders(join.lower))
        if pairs is None or (own := _arrange(matrix.order.symbols, {join: pairs})) is None:
            continue
        if own != matrix.order.symbols and len(alone) < _ALTERNATIVES:
            alone.append(_propose(matrix, own, {join: pairs}))
        if (together := _arrange(matrix.order.symbols, merged | {join: pairs})) is not None:
            merged[join], order = pairs, together
    return ([_propose(matrix, order, merged)] if order != matrix.order.symbols else []) + alone


def _joins(matrix: SuffixMatrix) -> list[Join]:
    """The longest first, ties by byte value."""
    runs: dict[int, list[SectionRun]] = defaultdict(list)
    for (symbol, section), rows in _longest_runs(matrix).items():
        if symbol != MARKER and is_movable(matrix, section):
            runs[symbol].append(SectionRun(section, rows))
    joins = [
        Join(symbol, upper, lower)
        for symbol, found in runs.items()
        for upper, lower in permutations(
            heapq.nlargest(_SECTIONS_PER_SYMBOL, found, key=lambda run: len(run.rows)), 2
        )
    ]
    joins.sort(key=lambda j: (-j.length, j.symbol, j.upper.section, j.lower.section))
    return joins[:_CANDIDATES]


def _longest_runs(matrix: SuffixMatrix) -> dict[tuple[int, int], range]:
    """For each symbol of L and each section, the first of its longest runs there."""
    longest: dict[tuple[int, int], range] = {}
    for section, rows in matrix.sections.items():
        for part in chunks(len(rows), 1 << 22):
            first = rows.start + part.start
            symbols = matrix.last.symbols(first, rows.start + part.stop)
            starts = np.flatnonzero(np.diff(symbols, prepend=MARKER - 1))
            lengths = np.diff(starts, append=len(symbols))
            by_length = np.argsort(-lengths, kind="stable")
            _, firsts = np.unique(symbols[starts[by_length]], return_index=True)
            for run in by_length[firsts]:
                key, start = (int(symbols[starts[run]]), section), first + int(starts[run])
                if lengths[run] > len(longest.get(key, ())):
                    longest[key] = range(start, start + int(lengths[run]))
    return longest


def _deciding_pairs(matrix: SuffixMatrix, run: SectionRun) -> Pairs:
    """The symbols, the run's and the other's, that order it against the rest of its section."""
    text = matrix.text.array
    pairs: set[tuple[int, int]] = set()
    # Only along the run's first and last rows do its rows part from others.
    for row in {run.rows.start, run.rows[-1]}:
        rows = matrix.sections[run.section]
        for depth in range(1, _DEEPEST):
            inside = slice(max(run.rows.start - rows.start, 0), run.rows.stop - rows.start)
            places = matrix.positions[rows.start : rows.stop] + depth
            symbols = text.take(places, mode="clip").astype(np.int16)
            symbols[places == len(text)] = MARKER
            others = _distinct(symbols[: inside.start]) | _distinct(symbols[inside.stop :])
            pairs |= {(a, b) for a in _distinct(symbols[inside]) for b in others if a != b}
            if (own := symbols[row - rows.start]) not in others:
                break
            agreeing = rows.start + np.flatnonzero(symbols == own)
            rows = range(agreeing[0], agreeing[-1] + 1)
    return frozenset(pairs)


def _distinct(symbols: Int16s) -> set[int]:
    """The rows are sorted, so each symbol's rows lie together."""
    return {*symbols[:1].tolist(), *symbols[1:][symbols[1:] != symbols[:-1]].tolist()}


def _constraints(matrix: SuffixMatrix, to_bottom: Pairs, to_top: Pairs) -> Pairs | None:
    """Pairs (lesser, greater), or None if the marker or the separator would have to move."""
    pairs = {(other, own) for own, other in to_bottom} | to_top
    if any(not is_movable(matrix, greater) and lesser != MARKER for lesser, greater in pairs):
        return None
    return frozenset(pair for pair in pairs if is_movable(matrix, pair[0]))


def _arrange(order: bytes, joins: dict[Join, Pairs]) -> bytes | None:
    """The ordering that meets every constraint and otherwise keeps `order`, if there is one."""
    following = {join.upper.section: join.lower.section for join in joins}
    if not len(following) == len(set(following.values())) == len(joins):
        return None
    chains = [[symbol] for symbol in order if symbol not in following.values()]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    place = {s: (index, at) for index, chain in enumerate(chains) for at, s in enumerate(chain)}
    if len(place) < len(order):  # the sections would have to form a ring
        return None
    later: dict[int, list[int]] = defaultdict(list)
    waiting = [0] * len(chains)
    for lesser, greater in frozenset().union(*joins.values()):
        if place[lesser][0] != place[greater][0]:
            later[place[lesser][0]].append(place[greater][0])
            waiting[place[greater][0]] += 1
        elif place[lesser] > place[greater]:
            return None
    ready = [index for index, count in enumerate(waiting) if not count]
    arranged: list[int] = []
    while ready:
        index = heapq.heappop(ready)
        arranged += chains[index]
        for successor in later[index]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heapq.heappush(ready, successor)
    return bytes(arranged) if len(arranged) == len(order) else None


def _propose(matrix: SuffixMatrix, order: bytes, joins: dict[Join, Pairs]) -> Proposal:
    join, pairs = next(iter(joins.items()))
    upper, lower = name_symbol(join.upper.section), name_symbol(join.lower.section)
    place = matrix.order.symbols.index
    flipped = sorted(pair for pair in pairs if place(pair[0]) > place(pair[1]))
    needs = [f"{name_symbol(lesser)}<{name_symbol(greater)}" for lesser, greater in flipped[:2]]
    if len(flipped) > 2:
        needs.append(counted(len(flipped) - 2, "more pair"))
    others = (
        f"; {counted(len(joins) - 1, 'shorter run')} can be joined too" if len(joins) > 1 else ""
    )
    reason = (
        f"{name_rows(join.upper.rows).capitalize()} (common prefix {upper}) and "
        f"{name_rows(join.lower.rows)} (common prefix {lower}) could make one run of "
        f"{join.length:,} {name_symbol(join.symbol)}: put {upper} just before {lower}"
        f"{' and order ' + ', '.join(needs) if needs else ''}{others}."
    )
    return Proposal(order, reason, (join.upper.rows, join.lower.rows), join.upper.rows.start, 1)
