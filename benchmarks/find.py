"""`bwt-tui find` against the fastest mode of `seqkit locate`, on E. coli, as whole processes.

Usage: python -m benchmarks.find [CORPUS_FOLDER] [--runs N] [--mismatches N ...]
"""

import argparse
import gzip
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from benchmarks.mums import measure
from bwt_tui import read_text
from bwt_tui.base.resources import available_cpus
from bwt_tui.text.strands import reverse_complement

GENOME = "ecoli_MG1655.fa.gz"
PATTERNS = 10_000
LENGTH = 30
MOST_CHANGES = 3


def draw_patterns(genome: bytes) -> bytes:
    """Stretches of either strand with up to three bases drawn again, as FASTA."""
    rng = random.Random(0)
    records = []
    for number in range(PATTERNS):
        start = rng.randrange(len(genome) - LENGTH)
        stretch = genome[start : start + LENGTH]
        pattern = bytearray(rng.choice([stretch, reverse_complement(stretch)]))
        for place in rng.sample(range(LENGTH), rng.randint(0, MOST_CHANGES)):
            pattern[place] = rng.choice(b"ACGT")
        records.append(b">p%d\n%s\n" % (number, pattern))
    return b"".join(records)


def fastest_mode(command: list[str]) -> list[str]:
    """With seqkit's index or without, on all cores or one. A mode is stopped once it has lost."""
    best, seconds = [], None
    for index in (["-F"], []):
        for threads in sorted({available_cpus(), 1}, reverse=True):
            mode, started = [*index, "-j", str(threads)], time.perf_counter()
            with suppress(subprocess.TimeoutExpired):
                subprocess.run([*command, *mode], capture_output=True, check=True, timeout=seconds)
                best, seconds = mode, time.perf_counter() - started
    return best


def as_find_prints(table: bytes) -> list[str]:
    rows = (line.split("\t") for line in table.decode().splitlines()[1:])
    return [f"{row[1]}\t{row[0]}\t{int(row[4]) - 1}\t{row[3]}" for row in rows]


def compare(genome: str, patterns: str, mismatches: str, turns: int) -> None:
    peer = ["seqkit", "locate", "-M", "-m", mismatches, "-f", patterns, genome]
    ours = [sys.executable, "-m", "bwt_tui", "find", genome, "--patterns", patterns]
    ours += ["--both-strands", "--mismatches", mismatches]
    mode = fastest_mode(peer)
    hits = measure(ours).output.decode().splitlines()  # fills the cache of compiled kernels
    pairs = [(measure([*peer, *mode]), measure(ours)) for _ in range(turns)]
    if sorted(hits) != sorted(as_find_prints(pairs[0][0].output)):
        sys.exit("the outputs differ")
    baseline = None
    names = f"seqkit locate {' '.join(mode)}", "bwt-tui find"
    for name, runs in zip(names, zip(*pairs, strict=True), strict=True):
        seconds, cpu, megabytes = (statistics.median(run[n] for run in runs) for n in range(3))
        baseline = baseline or seconds
        print(
            f"| {mismatches} | {len(hits):,} | `{name}` | {seconds:.2f} | {seconds / baseline:.2f} "
            f"| {cpu:.2f} | {megabytes:.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", nargs="?", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--mismatches", nargs="+", default=["0", "2"])
    arguments = parser.parse_args()
    if arguments.corpus is None or not shutil.which("seqkit"):
        parser.error("this needs seqkit, and the corpus folder as an argument or in BWT_TUI_DATA")

    print("| Mismatches | Hits | Command | Seconds | Against seqkit | CPU seconds | Peak MB |")
    print("|--:|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        genome, patterns = Path(folder, "genome.fa"), Path(folder, "patterns.fa")
        genome.write_bytes(gzip.decompress((arguments.corpus / "genomes" / GENOME).read_bytes()))
        patterns.write_bytes(draw_patterns(read_text(genome).data))
        for mismatches in arguments.mismatches:
            compare(str(genome), str(patterns), mismatches, arguments.runs)


if __name__ == "__main__":
    main()
