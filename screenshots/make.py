"""Drive the real app with keys and save what it shows: `python -m screenshots.make [NAME...]`."""

import asyncio
import os
import random
import re
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass, field
from itertools import starmap
from pathlib import Path

import bwt_tui
from benchmarks.texts import as_fasta, related_genomes
from bwt_tui.session.document import Document
from bwt_tui.text.model import Source, Text
from bwt_tui.text.read import parse_text
from bwt_tui.ui.app import ExplorerApp
from bwt_tui.ui.config import Config
from bwt_tui.ui.shell.exports import screen_picture
from screenshots.logbook import logbook

HERE = Path(__file__).resolve().parent


def genome() -> Text:
    """A random genome. Beside it goes a mutated copy with an inversion and a transposition."""
    rng = random.Random(1)
    bases = "".join(rng.choices("ACGT", k=60_000))
    inverted = bases[15_000:30_000][::-1].translate(str.maketrans("ACGT", "TGCA"))
    moved = bases[:15_000] + inverted + bases[48_000:] + bases[30_000:48_000]
    mutated = "".join(rng.choice("ACGT") if rng.random() < 0.01 else base for base in moved)
    Path("strain.fa").write_text(f">b\n{mutated}\n")
    return parse_text(f">a\n{bases}\n".encode(), "genome.fa")


def reads() -> Text:
    """Short reads of a random genome, which overlap and now and then have an error."""
    rng = random.Random(2)
    bases = rng.choices("ACGT", k=400)
    fasta = ""
    for number in range(300):
        start = rng.randrange(len(bases) - 20)
        read = (rng.choice("ACGT") if rng.random() < 0.02 else base for base in bases[start:][:20])
        fasta += f">read{number}\n{''.join(read)}\n"
    return parse_text(fasta.encode(), "reads.fa")


def index() -> Source:
    """Twelve strains of that genome, with both strands, as ropebwt3 would index them."""
    strains = b"".join(starmap(as_fasta, enumerate(related_genomes(720_000, genome().data))))
    Path("strains.fa").write_bytes(strains)
    bwt_tui.build_index("strains.fa", "strains.fmd")
    return bwt_tui.read_index("strains.fmd")


def outbreak() -> Source:
    """Forty genomes, each an earlier one with two bases redrawn. Beside them goes a read."""
    rng = random.Random(3)
    genomes = [rng.choices("ACGT", k=3_000)]
    genomes[0][1_000:1_013] = "GATTACAGATTAC"
    for number in range(1, 40):
        genomes.append(list(rng.choice(genomes)))
        for at in rng.sample(range(3_000), 2):
            genomes[-1][at] = rng.choice("ACGT")
        if number in (2, 9, 30):
            genomes[-1][1_016] = "T" if genomes[0][1_016] != "T" else "C"
    sequences = ["".join(own) for own in genomes]
    fasta = (f">sample{number + 1}\n{own}\n" for number, own in enumerate(sequences))
    Path("outbreak.fa").write_text("".join(fasta))
    Path("read.fa").write_text(f">read\n{sequences[9][960:1_040]}{sequences[9][1_046:1_116]}\n")
    bwt_tui.build_index("outbreak.fa", "outbreak.bwtx")
    return bwt_tui.read_index("outbreak.bwtx")


def swept() -> Text:
    """The published grid on the logbook's start; a short text in lower case makes it quick."""
    text = Text(re.sub(b"[^a-z]+", b" ", logbook().data[:2000].lower()), "logbook.txt")
    bwt_tui.sweep(text, "grid.csv", published=True)
    return text


def busy() -> Text:
    """A search and a sweep that have ended, and a search that ends with its folder."""
    text = logbook()
    bwt_tui.sweep(genome(), "genome.csv", starts=["random"], seeds=20, evaluations=5)
    stopped = bwt_tui.Run.start(text, "contexts.bwts", seconds=600, context=2, threads=1)
    running = bwt_tui.Run.start(text, "logbook.bwts", seconds=600, threads=1)
    while min(stopped.progress.seconds, running.progress.seconds) < 4:
        time.sleep(0.5)
    stopped.stop()
    return text


def word(letters: str) -> Callable[[], Text]:
    return lambda: Text(letters.encode(), letters)


def search_for(seconds: int, method: str = "") -> str:
    """The keys that run a search to its end."""
    choice = f"'method enter '{method} enter" if method else ""
    return f"c {choice} 'seconds enter '{seconds} enter enter"


