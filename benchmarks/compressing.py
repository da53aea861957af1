"""Compressed files beside those of bzip3, libbsc, xz and zstd, where they are on the PATH.

python -m benchmarks.compressing corpus [--seconds S]
python -m benchmarks.compressing collections
python -m benchmarks.compressing speed PROSE [--megabytes M] [--repeats R]
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

import bwt_tui
from benchmarks.mums import measure
from benchmarks.orderings import PUBLISHED

# Each program's settings, of which the best counts. `@` is the output, or else that is printed.
PEERS = {
    "xz": ["xz -9e -c IN"],
    "zstd --long": ["zstd -q --ultra -22 --long=31 -c IN"],
    "bzip3": ["bzip3 -e -c IN"],
    "libbsc": ["bsc e IN @ -e2", "bsc e IN @ -e2 -p", "bsc e IN @ -e2 -cp"],
}
COLLECTIONS = {
    "reads/ERR127302_1.fastq.gz": ("input", "optimal"),
    "reads/sam1F.fastq.gz": ("input", "optimal"),
    "genomes/sarscov2.fa.xz": ("input", "optimal"),
}


def peer_size(peer: str, text: bytes) -> int | None:
    sizes = []
    with tempfile.TemporaryDirectory() as folder:
        paths = {"IN": Path(folder, "in"), "@": Path(folder, "out")}
        paths["IN"].write_bytes(text)
        for command in PEERS[peer]:
            if not shutil.which(command.split()[0]):
                return None
            words = [paths.get(word, word) for word in command.split()]
            printed = subprocess.run(words, capture_output=True, check=True).stdout
            sizes.append(paths["@"].stat().st_size if "@" in command else len(printed))
    return min(sizes)


def checked_size(text: bytes, order: bytes | None = None) -> int:
    if bwt_tui.decode(contents := bwt_tui.encode(text, order, compress=True)) != text:
        raise SystemExit("a file does not decode to its text")
    return len(contents)


def row(name: str, *cells: float | None) -> None:
    shown = ("" if x is None else f"{x:,}" if isinstance(x, int) else f"{x:.3f}" for x in cells)
    print(f"| {name} | {' | '.join(shown)} |", flush=True)


def corpus(data: Path, seconds: float) -> None:
    print("| File | bzip3 | libbsc | Byte order | ÷ bzip3 | Searched | ÷ bzip3 | ÷ libbsc |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    means = []
    for path in [*(data / "canterbury" / name for name in PUBLISHED), data / "large/bible.txt.xz"]:
        text = bwt_tui.read_text(path, "raw" if path.name in PUBLISHED else "auto").data
        bzip3, libbsc, plain = (
            peer_size("bzip3", text),
            peer_size("libbsc", text),
            checked_size(text),
        )
        best = bwt_tui.best_order(text, objective="compressed", seconds=seconds, threads=2).best
        if (searched := checked_size(text, best.order)) != best.compressed_bytes:
            raise SystemExit(f"{path.name}: the search's figure is not the file's size")
        ratios = bzip3 and plain / bzip3, bzip3 and searched / bzip3, libbsc and searched / libbsc
        row(path.name.removesuffix(".xz"), bzip3, libbsc, plain, ratios[0], searched, *ratios[1:])
        means += [ratios] * (path.name in PUBLISHED)
    plain_mean, *others = (mean(own) if all(own) else None for own in zip(*means, strict=True))
    row("mean of the eleven", None, None, None, plain_mean, None, *others)


def collections(data: Path) -> None:
    """The peers get the sequences one a line, and then also in our order."""
    print(f"| Sequences | Bytes | Ours | {' | '.join(PEERS)} |\n|---{'|--:' * (2 + len(PEERS))}|")
    for name, orders in COLLECTIONS.items():
        text = bwt_tui.read_text(data / name)
        for records in orders:
            contents = bwt_tui.encode(text, variant="multi", records=records, compress=True)
            lines = bwt_tui.decode(contents)
            if sorted(lines.splitlines()) != sorted(text.data.splitlines()):
                raise SystemExit(f"{name} does not decode to its records")
            sizes = (peer_size(peer, lines) for peer in PEERS)
            row(f"{Path(name).name}, {records} order", len(lines), len(contents), *sizes)


def speed(prose: Path, size: int, repeats: int) -> None:
    """Whole commands on two CPUs, taking turns. The quickest of each counts."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    ours = sys.executable, "-m", "bwt_tui"
    with tempfile.TemporaryDirectory() as folder:
        text, small, peers, copy = (Path(folder, name) for name in ("in", "bwtr", "bz3", "out"))
        size = text.write_bytes(bwt_tui.read_text(prose).data[:size])
        commands = {
            "bzip3 -e -j 2": ("bzip3", "-e", "-f", "-j", 2, text, peers),
            "encode --compress": (*ours, "encode", "--compress", text, "-o", small),
            "bzip3 -d -j 2": ("bzip3", "-d", "-f", "-j", 2, peers, copy),
            "decode": (*ours, "decode", small, "-o", copy),
        }
        rounds = [[measure([*map(str, own)]) for own in commands.values()] for _ in range(repeats)]
        if copy.read_bytes() != text.read_bytes():
            raise SystemExit("the file does not decode to its text")
        print(f"{size:,} bytes: ours {small.stat().st_size:,}, bzip3 {peers.stat().st_size:,}\n")
    print(
        "| Command | Seconds | ÷ bzip3 | CPU seconds | Peak bytes a byte |\n|---|--:|--:|--:|--:|"
    )
    best = [min(own) for own in zip(*rounds, strict=True)]
    for number, (name, used) in enumerate(zip(commands, best, strict=True)):
        ratio = used.seconds / best[number - number % 2].seconds
        row(name, used.seconds, ratio, used.cpu_seconds, used.megabytes * 1e6 / size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["corpus", "collections", "speed"])
    parser.add_argument("prose", type=Path, nargs="?", help="for speed: a large text")
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--megabytes", type=float, default=30)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if options.part == "speed":
        if not (options.prose and shutil.which("bzip3")):
            parser.error("speed needs a text, and bzip3 on the PATH")
        speed(options.prose, round(options.megabytes * 1e6), options.repeats)
    elif options.data is None:
        parser.error("give --data or set BWT_TUI_DATA")
    elif options.part == "corpus":
        corpus(options.data, options.seconds)
    else:
        collections(options.data)


if __name__ == "__main__":
    main()
