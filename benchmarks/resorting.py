"""Work that follows a first sort, against pydivsufsort: `python -m benchmarks.resorting`."""

import argparse
from collections.abc import Callable

import numpy as np
from pydivsufsort import divsufsort

import bwt_tui
from benchmarks import texts
from benchmarks.scale import Cost, measure
from bwt_tui.base.choices import PRESETS
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.matrix.sorting.permuter import Permuter
from bwt_tui.orderings.context_table.table import table_code
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources.trees import build_forest
from bwt_tui.text.model import Text

COLUMNS = (
    "Shape",
    "Pane",
    "Contexts",
    "Table",
    "First contexts",
    "Presets",
    "Tree",
    "Tree of a pane",
)
_CONTEXT_PLACES = 50_000


def shuffled_contexts(text: Text, depth: int) -> Ordering:
    """The contexts at some random places, each listing at random what follows it at those."""
    rng, table = np.random.default_rng(0), {}
    for start in rng.integers(0, len(text) - depth, _CONTEXT_PLACES).tolist():
        table.setdefault(text.data[start : start + depth], set()).add(text.data[start + depth])
    lists = {key: bytes(rng.permutation(sorted(after)).tolist()) for key, after in table.items()}
    return Ordering(text.alphabet, Contexts.of(depth, lists))


def measure_text(text: Text, depth: int, turns: int) -> list[Cost]:
    """The median costs of the sort and the columns. They take turns, to share any slow spell."""
    source = sort_rotations(text, Ordering(text.alphabet))
    shuffled = bytes(np.random.default_rng(0).permutation(list(text.alphabet)).tolist())
    contexts, ready = shuffled_contexts(text, depth), Permuter(source)
    ready.prepare()
    coded = ready.permuted(contexts)
    steps: list[Callable[[], object]] = [
        lambda: divsufsort(text.data),
        lambda: Permuter(source).prepare(),
        lambda: ready.permuted(Ordering(shuffled)).prepare(),
        lambda: ready.permuted(contexts).prepare(),
        lambda: table_code(coded.last.data, coded.last.marker_row, contexts),
        lambda: sort_rotations(text, contexts).prepare(),
        lambda: list(bwt_tui.stats_each(text, PRESETS)),
        lambda: build_forest([text]),
        lambda: build_forest([text], [source]),
    ]
    costs = np.median([list(map(measure, steps)) for _ in range(turns)], axis=0)
    return [Cost(*cost) for cost in costs.tolist()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", type=int, nargs="*", default=[10])
    parser.add_argument("--kind", choices=texts.KINDS, action="append")
    parser.add_argument("--context", type=int, default=3, metavar="K")
    options = parser.parse_args()
    measure_text(Text(texts.prose(10**6)), options.context, 1)  # loads the kernels
    print(f"| Text | MB | Sort | {' | '.join(COLUMNS)} |\n|---|" + "--:|" * (len(COLUMNS) + 2))
    for kind in options.kind or texts.KINDS:
        for size in options.megabytes:
            text = Text(texts.KINDS[kind](size * 10**6))
            sort, *costs = measure_text(text, options.context, 3 if size < 50 else 1)
            cells = [f"{c.seconds / sort.seconds:.2f}× / {c.memory / len(text):.1f}" for c in costs]
            print(f"| {kind} | {size} | {sort.seconds:.2f} s | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
