"""What a short search of a large text gains on byte order, as a share of what a long one gains.

python -m benchmarks.annealing [bible | prose] [--short S] [--long S] [--threads T] [--seeds N]
"""

import argparse
import os
import time
from pathlib import Path

from benchmarks import texts
from bwt_tui import read_text
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text


def gain(scorer: Scorer, settings: Settings) -> int:
    """The bytes saved, which are printed with the work that they took."""
    (text,), began = scorer.texts, time.process_time()
    end = Search([text], Ordering(text.alphabet), settings, scorer=lambda _: scorer).run()
    cpu_seconds = time.process_time() - began
    if end.best != sort_rotations(text, Ordering.from_public(end.best.order)).stats:
        raise SystemExit("the result differs from a fresh sort")
    saved, passes = (
        end.start.rle_bytes - end.best.rle_bytes,
        end.evaluations / len(end.best.order) ** 2,
    )
    cells = f"{end.threads} | {cpu_seconds:.0f} | {passes:,.0f} | {saved:,}"
    print(f"| {settings.seconds:g} | {cells} |", flush=True)
    return saved


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", nargs="?", choices=["bible", "prose"], default="bible")
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--short", type=float, default=10)
    parser.add_argument("--long", type=float, default=60, help="0 leaves the long search out")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seeds", type=int, default=4, help="how many short searches")
    options = parser.parse_args()
    if options.text == "prose":
        text = Text(texts.prose(100_000_000))
    elif options.data is None:
        parser.error("give --data or set BWT_TUI_DATA")
    else:
        text = read_text(options.data / "large" / "bible.txt.xz")
    scorer = Scorer([text])

    print("| Seconds | Threads | CPU seconds | Passes | Bytes saved |\n|--:|--:|--:|--:|--:|")
    short = [
        gain(scorer, Settings(seconds=options.short, threads=options.threads, seed=1 + seed))
        for seed in range(options.seeds)
    ]
    if options.long:
        long = gain(scorer, Settings(seconds=options.long, threads=options.threads))
        if short:
            mean, worst = sum(short) / len(short) / long, min(short) / long
            print(
                f"\nA short search gets {mean:.1%} of the long one's gain; at worst, {worst:.1%}."
            )


if __name__ == "__main__":
    main()
