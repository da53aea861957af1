"""SMEMs and positions against `ropebwt3 mem`, as whole processes with equal threads.

Usage: python -m benchmarks.index_answers GENOMES.fa [--reads N] [--threads N] [--only JOB ...]

`python -m benchmarks.texts genomes 464` makes the genomes. The indexes and the queries are kept
beside them, for the next run.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import bwt_tui
from benchmarks.mums import measure
from bwt_tui.base.resources import available_cpus
from bwt_tui.text.strands import reverse_complement

OURS = [sys.executable, "-m", "bwt_tui"]
JOBS = ("smems", "oriented", "positions", "one")


def draw(genomes: Path, count: int, length: int, error_rate: float) -> Path:
    """Stretches of either strand, with a share of their bases drawn again."""
    if not (path := genomes.with_suffix(f".{count}x{length}.fa")).exists():
        text, rng = bwt_tui.read_text(genomes).array, np.random.default_rng(0)
        with path.open("wb") as file:
            for first in range(0, count, 10_000):
                starts = rng.integers(len(text) - length, size=min(10_000, count - first))
                reads = text[starts[:, None] + np.arange(length)]
                redrawn = (rng.random(reads.shape) < error_rate) | (reads == ord("\n"))
                reads[redrawn] = rng.choice(list(b"ACGT"), np.count_nonzero(redrawn))
                for number, read in enumerate(map(bytes, reads), first):
                    file.write(
                        b">q%d\n%s\n" % (number, reverse_complement(read) if number % 2 else read)
                    )
    return path


def index(genomes: Path, suffix: str, *flags: str) -> Path:
    if not (path := genomes.with_suffix(suffix)).exists():
        subprocess.run([*OURS, "index", genomes, "-o", path, *flags], check=True)
    return path


def megabytes(*paths: Path) -> float:
    return sum(path.stat().st_size for path in paths) / 1e6


def report(job: str, command: str, files: float, run: tuple[float, ...], peer: float) -> None:
    seconds, _, peak = run[:3]
    figures = f"{files:.1f} | {seconds:.2f} | {seconds / peer:.2f} | {peak:.0f}"
    print(f"| {job} | `{command}` | {figures} |", flush=True)


def compare_smems(genomes: Path, reads: int, threads: str, jobs: list[str]) -> None:
    fmd, queries = index(genomes, ".fmd"), draw(genomes, reads, 150, 0.01)
    peer = measure(["ropebwt3", "mem", "-t", threads, str(fmd), str(queries)])
    report(job := f"SMEMs of {reads:,} reads", "ropebwt3 mem", megabytes(fmd), peer, peer[0])
    indexes = [fmd] * ("smems" in jobs)
    if "oriented" in jobs:
        indexes.append(index(genomes, ".oriented.bwtx", "--orient"))
    for own in indexes:
        run = measure([*OURS, "smems", str(own), str(queries), "-t", threads])
        if run.output != peer.output:
            sys.exit(f"the lines from {own.name} differ")
        report(job, f"smems {own.name}", megabytes(own), run, peer[0])


def compare_positions(genomes: Path, patterns: int, threads: str) -> None:
    fmd, bwtx = index(genomes, ".fmd"), index(genomes, ".bwtx", "--both-strands")
    queries = draw(genomes, patterns, 31, 0)
    if not (samples := Path(f"{fmd}.ssa")).exists():
        subprocess.run(["ropebwt3", "ssa", "-t", threads, "-o", samples, fmd], check=True)
    peer = measure(["ropebwt3", "mem", "-t", threads, "-l31", "-p1000000", str(fmd), str(queries)])
    expected = sorted(
        b"\t".join((fields[0], name, offset, strand))
        for fields in map(bytes.split, peer.output.splitlines())
        for name, strand, offset in (place.rsplit(b":", 2) for place in fields[5:])
    )
    job = f"{len(expected):,} hits of {patterns:,} 31-mers"
    report(job, "ropebwt3 mem -p", megabytes(fmd, samples), peer, peer[0])
    for files in ([bwtx], [fmd, samples]):
        run = measure([*OURS, "find", str(files[0]), "--patterns", str(queries), "--both-strands"])
        if sorted(run.output.splitlines()) != expected:
            sys.exit(f"the hits from {files[0].name} differ")
        report(job, f"find {files[0].name}", megabytes(*files), run, peer[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("genomes", type=Path)
    parser.add_argument("--reads", type=int, default=1_000_000)
    parser.add_argument("--threads", default=str(available_cpus()))
    parser.add_argument("--only", nargs="+", choices=JOBS, default=JOBS)
    options = parser.parse_args()
    if not shutil.which("ropebwt3"):
        parser.error("this needs ropebwt3")
    print("| Work | Command | Files, MB | Seconds | Against ropebwt3 | Peak MB |")
    print("|---|---|--:|--:|--:|--:|")
    if {"smems", "oriented"} & {*options.only}:
        compare_smems(options.genomes, options.reads, options.threads, options.only)
    for job, patterns in (("positions", 10_000), ("one", 1)):
        if job in options.only:
            compare_positions(options.genomes, patterns, options.threads)


if __name__ == "__main__":
    main()
