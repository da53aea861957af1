"""Annealing an ordering on `kin_runs` in place of runs, to see if it carries over better.

Only nodes of three or more children make `kin_runs` vary. Each gets a table of its children's
chances to join, and an ordering is as good as the sum of those between neighbours.

`python -m benchmarks.kin_fitting [--data FOLDER]` repeats the fit behind the preset `kin`,
which took the help topics of Python 3.11.
"""

import argparse
import os
from pathlib import Path
from pydoc_data.topics import topics
from typing import NamedTuple

import numba
import numpy as np

from bwt_tui import Text, read_text
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.repeat_tree.forest import LEAF, entry_branch, leaf_symbol, measure_node
from bwt_tui.repeat_tree.packing import SYMBOLS
from bwt_tui.sources.trees import build_forest

# When smoothing, each pair counts as having been seen so many more times, as no kin.
_PRIOR_NODES = 20


class Nodes(NamedTuple):
    branches: np.ndarray
    starts: np.ndarray
    chances: np.ndarray
    table_starts: np.ndarray


def fit_to_kinship(texts, evaluations: int, seed: int = 0, *, smoothed: bool = False) -> bytes:
    """Each slide of a symbol counts as one evaluation for each other place, as in `optimize`."""
    forest, start = build_forest(texts), common_alphabet(texts)
    firsts = forest.first_entries()
    degrees = np.diff(firsts)
    is_wide = degrees > 2
    wide = degrees[is_wide]
    branches = entry_branch(forest.entries[is_wide.repeat(degrees)])
    starts, table_starts = (np.append(0, sizes.cumsum()) for sizes in (wide, wide**2))
    nodes = Nodes(branches, starts, np.empty(table_starts[-1], np.float32), table_starts)
    _fill_tables(forest.entries, np.zeros((forest.stack_height + 1, SYMBOLS)), nodes.chances)
    if smoothed:
        _smooth(nodes)
    owners = np.arange(len(wide)).repeat(wide)
    lists = {symbol: owners[branches == symbol] for symbol in start}

    order, chance = list(start), np.random.default_rng(seed)
    slides = max(evaluations // max(len(start) - 1, 1), 2 * len(start))
    hottest = len(forest.entries) ** 0.5 / 80
    for slide in range(slides):
        symbol = start[slide % len(start)]
        order.remove(symbol)
        keys = np.zeros(SYMBOLS, np.int64)
        keys[order] = np.arange(1, len(start))
        joins = _joins_by_place(nodes, lists[symbol], symbol, keys, len(start))
        heat = hottest * max(0, 1 - (slide + 2 * len(start)) / slides)
        order.insert(int((joins + heat * chance.gumbel(size=len(joins))).argmax()), symbol)
    return bytes(order)


def _smooth(nodes: Nodes) -> None:
    """Replace each chance by how far its two symbols beat their node's mean, on average."""
    degrees = np.diff(nodes.starts)
    owners = np.arange(len(degrees)).repeat(degrees**2)
    cells = np.divmod(np.arange(len(owners)) - nodes.table_starts[owners], degrees[owners])
    first, second = (nodes.branches[nodes.starts[owners] + each] for each in cells)
    is_pair, pairs = first != second, first * SYMBOLS + second
    means = np.bincount(owners, nodes.chances * is_pair) / (degrees * (degrees - 1))
    excess = nodes.chances - means[owners]
    usual = np.bincount(pairs, excess) / (np.bincount(pairs) + _PRIOR_NODES)
    nodes.chances[:] = usual[pairs]


@numba.njit
def _fill_tables(entries, stack, chances):
    top = start = written = 0
    while start < len(entries):
        degree, inner = measure_node(entries, start)
        top = below = top - inner
        mixes = np.zeros((degree, SYMBOLS))
        for child in range(degree):
            if entries[start + child] & LEAF:
                mixes[child, leaf_symbol(entries[start + child])] = 1
            else:
                mixes[child], below = stack[below], below + 1
        stack[top] = mixes.sum(axis=0) / degree
        if degree > 2:
            met = np.flatnonzero(stack[top])
            for child in range(degree):
                for other in range(degree):
                    chance = 0.0
                    for symbol in met:
                        chance += mixes[child, symbol] * mixes[other, symbol]
                    chances[written], written = chance, written + 1
        top, start = top + 1, start + degree


@numba.njit
def _joins_by_place(nodes, listed, symbol, keys, places):
    """The joins that the symbol adds at each place. `keys` has the place that passes each other."""
    steps, others = np.zeros(places), np.empty(SYMBOLS, np.int64)
    for node in listed:
        start, table = nodes.starts[node], nodes.table_starts[node]
        degree, count, mover = nodes.starts[node + 1] - start, 0, 0
        for child in range(degree):
            branch = nodes.branches[start + child]
            if branch == symbol:
                mover = child
                continue
            at, item = count, keys[branch] * 512 + child
            while at and others[at - 1] > item:
                others[at], at = others[at - 1], at - 1
            others[at], count = item, count + 1
        before = 0.0
        for gap in range(degree):
            upper, lower = others[gap - 1] % 512, others[gap] % 512
            added = nodes.chances[table + mover * degree + upper] if gap else 0.0
            if gap < count:
                added += nodes.chances[table + mover * degree + lower]
                added -= nodes.chances[table + upper * degree + lower] if gap else 0.0
            steps[others[gap - 1] // 512 if gap else 0] += added - before
            before = added
    return steps.cumsum()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    if (data := parser.parse_args().data) is None:
        parser.error("give --data or set BWT_TUI_DATA")
    bible = read_text(data / "large" / "bible.txt.xz").data[-1_000_000:]
    manual = "".join(topics.values()).encode("ascii", "ignore")
    print(fit_to_kinship([Text(bible), Text(manual)], 400_000, smoothed=True))


if __name__ == "__main__":
    main()
