"""Optimising an index without its text, against pydivsufsort's sort of that text.

Usage: python -m benchmarks.index_search [GENOMESxMEGABASES ...]

It makes related genomes and their one-strand .fmd. `optimize` runs as a whole process.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from pydivsufsort import divsufsort

import bwt_tui
from benchmarks import texts
from benchmarks.mums import measure
from bwt_tui.base.resources import return_freed_memory
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources.matrices import matrix_of


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def make_index(count: int, bases: int, path: Path) -> bytes:
    """Returns the text."""
    ancestor = np.random.default_rng(1).choice(list(b"ACGT"), bases).astype(np.uint8).tobytes()
    text = b"\n".join(texts.related_genomes(count * bases, ancestor))
    bwt_tui.build_index(text, path, variant="multi", both_strands=False)
    return text


def optimize(path: Path) -> list[str]:
    return [sys.executable, "-m", "bwt_tui", "optimize", str(path), "--method", "exhaustive"]


def compare(count: int, bases: int, path: Path) -> list[str]:
    text = make_index(count, bases, path)
    sort = seconds(lambda: divsufsort(text))
    text = b""
    return_freed_memory()
    Path("/proc/self/clear_refs").write_text("5")  # or a child would inherit this process's peak
    search, index = measure(optimize(path)), bwt_tui.read_index(path)
    tree = seconds(lambda: bwt_tui.order_scorer(index))
    pane = seconds(lambda: matrix_of(index, Ordering(b"TGCA"), "multi").prepare().stats)
    found = bwt_tui.best_order(index, objective="runs")
    return [
        f"{count} × {bases / 1e6:g} Mb",
        f"{found.start.runs:,}",
        f"{found.start.runs - found.best.runs:,}",
        f"{sort:.1f} s",
        *(f"{each:.2f} s, {each / sort:.3f}×" for each in (tree, pane, search.seconds)),
        f"{search.megabytes:.0f} MB",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shapes", nargs="*", default=["100x0.464", "10x4.64", "100x4.64"])
    shapes = [shape.split("x") for shape in parser.parse_args().shapes]
    print("| Genomes | Runs | Saved | Sort | Tree | Further pane | `optimize` | Its peak |")
    print("|---|" + "--:|" * 7)
    with tempfile.TemporaryDirectory() as folder:
        compare(20, 20_000, Path(folder, "warm.fmd"))  # compiles or loads the kernels
        for count, megabases in shapes:
            cells = compare(int(count), round(float(megabases) * 1e6), Path(folder, "genomes.fmd"))
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
