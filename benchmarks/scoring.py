"""Orderings scored a second, against sorting again with pydivsufsort and counting runs.

python -m benchmarks.scoring [FILE ...] [--data FOLDER] [--seconds S]
"""

import argparse
import os
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from pydivsufsort import divsufsort

from bwt_tui import read_text
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.optimize.scoring.moves import rearrange
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.scoring.slide import slide
from bwt_tui.optimize.scoring.slide_runs import slide_runs
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.text.model import Text

ROUNDS = 3


def sort_and_count(text: Text, order: bytes) -> int:
    """The peer, on one thread and with nothing spare: no marker and no lengths."""
    keys = bytearray(text.data.translate(rank_table(order).tobytes()))
    last = text.array.take(divsufsort(np.frombuffer(keys, np.uint8)) - 1)
    return 1 + np.count_nonzero(last[1:] != last[:-1])


def scorers(scorer: Scorer) -> dict[str, Callable[[], int]]:
    """Each scores some orderings and returns how many. Every symbol is moved equally often."""
    size, draw = len(scorer.alphabet), random.Random(0)
    order = bytes(draw.sample(scorer.alphabet, size))
    state, costs = scorer.new_state(order), np.empty(size, np.int64)
    score_move, exact, quick = map(lean_kernel, (rearrange, slide, slide_runs))

    def sort_again() -> int:
        sort_and_count(scorer.texts[0], order)
        return 1

    def whole_tree() -> int:
        return len(scorer.costs(state.order[None]))

    def swaps() -> int:
        for first in range(size):
            pair = [first, (first + draw.randrange(1, size)) % size]
            state.trial[:] = state.order
            state.trial[pair] = state.order[pair[::-1]]
            score_move(state, order[pair[0]], order[pair[1]], False)
        return size

    def slides(kernel: Callable[..., None]) -> int:
        for place in range(size):
            kernel(state, place, costs)
        return size * (size - 1)

    return {
        "sorting again": sort_again,
        "scoring afresh (sampling)": whole_tree,
        "swaps, with lengths": swaps,
        "slides, with lengths": lambda: slides(exact),
        "slides, runs alone": lambda: slides(quick),
    }


def rate(score: Callable[[], int], seconds: float) -> float:
    score()
    began, count = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < seconds:
        count += score()
    return count / elapsed


def annealing_rate(scorer: Scorer, threads: int, seconds: float) -> float:
    settings = Settings("anneal", seconds=seconds, threads=threads)
    end = Search(scorer.texts, Ordering(b""), settings, scorer=lambda _: scorer).run()
    return end.evaluations / end.seconds


def measure(text: Text, seconds: float) -> None:
    scorer = Scorer([text])
    ways = scorers(scorer)
    one, two = "annealing, 1 thread", "annealing, 2 threads"
    # Taking turns, and the best of each, keeps a busy moment from favouring either side.
    rates = dict.fromkeys([*ways, one, two], 0.0)
    for _ in range(ROUNDS):
        for name, score in ways.items():
            rates[name] = max(rates[name], rate(score, seconds))
        for name, threads in ((one, 1), (two, 2)):
            rates[name] = max(rates[name], annealing_rate(scorer, threads, 3 * seconds))
    print(f"| {text.name} | Orderings a second | Times sorting again |\n|---|--:|--:|")
    for name, value in rates.items():
        print(f"| {name} | {value:,.0f} | {value / rates['sorting again']:,.0f} |")
    print(f"\nTwo threads score {rates[two] / rates[one]:.2f} times as many as one.\n")


def main() -> None:
    # pydivsufsort would sort on every core. OpenMP reads this as it loads, hence the restart.
    if os.environ.get("OMP_NUM_THREADS") != "1":
        os.execve(sys.executable, sys.orig_argv, {**os.environ, "OMP_NUM_THREADS": "1"})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=["alice29.txt"], help="Canterbury file names")
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--seconds", type=float, default=1.0, help="for each measurement")
    options = parser.parse_args()
    if options.data is None:
        parser.error("give --data or set BWT_TUI_DATA")
    for name in options.files:
        measure(read_text(options.data / "canterbury" / name, "raw"), options.seconds)


if __name__ == "__main__":
    main()
