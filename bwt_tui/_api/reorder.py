"""Writing a file's records in the order with the fewest runs."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np

from bwt_tui._api.transforms import stats
from bwt_tui.base.arrays import Int64s
from bwt_tui.base.choices import Format, RecordOrder, Variant, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_outputs, write_together
from bwt_tui.base.threads import in_background
from bwt_tui.formats.index_files import is_index_file
from bwt_tui.matrix.sorting.multi import reorder_records
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import OrderSpec, read_spec, resolve_order
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.collection import select_records
from bwt_tui.text.compressed_output import compressor_for
from bwt_tui.text.mates import check_interleaved, check_mates, note_interleaving
from bwt_tui.text.model import Text
from bwt_tui.text.pipes import Reader
from bwt_tui.text.record_file import RecordFile, read_records

PathLike = str | os.PathLike[str]
Listener = Callable[[Literal["reading", "sorting", "writing"], float | None], object]
Result = TypeVar("Result")

_REPORT_SECONDS = 0.25


@dataclass(frozen=True, eq=False)
class Reordering:
    """What `reorder` did. The figures are the multi variant's."""

    before: Stats
    after: Stats
    numbers: Int64s
    """For each record that was written, its place in the input, from 0."""


def reorder(
    source: PathLike,
    output: PathLike,
    order: OrderSpec = "ascii",
    *,
    records: RecordOrder = "optimal",
    mate: PathLike | None = None,
    mate_output: PathLike | None = None,
    interleaved: bool = False,
    format: Format = "auto",
    on_progress: Listener = lambda stage, fraction: None,
) -> Reordering:
    r"""Write the records of a FASTA or FASTQ file again, byte for byte, in another order.

    The record order is best for the alphabet ordering `order`. A `mate` file is kept in step.
    With `interleaved`, each two records stay together, in the order that is best for the first.
    Outputs are compressed as their extensions say, and appear only when both are complete.
    `on_progress` is told the stage, and the fraction of it that is done if that is known; two
    pipes are written at once, and it is then called from their threads.

    >>> _ = Path("in.fa").write_text(">x\nATATG\n>y\nTGA\n>z\nACG\n>v\nATCA\n>w\nGGA\n")
    >>> done = reorder("in.fa", "out.fa.gz")
    >>> done.before.runs, done.after.runs, done.numbers.tolist()
    (17, 12, [1, 4, 3, 2, 0])
    """
    variant, spec = choose_variant("multi", records), read_spec(order)
    if (mate is None) != (mate_output is None):
        raise BwtError("--mate and --mate-output go together")
    if interleaved and mate is not None:
        raise BwtError("give either --interleaved or --mate, not both")
    sources = [os.fspath(path) for path in (source, mate) if path is not None]
    outputs = [Path(path) for path in (output, mate_output) if path is not None]
    for path in outputs:
        compressor_for(path)
    check_outputs(outputs, sources)
    if format == "auto" and is_index_file(source):
        raise BwtError(f"{source} is an index; `bwt-tui index --records {records}` reorders one")

    files, sequences = _reporting(partial(_read, sources, format), on_progress, "reading")
    if interleaved:
        check_interleaved(sequences)
    arrange = _reorder_pairs if interleaved else reorder_records
    sort = partial(arrange, sequences, resolve_order(spec, sequences), variant)
    done = Reordering(*_reporting(sort, on_progress, "sorting"))
    _write(files, outputs, done.numbers, on_progress)
    if mate is None and not interleaved and records != "input":
        note_interleaving(sequences)
    return done


def _reorder_pairs(text: Text, order: Ordering, variant: Variant) -> tuple[Stats, Stats, Int64s]:
    """As `reorder_records`. The figures are those of the whole file, mates and all."""
    assert text.records is not None
    firsts = np.arange(0, len(text.records), 2)
    if len(firsts) > 1:
        firsts = firsts[reorder_records(select_records(text, firsts), order, variant)[2]]
    numbers = np.column_stack([firsts, firsts + 1]).ravel()
    before = stats(text, order.to_public(), variant="multi")
    return before, stats(select_records(text, numbers), order.to_public(), variant="multi"), numbers


def _read(sources: list[str], format: Format) -> tuple[list[RecordFile], Text]:
    read = Reader(sources)
    files, texts = zip(*(read_records(*read(source), format) for source in sources), strict=True)
    if texts[1:]:
        check_mates(*texts)
    return list(files), texts[0]


def _reporting(
    work: Callable[[], Result], on_progress: Listener, stage: Literal["reading", "sorting"]
) -> Result:
    """Only this thread writes files, so Ctrl-C acts at once and leaves no draft behind."""
    running = in_background(work)
    while not wait([running], _REPORT_SECONDS).done:
        on_progress(stage, None)
    return running.result()


def _write(
    files: list[RecordFile], outputs: list[Path], numbers: Int64s, on_progress: Listener
) -> None:
    total, taken = sum(len(file.data) for file in files), 0

    def counted(pieces: Iterable[bytes]) -> Iterator[bytes]:
        nonlocal taken
        for piece in pieces:
            on_progress("writing", taken / total)
            taken += len(piece)
            yield piece

    write_together(
        [
            (path, compressor_for(path)(counted(file.pieces(numbers))))
            for file, path in zip(files, outputs, strict=True)
        ]
    )
