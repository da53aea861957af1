"""The explorer on an index against the explorer on a text: `python -m benchmarks.browsing INDEX...`

On a real pseudo-terminal of 200×50: the time to the first screen, the time from a key to its paint,
and the memory that browsing adds, without the mapped file. It needs Linux.
"""

import argparse
import os
import random
import re
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks import texts
from benchmarks.terminal import KEYS, press, time_until
from tests.processes import Terminal

SIZE = 200, 50
ESCAPE = "\x1b"
VIEWS = {"folded": "", "unfolded": "~"}
# Two rows of an index can have the same status line until their positions are found.
CURSOR = "▸".encode()
# Time for the kernels of every tool to load, which the explorer does whatever it shows.
SETTLING_SECONDS = 6


def first_screens(paths: list[Path]) -> list[float]:
    """Taken in turns, so that all meet the same noise."""
    seconds: dict[Path, list[float]] = {path: [] for path in paths}
    for path in paths * 5:
        with Terminal(path, size=SIZE) as terminal:
            seconds[path].append(time_until(terminal, "help", terminal.started))
    return list(map(statistics.median, seconds.values()))


def own_bytes(terminal: Terminal) -> int:
    status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return 1024 * int(re.search(r"RssAnon:\s+(\d+)", status)[1])


def browse(path: Path, first_keys: str = "") -> tuple[float, float, int]:
    """The median and 99th percentile of a key in ms, and the most memory."""
    rng, keys, memory = random.Random(0), [], []
    with Terminal(path, size=SIZE) as terminal:
        while not re.search(r"[\d,]+ runs", terminal.text()):
            terminal.read(1)
        time.sleep(SETTLING_SECONDS)
        terminal.send(ESCAPE)  # a collection opens with its table
        terminal.drain(0.3)
        terminal.send(first_keys)
        for share in (20, 50, 80):
            terminal.send(f"#{share}%\r")
            terminal.drain(0.1)
            keys += [press(terminal, rng.choice(KEYS), CURSOR) for _ in range(130)]
            memory.append(own_bytes(terminal))
    percentiles = statistics.quantiles(keys, n=100)
    return percentiles[49], percentiles[98], max(memory)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indexes", type=Path, nargs="+")
    indexes = parser.parse_args().indexes
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        (text := Path(folder, "text")).write_bytes(texts.prose(100_000))
        opening, *openings = first_screens([text, *indexes])
        median, slow, memory = browse(text)
        print("| File | MB | First screen | Rows | Key, median | 99th percentile | More memory |")
        print("|---|--:|--:|---|--:|--:|--:|")
        print(
            f"| a text | 0.1 | {opening:.2f} s | | {median:.1f} ms | {slow:.1f} ms | |", flush=True
        )
        for index, own_opening in zip(indexes, openings, strict=True):
            for view, keys in VIEWS.items():
                own_median, own_slow, own_memory = browse(index, keys)
                print(
                    f"| {index.name} | {index.stat().st_size / 1e6:,.0f} "
                    f"| {own_opening / opening:.2f}× | {view} | {own_median / median:.2f}× "
                    f"| {own_slow / slow:.2f}× | {(own_memory - memory) / 1e6:.0f} MB |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
