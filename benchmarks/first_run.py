"""Each command's first run after installing, against a later run.

Usage: python -m benchmarks.first_run [CORPUS_FOLDER] [--way pip|make]... [--kernels]

It installs a copy of this clone in a temporary folder. `make` is the set-up that `make run` does.
"""

import argparse
import os
import pkgutil
import shutil
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
TEXTBOOK = [
    "transform --text banana",
    "transform --text banana --variant extended",
    "transform --text banana --algorithm league-table",
    "transform --text banana -o last --sa sa --lcp lcp",
    "invert --text annb$aa",
    "invert --text nnbaaa --variant cyclic",
    "stats --text mississippi --floor",
    "optimize --text mississippi",
    "optimize --text mississippi --context auto --seconds 0.2",
    "advise --text mississippi",
    "encode --text mississippi -o small.bwtr",
    "decode small.bwtr -o small.txt",
    "find --text mississippi ssi",
    "repeats --text mississippi",
    "substrings --text mississippi",
    "tree --text mississippi",
    "debruijn 4",
    "index --text mississippi -o small.bwtx",
    "stats small.bwtx --floor",
    "find small.bwtx ssi",
    "optimize small.bwtx",
    "invert small.bwtx",
]
# Files are named from the corpus folder, which is linked as `data`.
LARGER = [
    "optimize data/canterbury/alice29.txt --seconds 1",
    "optimize data/canterbury/kennedy.xls --seconds 1",
    "optimize data/canterbury/alice29.txt --context auto --seconds 1 -o best.json",
    "optimize data/canterbury/xargs.1 --method local --order chapin-tate",
    "optimize data/canterbury/fields.c --method sample --evaluations 10000",
    "stats data/canterbury/alice29.txt --order ascii --order @best.json --floor",
    "encode data/canterbury/alice29.txt --order @best.json -o alice.bwtr",
    "decode alice.bwtr -o alice.txt",
    "advise data/canterbury/alice29.txt",
    "sweep data/canterbury/xargs.1 --evaluations 1000 -o /dev/null",
    "reorder data/reads/ERR127302_1.fastq.gz -o best.fastq.gz --order A,C,G,T,N",
    "transform best.fastq.gz --variant multi --records optimal -o reads.bwt",
    "invert reads.bwt --variant multi",
    "optimize best.fastq.gz --variant multi --records optimal --objective runs --seconds 1",
    "find data/genomes/ecoli_MG1655.fa.gz GAATTCGAATTC --both-strands --mismatches 2",
    "repeats data/genomes/lambda_virus.fa -l 12",
    "mums data/genomes/H_pylori26695_Eslice.fasta data/genomes/H_pyloriJ99_Eslice.fasta",
    "mems data/genomes/MT-human.fa data/genomes/MT-orang.fa",
    "index data/reads/ERR127302_1.fastq.gz -o reads.fmd --records optimal",
    "index data/genomes/ecoli_MG1655.fa.gz data/genomes/ecoli_DH1.fa.gz -o two.bwtx --memory 400M",
    "index data/genomes/sarscov2.fa.xz -o genomes.bwtx",
    "index genomes.bwtx data/genomes/lambda_virus.fa -o all.bwtx",
    "index genomes.bwtx -o genomes.fmd",
    "find genomes.bwtx GAATTC",
    "stats genomes.bwtx --floor",
    "optimize genomes.bwtx --seconds 1",
    "stats data/indexes/mtb_crop.fmd",
    "index data/canterbury/alice29.txt -o alice.bwtx",
    "optimize alice.bwtx --context auto --seconds 1",
    "stats alice.bwtx --order @best.json",
]
WAYS = {
    "pip": [[sys.executable, "-m", "venv", ".venv"], [".venv/bin/pip", "install", "."]],
    "make": [["make", "install", f"PYTHON={sys.executable}"]],
}


def seconds(command: list, folder: Path, **variables: str) -> float:
    inherited = {key: value for key, value in os.environ.items() if "NUMBA" not in key}
    environment = inherited | variables
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


def copy_clone(target: Path) -> Path:
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, target / name)
    return target


def measure(way: str, corpus: Path, scratch: Path) -> None:
    clone, plain = copy_clone(scratch / "clone"), copy_clone(scratch / "plain")
    least = sum(seconds(step, plain, BWT_TUI_COMPILE_SECONDS="0") for step in WAYS["pip"])
    whole = sum(seconds(step, clone) for step in WAYS[way])
    print(f"\nInstalling by {way} takes {whole:.0f} s, and {least:.0f} s without compiling.\n")
    print("| Command | First run, s | Later, s | Ratio | Kernels compiled |\n|---|--:|--:|--:|--:|")
    (scratch / "data").symlink_to(corpus.resolve())
    installed = set(clone.rglob("*.nbc"))
    for line in TEXTBOOK + LARGER:
        command = [clone / ".venv/bin/bwt-tui", *line.split()]
        first = seconds(command, scratch)
        later = seconds(command, scratch)
        for entry in (added := set(clone.rglob("*.nbc")) - installed):
            entry.unlink()  # so that the next command's run is a first one too
        print(
            f"| `{line}` | {first:.2f} | {later:.2f} | {first / later:.2f} | {len(added)} |",
            flush=True,
        )


def list_unreached_kernels() -> None:
    import bwt_tui
    from bwt_tui._api.rehearsals import REHEARSALS
    from bwt_tui.base.jit.kernel_cache import KernelCache

    for rehearsal in REHEARSALS:
        rehearsal.job()
    for found in pkgutil.walk_packages(bwt_tui.__path__, "bwt_tui."):
        members = {} if found.name.endswith("__main__") else vars(import_module(found.name))
        for name, value in members.items():
            is_kernel = isinstance(getattr(value, "_cache", None), KernelCache)
            if is_kernel and value.__module__ == found.name and not value.signatures:
                print(f"{found.name}.{name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", nargs="?", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--way", choices=WAYS, action="append")
    parser.add_argument(
        "--kernels",
        action="store_true",
        help="instead, list the kernels that no rehearsal calls, unless through another kernel",
    )
    arguments = parser.parse_args()
    if arguments.kernels:
        list_unreached_kernels()
        return
    if arguments.corpus is None:
        parser.error("give the corpus folder as an argument or in BWT_TUI_DATA")
    for way in arguments.way or WAYS:
        with tempfile.TemporaryDirectory() as scratch:
            measure(way, arguments.corpus, Path(scratch))


if __name__ == "__main__":
    main()
