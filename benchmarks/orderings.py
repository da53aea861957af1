"""The best orderings of the Canterbury corpus, against the published ones.

python -m benchmarks.orderings [FILE ...] [--data FOLDER] [--seconds S] [--threads T] [--seed S]
"""

import argparse
import os
from pathlib import Path

from bwt_tui import read_text
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering

# The best change_percent of Major et al. (2025).
PUBLISHED = {
    "alice29.txt": -13.601,
    "asyoulik.txt": -2.070,
    "cp.html": -27.993,
    "fields.c": -43.982,
    "grammar.lsp": -33.996,
    "kennedy.xls": None,
    "lcet10.txt": -23.040,
    "plrabn12.txt": 0.228,
    "ptt5": -74.748,
    "sum": -33.917,
    "xargs.1": -12.042,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=list(PUBLISHED), help="Canterbury file names")
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.data is None:
        parser.error("give --data or set BWT_TUI_DATA")
    if unknown := set(options.files) - set(PUBLISHED):
        parser.error(f"not in the corpus: {', '.join(sorted(unknown))}")
    settings = Settings(seconds=options.seconds, threads=options.threads, seed=options.seed)

    print("| File | Published, % | Found, % | Found, bytes |")
    print("|---|--:|--:|--:|")
    beaten = []
    for name in options.files:
        text = read_text(options.data / "canterbury" / name, "raw")
        best = Search([text], Ordering(text.alphabet), settings).run().best
        if best is None or best != sort_rotations(text, Ordering.from_public(best.order)).stats:
            raise SystemExit(f"{name}: the result differs from a fresh sort")
        published = PUBLISHED[name]
        if published is not None:
            beaten.append(round(best.change_percent, 3) < published)
        shown = "none" if published is None else f"{published:.3f}"
        print(f"| {name} | {shown} | {best.change_percent:.3f} | {best.rle_bytes:,} |", flush=True)
    print(f"\n{sum(beaten)} of {len(beaten)} are below the published best.")


if __name__ == "__main__":
    main()
