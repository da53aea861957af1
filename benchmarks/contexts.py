"""Context orderings: what they gain over one ordering, and what they cost.

Usage: python -m benchmarks.contexts [CORPUS_FOLDER] [--seconds N] [--only PART ...]
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pydivsufsort import divsufsort

import bwt_tui
from benchmarks.mums import measure
from bwt_tui import Stats, Text
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering

THREADS = 2
TURNS = 5
LARGE = ("large/bible.txt.xz", "genomes/ecoli_MG1655.fa.gz", "genomes/sarscov2.fa.xz")


def search(text: Text, seconds: float, **options: object) -> Stats:
    """The best that a search finds, checked by sorting again."""
    best = bwt_tui.best_order(text, seconds=seconds, threads=THREADS, **options).best
    if bwt_tui.stats(text, best.order) != best:
        sys.exit(f"sorting {text.name} gives other figures than the search")
    return best


def encoded_size(text: Text, order: bytes) -> int:
    encoded = bwt_tui.encode(text, order)
    if bwt_tui.decode(encoded) != text.data:
        sys.exit(f"{text.name} does not come back")
    return len(encoded)


def runs_by_depth(corpus: Path, seconds: float) -> None:
    text = bwt_tui.read_text(corpus / "canterbury/alice29.txt")
    print("| k | runs | table_bytes | total_bytes | Intervals in an index | Their bytes |")
    print("|--:|--:|--:|--:|--:|--:|")
    for depth in (0, 1, 2, 3, 4, 6, 8):
        best = search(text, seconds, context=depth, objective="runs")
        size = bwt_tui.FMIndex(text, best.order).context_bytes
        cells = best.runs, best.table_bytes, best.total_bytes, size // 8, size
        print(f"| {depth} | {' | '.join(f'{cell:,}' for cell in cells)} |", flush=True)
    print(f"\n{bwt_tui.least_runs(text)}")


def encoded_sizes(texts: list[Text], seconds: float) -> None:
    headings = "One ordering: runs | file | `auto`: k | runs | table | file | Change | Lower bound"
    print(f"| File | {headings} |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    changes = []
    for text in texts:
        plain, best = search(text, seconds), search(text, seconds, context="auto")
        before, after = (encoded_size(text, each.order) for each in (plain, best))
        changes.append(after / before - 1)
        floor = bwt_tui.least_runs(text)
        cells = plain.runs, before, best.context, best.runs, best.table_bytes, after
        print(
            f"| {text.name} | {' | '.join(f'{cell:,}' for cell in cells)} | {changes[-1]:+.1%} "
            f"| {'' if floor.exact else '≥ '}{floor.runs:,} |",
            flush=True,
        )
    print(f"\nMean change: {statistics.mean(changes):+.1%}")


def ratio(work: Callable[[], object], peer: Callable[[], object]) -> float:
    def seconds(job: Callable[[], object]) -> float:
        started = time.perf_counter()
        job()
        return time.perf_counter() - started

    work()
    return statistics.median(seconds(work) / seconds(peer) for _ in range(TURNS))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def decode_command(contents: bytes) -> float:
    with tempfile.NamedTemporaryFile() as file:
        file.write(contents)
        file.flush()
        command = [sys.executable, "-m", "bwt_tui", "decode", file.name, "-o", os.devnull]
        return statistics.median(measure(command)[0] for _ in range(3))


def costs(texts: list[Text], seconds: float) -> None:
    headings = "Pane | ÷ a plain pane | Bytes a byte | Table's size | `decode` function | command"
    print(f"| Text | k | {headings} |\n|---|--:|--:|--:|--:|--:|--:|--:|")
    for text in texts:
        for depth in (3, 8):
            order = Ordering.from_public(search(text, seconds / 10, context=depth).order)
            sort = partial(divsufsort, text.array.copy())
            encoded, plain = bwt_tui.encode(text, order), bwt_tui.encode(text, order.symbols)

            def pane(text: Text = text, order: Ordering = order) -> None:
                sort_rotations(text, order).prepare()

            matrix = sort_rotations(text, order)
            cells = (
                f"{ratio(pane, sort):.2f}×",
                f"{ratio(pane, partial(pane, text, order.base)):.2f}×",
                f"{peak_bytes(pane) / len(text):.1f}",
                f"{ratio(partial(type(matrix).table_code.func, matrix), sort):.2f}×",
                f"{ratio(partial(bwt_tui.decode, encoded), partial(bwt_tui.decode, plain)):.1f}×",
                f"{decode_command(encoded) / decode_command(plain):.2f}×",
            )
            print(f"| {text.name} | {depth} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", nargs="?", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--only", nargs="+", default=["depths", "canterbury", "large", "costs"])
    arguments = parser.parse_args()
    if (corpus := arguments.corpus) is None:
        parser.error("this needs the corpus folder as an argument or in BWT_TUI_DATA")

    def read(*paths: Path | str) -> list[Text]:
        return [bwt_tui.read_text(corpus / path) for path in paths]

    seconds, canterbury = arguments.seconds, sorted((corpus / "canterbury").resolve().iterdir())
    parts = {
        "depths": lambda: runs_by_depth(corpus, seconds),
        "canterbury": lambda: encoded_sizes(read(*canterbury), seconds),
        "large": lambda: encoded_sizes(read(*LARGE), seconds),
        "costs": lambda: costs(read("canterbury/alice29.txt", *LARGE), seconds),
    }
    for name in arguments.only:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