@dataclass
class Scene:
    """Keys are separated by spaces; `'word` types a word, and `~3` waits three seconds."""

    text: Callable[[], Source]
    keys: str
    orders: list[str] = field(default_factory=list)
    size: tuple[int, int] = (80, 24)
    theme: str = "dark"
    exported: str = ""
    """A file that the keys write, to be kept in place of the screen."""


BOTH = ["ascii", "chapin-tate"]
WITH_CONTEXTS = "c 'seconds enter '30 enter escape K enter ~ enter ~"
SCENES = {
    "explorer": Scene(
        logbook,
        f"v / 'harbour enter n n space f o {search_for(20)} ~12 enter ~0.5",
        BOTH,
        size=(126, 38),
    ),
    "map": Scene(
        logbook, "v / 'the enter space # '20% enter space z z", ["ascii", "most-frequent"]
    ),
    "find": Scene(genome, "F b i 1 enter / 'GATTACRNGG enter n n F"),
    "text": Scene(logbook, "I / 'order enter n space n"),
    "editor": Scene(logbook, "/ 'the enter e " + "right " * 60 + "space right right"),
    "contexts": Scene(logbook, f"v o {WITH_CONTEXTS} f / 'the enter", size=(140, 42)),
    "contexts-list": Scene(logbook, f"o {WITH_CONTEXTS} H down down"),
    "reads": Scene(reads, "P 4 x 1 J J J J", size=(126, 24)),
    "index": Scene(index, "escape a 'reverse enter v f / 'GATTACA enter space I", size=(126, 28)),
    "records": Scene(outbreak, "~ / 'GATTACAGATTAC enter ~ left left - enter"),
    "variants": Scene(outbreak, "escape / 'GATTACAGATTAC enter X down"),
    "read": Scene(outbreak, "escape / 'read.fa enter down enter"),
    "advice": Scene(word("aacaacaacbdccccc"), "A"),
    "sizes": Scene(logbook, "%", ["ascii", "chapin-tate", "most-frequent"]),
    "landscape": Scene(logbook, f"o {search_for(2)} ~ L ~", BOTH),
    "curves": Scene(
        logbook,
        f"o {search_for(2, 'sample')} ~ {search_for(2, 'local')} ~ {search_for(2, 'anneal')} ~ w",
    ),
    "watch": Scene(busy, "w", size=(100, 16)),
    "sweep": Scene(swept, "O 'grid.csv enter", size=(110, 40)),
    "compare": Scene(logbook, "C enter", ["ascii", "most-frequent"]),
    "kin": Scene(logbook, "C w w", ["ascii", "kin"]),
    "run-lengths": Scene(logbook, "C w w w", ["ascii", "most-frequent"]),
    "lesson": Scene(word("mississippi"), "p " + "pagedown " * 5 + "right " * 4),
    "stepper": Scene(word("mississippi"), "\\ 'ssi enter right"),
    "figure": Scene(
        word("mississippi"),
        "v c / 'ssi enter g j space E enter 'figure.svg enter",
        ["ascii", "s,m,p,i"],
        exported="figure.svg",
    ),
    "repeats": Scene(logbook, "v R w down down", BOTH),
    "matches": Scene(genome, "D 'strain.fa enter"),
    "cycles": Scene(word("banana"), "Y c 'abbababa enter down"),
    "league": Scene(word("mississippi"), "W down right right right"),
    "debruijn": Scene(word("banana"), "U right right right"),
    "legend": Scene(word("mississippi"), "down down down *"),
    "help": Scene(word("banana"), "?", theme="light"),
}


async def play(scene: Scene) -> str:
    app = ExplorerApp(Document.of_text(scene.text(), scene.orders), Config(theme=scene.theme))
    async with app.run_test(size=scene.size) as pilot:
        explorer = app.explorer
        for key in ["", *scene.keys.split()]:
            if key == "~":
                while explorer.is_busy:
                    await asyncio.sleep(0.1)
            elif key.startswith("~"):
                while explorer.session.results[-1].progress.phase == "preparing":
                    await asyncio.sleep(0.1)
                await asyncio.sleep(float(key[1:]))
            elif key:
                await pilot.press(*(key[1:] if key.startswith("'") else [key]))
            while explorer.jobs.active:
                await asyncio.sleep(0.05)
        await pilot.pause()
        return Path(scene.exported).read_text() if scene.exported else screen_picture(app)


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    for name in sys.argv[1:] or SCENES:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            os.environ["XDG_STATE_HOME"] = folder  # the lists of recent work start empty
            picture = asyncio.run(play(SCENES[name]))
        (HERE / f"{name}.svg").write_text(picture)
        print(f"screenshots/{name}.svg")


if __name__ == "__main__":
    main()
