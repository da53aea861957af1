"""The app on a real pseudo-terminal: `python -m benchmarks.terminal FILE`.

For FILE: the time to the first screen and to advice, the waits after installing, and the bytes
sent. For texts of 1 and
100 MB: the time from a key press to the last byte of its repaint.
"""

import argparse
import os
import random
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import texts
from tests.processes import COMMAND, PATIENCE, Terminal

# The cursor is parked after every frame.
END_OF_FRAME = b"\x1b[1;1H"
BARE_APP = (
    "from textual.app import App; from textual.widgets import Label\n"
    "class Bare(App):\n"
    "    def compose(self): yield Label('ready')\n"
    "Bare().run()"
)
# At each key, Textual's plainest widget shows a new screenful of unstyled text.
PAGER_APP = (
    "import random; from textual.app import App; from textual.widgets import Static\n"
    "class Pager(App):\n"
    "    def compose(self): yield Static('ready')\n"
    "    def on_key(self): self.query_one(Static).update(\n"
    "        '\\n'.join(random.randbytes(99).hex() for _ in range(50)))\n"
    "Pager().run()"
)
NEVER_SPARING = [
    sys.executable,
    "-c",
    "from bwt_tui.base import threads; threads.spare_a_cpu = lambda _: None\n"
    "from bwt_tui.cli.main import main; main()",
]
# Each moves the cursor wherever it is, except at the very ends.
KEYS = ["j", "k", "\x1b[6~", "\x1b[5~", "]", "[", "b", ",", "."]


def time_until(terminal: Terminal, text: str, since: float) -> float:
    deadline = time.monotonic() + PATIENCE
    while text.encode() not in terminal.output:
        has_ended = not terminal.read(1) and terminal.process.poll() is not None
        if has_ended or time.monotonic() > deadline:
            raise SystemExit(f"{text!r} never showed:\n{terminal.text()}")
    return time.perf_counter() - since


def first_screen(path: Path) -> None:
    ours, bare = [], []
    for _ in range(5):
        with Terminal(path) as terminal:
            ours.append(time_until(terminal, " B", terminal.started))
        with Terminal(command=[sys.executable, "-c", BARE_APP]) as terminal:
            bare.append(time_until(terminal, "ready", terminal.started))
    ours, bare = statistics.median(ours), statistics.median(bare)
    print(f"First screen: {ours:.2f} s, {ours / bare:.1f} times an empty Textual app's.")
    with Terminal(path) as terminal:
        time_until(terminal, " B", 0)
        terminal.send("A")
        started = time.perf_counter()
        first, last = (time_until(terminal, sign, started) for sign in ("runs (", "best single"))
    print(f"Advice: the first after {first:.2f} s, the best single move after {last:.2f} s.\n")


def after_installing(path: Path) -> None:
    """With no compiled kernel on disk."""
    print("| Open for | Until a search runs | Keys just before, median | Slowest |")
    print("|--:|--:|--:|--:|")
    for seconds in (1, 5):
        with (
            tempfile.TemporaryDirectory() as cache,
            Terminal(path, size=(200, 50), env={"NUMBA_CACHE_DIR": cache}) as terminal,
        ):
            time_until(terminal, " B", 0)
            time.sleep(seconds)
            keys = [press(terminal, "j") for _ in range(20)]
            terminal.send("o\r")
            wait = time_until(terminal, "running", time.perf_counter())
        typing = f"{statistics.median(keys):.1f} ms | {max(keys):.1f} ms"
        print(f"| {seconds} s | {wait:.2f} s | {typing} |")
    print()


def traffic(path: Path) -> None:
    def sent_by(keys: str) -> float:
        return statistics.mean(terminal.send(key) or len(terminal.drain(0.1)) for key in keys)

    with Terminal(path) as terminal:
        terminal.see(" B")
        terminal.drain()
        sent = {"The first screen": len(terminal.output)}
        sent_by("#50%\r")
        sent["A cursor move"] = sent_by("jjjjjkkkkk" * 3)
        sent_by("j" * 20)
        sent["A cursor move that scrolls"] = sent_by("j" * 20)
        sent["A second idle"] = len(terminal.drain(3)) / 3
        terminal.send("o\r")
        terminal.see("running")
        before, until = len(terminal.output), time.monotonic() + 10
        while time.monotonic() < until:
            terminal.read(0.1)
        sent["A second of live search"] = (len(terminal.output) - before) / 10
        # The header, which starts with a space, is drawn from the same corner.
        frames = len(re.findall(rb"\x1b\[1;1H(?! )", terminal.output[before:])) / 10
    print("| At 80×24 | Bytes |\n|---|--:|")
    print(*(f"| {what} | {count:,.0f} |" for what, count in sent.items()), sep="\n")
    print(f"\nThe live panel drew {frames:.1f} frames a second.\n")


