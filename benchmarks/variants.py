"""The variants, the inverse and the league table: `python -m benchmarks.variants [CORPUS]`."""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from pydivsufsort import inverse_bw_transform

from bwt_tui import read_text
from bwt_tui._api.transforms import bwt, inverse_bwt
from bwt_tui.base.choices import VARIANTS
from bwt_tui.text.model import Text
from bwt_tui.textbook.league.table import MAX_LEAGUE_BYTES

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def fibonacci(length: int) -> bytes:
    shorter, word = b"a", b"ab"
    while len(word) < length:
        shorter, word = word, word + shorter
    return word


def compare_variants(texts: dict[str, Text]) -> None:
    print("| Text | MB | marker, s | cyclic, s | extended, s | extended ÷ marker |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, text in texts.items():
        marker, cyclic, extended = (timed(partial(bwt, text, variant=v))[0] for v in VARIANTS)
        figures = f"{marker:.2f} | {cyclic:.2f} | {extended:.2f} | {extended / marker:.1f}"
        print(f"| {name} | {len(text) / 1e6:.1f} | {figures} |")


def compare_inverses(texts: dict[str, Text]) -> None:
    print("\n| Text | `invert`, s | libdivsufsort's inverse, s | Speed-up |\n|---|--:|--:|--:|")
    for name, text in texts.items():
        transform = bwt(text)
        ours, restored = timed(partial(inverse_bwt, transform))
        row = transform.last.index(b"$")
        column = np.delete(np.frombuffer(transform.last, np.uint8), row)
        theirs, expected = timed(partial(inverse_bw_transform, row, column))
        assert restored == expected.tobytes() == text.data
        print(f"| {name} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.1f}× |")


def compare_league(prose: Text) -> None:
    print("\n| Bytes of prose | League table, s | Suffix sorting, s | Cells a nanosecond |")
    print("|--:|--:|--:|--:|")
    for length in (10_000, 100_000, MAX_LEAGUE_BYTES):
        league, played = timed(partial(bwt, prose.data[:length], algorithm="league-table"))
        sorting, expected = timed(partial(bwt, prose.data[:length]))
        assert played == expected
        print(f"| {length:,} | {league:.3f} | {sorting:.4f} | {length**2 / league / 1e9:.0f} |")


def main() -> None:
    folder = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("BWT_TUI_DATA")
    if folder is None:
        sys.exit("give the corpus folder, or set BWT_TUI_DATA")
    genomes = read_text(Path(folder, "genomes", "sarscov2.fa.xz"))
    prose = read_text(Path(folder, "large", "bible.txt.xz"))
    for variant in VARIANTS:  # compiles
        inverse_bwt(bwt(fibonacci(100), variant=variant))
    bwt("banana", algorithm="league-table")
    real = {"418 SARS-CoV-2 genomes": genomes, "bible.txt": prose}
    hostile = {
        "one letter": Text(b"a" * 10**7),
        "a Fibonacci word": Text(fibonacci(9 * 10**6)),
        "a million equal lines": Text(b"abracadabra\n" * 10**6),
    }
    compare_variants(real | hostile)
    bases = np.random.default_rng(0).choice(np.frombuffer(b"ACGT", np.uint8), 10**8)
    compare_inverses(real | {"100 MB of random bases": Text(bases.tobytes())})
    compare_league(prose)


if __name__ == "__main__":
    main()
