"""Time and memory by size, against pydivsufsort's own sort: `python -m benchmarks.scale`.

`--ecoli FASTA` instead runs `stats` and exhaustive `optimize` on 750 MB of mutated copies of it.
"""

import argparse
import ctypes
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pydivsufsort import divsufsort

from benchmarks import texts
from bwt_tui import read_text
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.model import Pane, Session
from bwt_tui.session.storage import load_session, save_session
from bwt_tui.text.model import Text

STEPS = ("sort", "open", "save", "load")


class Cost(NamedTuple):
    seconds: float
    memory: float
    """The peak beyond what was in use before."""


def _status(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024


def measure(work: Callable[[], object]) -> Cost:
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would hide the peak
    Path("/proc/self/clear_refs").write_text("5")
    before, started = _status("VmRSS"), time.perf_counter()
    work()
    return Cost(time.perf_counter() - started, _status("VmHWM") - before)


def open_pane(text: Text, order: bytes) -> Matrix:
    return sort_rotations(text, Ordering(order)).prepare()


def measure_file(path: Path) -> dict[str, Cost]:
    """Each step's median cost. Steps take turns, so that a slow spell falls on all alike."""
    text, saved = read_text(path), path.with_suffix(".bwts")
    session = Session(text, [Pane("ascii", Ordering(text.alphabet))])
    steps: dict[str, Callable[[], object]] = {
        "sort": lambda: divsufsort(text.data),
        "open": lambda: open_pane(fresh := read_text(path), fresh.alphabet),
        "save": lambda: save_session(session, saved),
        "load": lambda: load_session(saved),
    }
    turns = min(max(3, 90 * 10**6 // len(text)), 31)
    costs = np.median([list(map(measure, steps.values())) for _ in range(turns)], axis=0)
    return {step: Cost(*cost) for step, cost in zip(steps, costs.tolist(), strict=True)}


def table(megabytes: list[int], folder: Path) -> None:
    print("| Text | MB | Sort | " + " | ".join(step.capitalize() for step in STEPS[1:]) + " |")
    print("|---|" + "--:|" * (len(STEPS) + 1))
    for kind, make in texts.KINDS.items():
        for size in megabytes:
            (path := folder / "text").write_bytes(make(size * 10**6))
            output = subprocess.check_output([sys.executable, "-m", __spec__.name, "--file", path])
            costs = {step: Cost(*cost) for step, cost in json.loads(output).items()}
            sort = costs.pop("sort").seconds
            cells = [
                f"{c.seconds / sort:.2f}× / {c.memory / size / 1e6:.1f}" for c in costs.values()
            ]
            print(f"| {kind} | {size} | {sort:.2f} s | {' | '.join(cells)} |", flush=True)


def ecoli(genome: Path, folder: Path) -> None:
    size = 750 * 10**6
    (path := folder / "copies").write_bytes(texts.mutated_copies(read_text(genome).data, size))
    print("| Command | Time | Peak memory | runs | rle_bytes |\n|---|--:|--:|--:|--:|")
    for command in (["stats", "--order", "ascii"], ["optimize", "--method", "exhaustive"]):
        started = time.perf_counter()
        line = [sys.executable, "-m", "bwt_tui", *command, "--json", path]
        with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
            result = json.load(process.stdout)
            peak = os.wait4(process.pid, 0)[2].ru_maxrss * 1024
        cells = [f"{time.perf_counter() - started:.0f} s", f"{peak / 1e9:.1f} GB"]
        cells += [f"{result[key]:,}" for key in ("runs", "rle_bytes")]
        print(f"| `{' '.join(command)}` | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", type=int, nargs="*", default=[1, 10, 100])
    parser.add_argument("--ecoli", type=Path, metavar="FASTA")
    parser.add_argument("--file", type=Path, help="measure one file, and print JSON")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.file:
            print(json.dumps(measure_file(options.file)))
        elif options.ecoli:
            ecoli(options.ecoli, Path(folder))
        else:
            table(options.megabytes, Path(folder))


if __name__ == "__main__":
    main()
