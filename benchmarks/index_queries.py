"""Counting patterns in an .fmd against `ropebwt3 suffix`, which does the same backward searches.

Usage: python -m benchmarks.index_queries INDEX.fmd ... [--runs N]

`python -m benchmarks.texts genomes 464` makes the genomes, and `bwt-tui index --forward-only` their
index. Both programs run as whole processes.
"""

import argparse
import random
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import bwt_tui
from benchmarks.mums import measure
from bwt_tui.matrix.run_matrix import RunMatrix

PATTERNS = 100_000
LENGTH = 50


def draw_patterns(index: Path) -> bytes:
    """The starts of random rows, as FASTA. All of them occur, so no search ends early."""
    matrix, rng = RunMatrix(bwt_tui.read_index(index)), random.Random(0)
    rows = (rng.randrange(matrix.markers, len(matrix)) for _ in range(PATTERNS))
    return b"".join(b">p%d\n%s\n" % (row, matrix.suffix(row, LENGTH)) for row in rows)


def last_fields(output: bytes) -> list[bytes]:
    return [line.rpartition(b"\t")[2] for line in output.splitlines()]


def compare(index: Path, patterns: Path, turns: int) -> None:
    patterns.write_bytes(draw_patterns(index))
    peer = ["ropebwt3", "suffix", str(index), str(patterns)]
    ours = [
        sys.executable,
        "-m",
        "bwt_tui",
        "find",
        str(index),
        "--patterns",
        str(patterns),
        "--count",
    ]
    counts = last_fields(measure(ours).output)  # fills the cache of compiled kernels
    pairs = [(measure(peer), measure(ours)) for _ in range(turns)]
    if counts != last_fields(pairs[0][0].output):
        sys.exit("the counts differ")
    baseline = None
    for name, runs in zip(
        ("ropebwt3 suffix", "bwt-tui find --count"), zip(*pairs, strict=True), strict=True
    ):
        seconds, cpu = (statistics.median(run[n] for run in runs) for n in range(2))
        baseline = baseline or seconds
        print(
            f"| {index.name} | `{name}` | {seconds:.2f} | {seconds / baseline:.2f} | {cpu:.2f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("indexes", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if not shutil.which("ropebwt3"):
        parser.error("this needs ropebwt3")
    print("| Index | Command | Seconds | Against ropebwt3 | CPU seconds |")
    print("|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for index in arguments.indexes:
            compare(index, Path(folder, "patterns.fa"), arguments.runs)


if __name__ == "__main__":
    main()
