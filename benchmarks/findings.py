"""What makes an ordering good: the tables of docs/background/findings.md.

python -m benchmarks.findings [TABLE ...] [--data FOLDER]

Every search has a seed, one thread and a budget in evaluations, so every figure repeats.
"""

import argparse
import os
import random
from functools import cache, partial
from pathlib import Path
from statistics import correlation, mean

import bwt_tui
from benchmarks.kin_fitting import fit_to_kinship
from benchmarks.orderings import PUBLISHED
from bwt_tui import Text
from bwt_tui.optimize.explain.kin import find_kinship
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.escapes import format_pattern

EVALUATIONS, CONTEXT_EVALUATIONS = 150_000, 1_000_000
RANDOM_ORDERINGS, SEEDS = 100, 3
ENGLISH = ["alice29.txt", "asyoulik.txt", "lcet10.txt", "plrabn12.txt"]
CODE = ["cp.html", "fields.c", "grammar.lsp", "xargs.1"]
PATHS = {name: f"canterbury/{name}" for name in PUBLISHED} | {
    "E. coli": "genomes/ecoli_MG1655.fa.gz",
    "SARS-CoV-2": "genomes/sarscov2.fa.xz",
}
COLLECTIONS = {
    "ERR127302 reads": "reads/ERR127302_1.fastq.gz",
    "16S reads": "reads/sam1F.fastq.gz",
    "SARS-CoV-2": "genomes/sarscov2.fa.xz",
}


def fit_to_runs(texts, seed=0):
    found = bwt_tui.best_order(
        texts, objective="runs", evaluations=EVALUATIONS, threads=1, seed=seed
    )
    return found.best.order


FITS = {
    "Fitted to runs": fit_to_runs,
    "to kinship": lambda texts, seed: fit_to_kinship(texts, EVALUATIONS, seed),
    "to smoothed kinship": lambda texts, seed: fit_to_kinship(
        texts, EVALUATIONS, seed, smoothed=True
    ),
}


@cache
def best(text):
    return fit_to_runs([text])


@cache
def shuffles(text):
    """Different random orderings: fewer where the alphabet has not so many."""
    size = len(text.alphabet)
    drawn = (random.Random(seed).sample(text.alphabet, size) for seed in range(RANDOM_ORDERINGS))
    return [Ordering(order) for order in dict.fromkeys(map(bytes, drawn))]


def gain_over_random(text):
    """A function that gives the runs that an ordering saves against the mean random one."""
    scorer = Scorer([text])
    usual = mean(scorer.score(order).runs for order in shuffles(text))
    return lambda order: usual - scorer.score(Ordering(bwt_tui.ordering(text, order))).runs


def fitted(fit, texts, seed=0):
    """The fit sees the bytes renamed, so that neither byte order nor a preset gives it a start.

    Each byte that it never saw goes after the one before it in byte order.
    """
    names = bytes(random.Random(seed).sample(range(256), 256))
    found = fit([Text(text.data.translate(names)) for text in texts], seed)
    order = [names.index(name) for name in found]
    for byte in range(256):
        if byte not in order:
            order.insert(order.index(byte - 1) + 1 if byte else 0, byte)
    return bytes(order)


def kinship(read):
    yield (
        "Text",
        "Mean runs",
        "R²",
        "Byte order gains",
        "by kinship",
        "A search gains",
        "by kinship",
    )
    for name, path in PATHS.items():
        scorer, text = Scorer([read(path)]), read(path)
        orders = [Ordering(text.alphabet), Ordering(best(text)), *shuffles(text)]
        runs = [scorer.score(order).runs for order in orders]
        kin = find_kinship(scorer.forest, text.alphabet, orders).kin_runs.tolist()
        gains = (mean(each[2:]) - each[number] for number in (0, 1) for each in (runs, kin))
        yield name, mean(runs[2:]), f"{correlation(runs[2:], kin[2:]) ** 2:.2f}", *gains


def where(read):
    yield "Text", "Runs saved", "At depth 0–1", "2–3", "4–7", "8+", "Prefixes", "Symbols", "Kinship"
    for name, path in PATHS.items():
        found = bwt_tui.explain(read(path), best(read(path)))
        saved = found.runs[0] - found.runs[1]
        bands = (found.by_depth[start:stop] for start, stop in [(0, 2), (2, 4), (4, 8), (8, 9)])
        shares = (f"{-sum(band) / saved:.0%}" for band in bands)
        prefixes = [each.prefix for each in found.prefixes if len(each.prefix) == 1]
        symbols = [bytes([symbol]) for symbol, _ in found.symbols]
        yield name, saved, *shares, spelled(prefixes), spelled(symbols), f"{found.kin_share:.0%}"


