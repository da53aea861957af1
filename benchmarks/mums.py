"""`bwt-tui mums -b -c` against `mummer -mum -b -c` on two E. coli genomes, as whole processes.

Usage: python -m benchmarks.mums [CORPUS_FOLDER] [--runs N]
"""

import argparse
import gzip
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

GENOMES = ("ecoli_MG1655.fa.gz", "ecoli_DH1.fa.gz")
COMMANDS = {
    "mummer -mum -b -c": ["mummer", "-mum", "-b", "-c"],
    "bwt-tui mums -b -c": [sys.executable, "-m", "bwt_tui", "mums", "-b", "-c"],
}


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: bytes


# A child's peak memory is never less than its parent's, so a small process stands between.
_TIMER = """
import os, subprocess, sys, time
started = time.perf_counter()
_, status, used = os.wait4(subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL).pid, 0)
figures = time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6
print(*figures, file=sys.stderr)
sys.exit(bool(status))
"""


def measure(command: list[str]) -> Run:
    timed = subprocess.run([sys.executable, "-Sc", _TIMER, *command], capture_output=True)
    if timed.returncode:
        sys.exit(f"{' '.join(command)} failed")
    return Run(*map(float, timed.stderr.split()), timed.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", nargs="?", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.corpus is None or not shutil.which("mummer"):
        parser.error("this needs mummer, and the corpus folder as an argument or in BWT_TUI_DATA")

    runs: dict[str, list[Run]] = {name: [] for name in COMMANDS}
    with tempfile.TemporaryDirectory() as folder:
        # MUMmer cannot read gzip, so both programs get the expanded files.
        files = [Path(folder, name.removesuffix(".gz")) for name in GENOMES]
        for name, file in zip(GENOMES, files, strict=True):
            file.write_bytes(gzip.decompress((arguments.corpus / "genomes" / name).read_bytes()))
        peer, ours = ([*command, *map(str, files)] for command in COMMANDS.values())
        measure(ours)  # fills the cache of compiled kernels
        for _ in range(arguments.runs):
            for name, command in zip(COMMANDS, (peer, ours), strict=True):
                runs[name].append(measure(command))
    if len({run.output for each in runs.values() for run in each}) != 1:
        sys.exit("the outputs differ")

    print("| Command | Seconds | Against MUMmer | CPU seconds | Peak MB |")
    print("|---|--:|--:|--:|--:|")
    baseline = None
    for name, each in runs.items():
        seconds, cpu, megabytes = (statistics.median(run[n] for run in each) for n in range(3))
        baseline = baseline or seconds
        print(
            f"| `{name}` | {seconds:.2f} | {seconds / baseline:.2f} | {cpu:.2f} | {megabytes:.0f} |"
        )


if __name__ == "__main__":
    main()
