"""A first search, which compiles its kernels, against the same search with them cached.

Usage: python -m benchmarks.first_run [CORPUS_FOLDER] [--runs N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FILES = ("alice29.txt", "kennedy.xls")
# The least that any program with a numba kernel takes on its first run.
ONE_KERNEL = "import numba; numba.njit(lambda number: number + 1)(1)"


def seconds(arguments: list[str], cache: str) -> float:
    started, environment = time.perf_counter(), {**os.environ, "NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


def turn(file: Path) -> list[float]:
    search = ["-m", "bwt_tui", "optimize", "--seconds", "1", str(file)]
    with tempfile.TemporaryDirectory() as cache:
        return [seconds(command, cache) for command in (search, search, ["-c", ONE_KERNEL])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", nargs="?", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.corpus is None:
        parser.error("give the corpus folder as an argument or in BWT_TUI_DATA")

    print("| `optimize --seconds 1` | First run | Later runs | A one-line kernel's first run |")
    print("|---|--:|--:|--:|")
    for name in FILES:
        turns = [turn(arguments.corpus / "canterbury" / name) for _ in range(arguments.runs)]
        cells = [f"{statistics.median(times):.1f} s" for times in zip(*turns, strict=True)]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
