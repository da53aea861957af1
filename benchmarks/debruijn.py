"""Time and memory to write a binary de Bruijn sequence: `python -m benchmarks.debruijn [K]`."""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from benchmarks.plain_debruijn import plain_de_bruijn
from bwt_tui._api.debruijn import de_bruijn, is_de_bruijn
from bwt_tui.textbook.debruijn.parameters import spell_ranks

SEEDS = range(3)
BASELINE = "one cycle at a time (baseline)"
METHODS: dict[str, Callable[[int, int], bytes]] = {
    BASELINE: lambda k, seed: spell_ranks(plain_de_bruijn(k, 2, seed), b"ab"),
    "`debruijn`": lambda k, seed: de_bruijn(k, b"ab", seed=seed),
    "`debruijn --uniform`": lambda k, seed: de_bruijn(k, b"ab", uniform=True, seed=seed),
}


def measure(name: str, k: int, seed: int) -> tuple[float, float]:
    """CPU seconds, and peak bytes a symbol, beyond start-up. Needs a process of its own."""
    METHODS[name](8, seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sequence")
        before, started = peak_bytes(), time.process_time()
        path.write_bytes(METHODS[name](k, seed))
        seconds, peak = time.process_time() - started, peak_bytes() - before
        assert is_de_bruijn(path.read_bytes(), k)
    return seconds, peak / 2**k


def peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def main() -> None:
    k = int(sys.argv[1]) if len(sys.argv) > 1 else 24
    print(f"| Binary, order {k} | Seconds | Speed against baseline | Peak bytes a symbol |")
    print("|---|--:|--:|--:|")
    seconds = {}
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name in METHODS:
            pool.submit(measure, name, 8, 0).result()  # fills numba's cache
            runs = [pool.submit(measure, name, k, seed).result() for seed in SEEDS]
            seconds[name] = median(taken for taken, _ in runs)
            ratio, peak = seconds[BASELINE] / seconds[name], max(peak for _, peak in runs)
            print(f"| {name} | {seconds[name]:.2f} | {ratio:.1f}× | {peak:.1f} |")


if __name__ == "__main__":
    main()