def spelled(strings):
    return " ".join(f"`{format_pattern(each).replace(' ', '·')}`" for each in strings[:3])


def halves(read):
    yield "Second half of", "Byte order", *FITS, "Its own search"
    for name in [*ENGLISH, *CODE]:
        data = read(PATHS[name]).data
        first, second = Text(data[: len(data) // 2]), Text(data[len(data) // 2 :])
        gain = gain_over_random(second)
        gains = (
            mean(gain(fitted(fit, [first], seed)) for seed in range(SEEDS)) for fit in FITS.values()
        )
        yield name, gain("ascii"), *gains, gain(best(second))


def other_texts(read):
    yield "Text", "Measure", "Byte order", "`chapin-tate`", *FITS, "`kin`", "Its own search"
    texts = {name: read(PATHS[name]) for name in ENGLISH}
    for name, text in texts.items():
        others = [other for other in texts.values() if other is not text]
        learnt = [fitted(fit, others) for fit in FITS.values()]
        orders = ["ascii", "chapin-tate", *learnt, "kin", best(text)]
        yield name, "runs gained", *map(gain_over_random(text), orders)
        yield (
            "",
            "compressed bytes",
            *(len(bwt_tui.encode(text, order, compress=True)) for order in orders),
        )


def sizes(text, order, **variant):
    """Two bytes a run, the gamma code and the compressed file, each with any table of contexts."""
    found = bwt_tui.sizes(text, order, **variant)
    return (
        found.stats.total_bytes,
        found.gamma_bytes + found.stats.table_bytes,
        found.compressed_bytes,
    )


def changes(before, after):
    return (f"{new / old - 1:+.1%}" for old, new in zip(before, after, strict=True))


def codes(read):
    three = "two bytes", "gamma", "compressed"
    kinds = "Byte order", "A search", "Contexts"
    yield (
        "Text",
        *(f"{kind}: {code}" if code == three[0] else code for kind in kinds for code in three),
    )
    for name, path in PATHS.items():
        text = read(path)
        # Its long runs make each evaluation far slower.
        budget = CONTEXT_EVALUATIONS // (10 if name == "SARS-CoV-2" else 1)
        contexts = bwt_tui.best_order(
            text, order=best(text), context="auto", evaluations=budget, threads=1
        )
        plain, *others = (sizes(text, each) for each in ("ascii", best(text), contexts.best.order))
        yield name, *plain, *(change for other in others for change in changes(plain, other))


def records(read):
    three = "two bytes", "gamma", "compressed"
    yield (
        "Collection",
        *(
            f"{kind}: {code}" if code == three[0] else code
            for kind in ("Input order", "Colex", "Optimal")
            for code in three
        ),
    )
    for name, path in COLLECTIONS.items():
        measure = partial(sizes, read(path), "ascii", variant="multi")
        plain, *others = (measure(records=each) for each in ("input", "colex", "optimal"))
        yield name, *plain, *(change for other in others for change in changes(plain, other))


TABLES = {table.__name__: table for table in (kinship, where, halves, other_texts, codes, records)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(TABLES), help=", ".join(TABLES))
    parser.add_argument("--data", type=Path, default=os.environ.get("BWT_TUI_DATA"))
    options = parser.parse_args()
    if options.data is None:
        parser.error("give --data or set BWT_TUI_DATA")
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")

    @cache
    def read(path):
        return bwt_tui.read_text(options.data / path, "raw" if "canterbury" in path else "auto")

    for name in options.tables:
        heading = next(rows := TABLES[name](read))
        print(f"\n| {' | '.join(heading)} |\n|---|{'--:|' * (len(heading) - 1)}")
        for row in rows:
            cells = (cell if isinstance(cell, str) else f"{round(cell):,}" for cell in row)
            signed = (f"−{cell[1:]}" if cell.startswith("-") else cell for cell in cells)
            print(f"| {' | '.join(signed)} |", flush=True)


if __name__ == "__main__":
    main()
