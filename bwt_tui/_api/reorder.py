"""Writing a file's records in the order with the fewest runs."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeVar

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.choices import Format, RecordOrder, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write, check_writable
from bwt_tui.base.threads import in_background
from bwt_tui.text.compressed_output import compressor_for
from bwt_tui.text.mates import check_mates, note_interleaving
from bwt_tui.text.model import Text
from bwt_tui.text.record_file import RecordFile, read_records
from bwt_tui.transform.orderings.notation import OrderSpec, read_spec, resolve_order
from bwt_tui.transform.sorting.multi import reorder_records
from bwt_tui.transform.stats import Stats

__all__ = ["Reordering", "reorder"]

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
    format: Format = "auto",
    on_progress: Listener = lambda stage, fraction: None,
) -> Reordering:
    r"""Write the records of a FASTA or FASTQ file again, byte for byte, in another order.

    The record order is best for the alphabet ordering `order`. A `mate` file is kept in step.
    Outputs are compressed as their extensions say, and appear only when both are complete.
    `on_progress` is told the stage, and the fraction of it that is done if that is known.

    >>> _ = Path("in.fa").write_text(">x\nATATG\n>y\nTGA\n>z\nACG\n>v\nATCA\n>w\nGGA\n")
    >>> done = reorder("in.fa", "out.fa.gz")
    >>> done.before.runs, done.after.runs, done.numbers.tolist()
    (17, 12, [1, 4, 3, 2, 0])
    """
    variant, spec = choose_variant("multi", records), read_spec(order)
    if (mate is None) != (mate_output is None):
        raise BwtError("--mate and --mate-output go together")
    sources = [os.fspath(path) for path in (source, mate) if path is not None]
    outputs = [Path(path) for path in (output, mate_output) if path is not None]
    _check_paths(sources, outputs)

    files, sequences = _reporting(partial(_read, sources, format), on_progress, "reading")
    sort = partial(reorder_records, sequences, resolve_order(spec, sequences), variant)
    done = Reordering(*_reporting(sort, on_progress, "sorting"))
    _write(files, outputs, done.numbers, on_progress)
    if mate is None and records != "input":
        note_interleaving(sequences)
    return done


def _check_paths(sources: list[str], outputs: list[Path]) -> None:
    if sources == ["-", "-"]:
        raise BwtError("only one input can be standard input")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise BwtError("the reads and their mates need an output each")
    for path in outputs:
        compressor_for(path)
        if str(path) != "-":
            check_writable(path)
            if any(_is_same_file(source, path) for source in sources):
                raise BwtError(f"{path} is an input, and would be lost; write to another file")


def _is_same_file(source: str, output: Path) -> bool:
    with suppress(OSError, ValueError):
        status = os.fstat(0) if source == "-" else Path(source).stat()
        return output.is_file() and os.path.samestat(status, output.stat())
    return False


def _read(sources: list[str], format: Format) -> tuple[list[RecordFile], Text]:
    files, texts = zip(*(read_records(source, format) for source in sources), strict=True)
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

    with ExitStack() as drafts:
        for file, path in zip(files, outputs, strict=True):
            is_stdout = str(path) == "-"
            stream = sys.stdout.buffer if is_stdout else drafts.enter_context(atomic_write(path))
            stream.writelines(compressor_for(path)(counted(file.pieces(numbers))))
            stream.flush()