def press(terminal: Terminal, key: str, sign: bytes = b"\x1b[49;") -> float:
    """Milliseconds until a frame with this sign has arrived whole: by default, the status line."""
    terminal.drain(0.02)
    terminal.output = b""
    started = time.perf_counter()
    terminal.send(key)
    while END_OF_FRAME not in terminal.output.partition(sign)[2]:
        if not terminal.read(2):
            raise SystemExit(f"{key!r} changed nothing")
    return 1000 * (time.perf_counter() - started)


def presses(terminal: Terminal, keys: list[str]) -> tuple[list[float], list[float]]:
    """Ordinary moves, and jumps over the long run."""
    rng = random.Random(0)
    terminal.send("#50%\r")
    moves = [press(terminal, rng.choice(keys)) for _ in range(400)]
    terminal.send("/" + "=" * 9 + "\r")
    terminal.drain(0.1)
    return moves, [press(terminal, key) for key in "][" * 20]


def latency(megabytes: list[int], folder: Path) -> None:
    with Terminal(command=[sys.executable, "-c", PAGER_APP], size=(200, 50)) as terminal:
        time_until(terminal, "ready", 0)
        peer = statistics.median(press(terminal, "j") for _ in range(100))
    print(f"Textual's Static takes {peer:.1f} ms to show a new screenful.\n")
    print("| Text | With | Median | 99th percentile | Over the long run, median |")
    print("|--:|---|--:|--:|--:|")
    for size in megabytes:
        # A twentieth is one letter repeated, which makes one run of as many rows.
        data = texts.prose(size * 950_000) + b"=" * (size * 50_000)
        (path := folder / "text").write_bytes(data)
        orders = [word for name in ("ascii", "vowels", "reverse") for word in ("--order", name)]
        with Terminal(path, *orders, size=(200, 50)) as terminal:
            while terminal.text().splitlines()[1].count("%") < 3:
                terminal.read(1)
            terminal.send("vf")
            for company in ("nothing", "the text view", "a running search"):
                if company == "the text view":
                    terminal.send("I")
                    terminal.see("run starts")
                    time.sleep(0.5)
                elif company == "a running search":
                    terminal.send("o\r")
                    while b"running" not in terminal.output:
                        terminal.read(1)
                    terminal.send("\x1b")  # close the panel
                    time.sleep(0.5)
                # The text view takes the page keys, which do nothing at the ends of the text.
                is_reading = company == "the text view"
                moves, jumps = presses(terminal, [k for k in KEYS if not (is_reading and k[1:])])
                figures = (
                    statistics.median(moves),
                    statistics.quantiles(moves + jumps, n=100)[-1],
                    statistics.median(jumps),
                )
                cells = " | ".join(f"{figure:.1f} ms" for figure in figures)
                print(f"| {size} MB | {company} | {cells} |", flush=True)


def sparing(folder: Path) -> None:
    """What it is worth that a running search leaves a CPU to the keys."""
    (path := folder / "text").write_bytes(texts.prose(1_000_000))
    print("\n| A running search | Median | 99th percentile |\n|---|--:|--:|")
    for label, command in {"spares a CPU": COMMAND, "takes them all": NEVER_SPARING}.items():
        with Terminal(path, size=(200, 50), command=command) as terminal:
            time_until(terminal, " B", 0)
            terminal.send("o\r")
            time_until(terminal, "running", 0)
            terminal.send("\x1b")  # close the panel
            time.sleep(1)
            terminal.send("#50%\r")
            moves = [press(terminal, key) for key in "jk" * 200]
        slow = statistics.quantiles(moves, n=100)[-1]
        print(f"| {label} | {statistics.median(moves):.1f} ms | {slow:.1f} ms |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--megabytes", type=int, nargs="*", default=[1, 100])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        first_screen(options.file)
        after_installing(options.file)
        traffic(options.file)
        latency(options.megabytes, Path(folder))
        sparing(Path(folder))


if __name__ == "__main__":
    main()
