"""From inputs to an index file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.choices import is_multi
from bwt_tui.base.cluster import open_cluster
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_outputs
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import MAX_TEXT_BYTES
from bwt_tui.base.threads import iterate_ahead
from bwt_tui.columns.runs import Contents, Runs, joined
from bwt_tui.formats.index_files import check_output, open_index, output_paths, write_index
from bwt_tui.indexing.converting import Column, converted, has_same_text, reordered
from bwt_tui.indexing.folder import work_folder
from bwt_tui.indexing.inputs import Given, Inputs, paths_among
from bwt_tui.indexing.intake import Intake
from bwt_tui.indexing.methods import Builder, Subject, builder_for
from bwt_tui.indexing.request import Request
from bwt_tui.indexing.workshop import Report, Workshop, working_memory
from bwt_tui.matrix.sorting.marker import CONTEXT_BYTES, sort_rotations
from bwt_tui.orderings.stats import LONGEST_RUN, Stats
from bwt_tui.text.model import Records, Source, Text
from bwt_tui.text.pieces import join_bounded, without_last_byte


@dataclass(frozen=True)
class Built:
    """The figures of an index that has been written."""

    stats: Stats
    index_bytes: int
    """The size of the file, or of Movi's two. Names beside an `.fmd` are not counted."""

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return self.stats.to_dict() | {"index_bytes": self.index_bytes}


def write_built_index(given: Sequence[Given], request: Request, report: Report) -> Built:
    """Write the index of some files, texts and indexes, or leave the output as it was."""
    check_outputs(output_paths(request.output), paths_among(given))
    connection = open_cluster(request.scheduler) if request.scheduler else nullcontext()
    with connection as cluster, work_folder(request.output) as folder:
        shop = Workshop(working_memory(request.memory), folder, report, cluster)
        with _column_of(Inputs(given, request.format, folder), request, shop) as column:
            return _write(request.output, column, shop)


@contextmanager
def _column_of(inputs: Inputs, request: Request, shop: Workshop) -> Iterator[Column]:
    variant, index = request.variant_for(inputs), inputs.first.index
    treatment, brought = request.treatment_for(inputs, variant), index.order if index else None
    if index and len(inputs) == 1 and has_same_text(index, variant, treatment):
        order = request.order_for(index, variant, brought)
        check_output(request.output, replace(index.contents, order=order))
        if column := converted(index, order, shop):
            yield column
            return

    length = inputs.first.length * (1 + treatment.both_strands) if len(inputs) == 1 else 0
    with (
        Intake(inputs, treatment, shop.folder) as intake,
        builder_for(Subject(inputs.name, variant, length), shop) as builder,
    ):
        text = intake.text()
        if treatment.as_records and not is_multi(variant):
            text = without_last_byte(text)  # separators only stand between the records
        builder.take(_reported(iterate_ahead(text), inputs, shop.report))

        source = _Taken(builder, inputs.name, intake.records() if treatment.as_records else None)
        if not source.alphabet:
            raise BwtError(f"{inputs.name} has only empty lines")
        order = request.order_for(source, variant, brought)
        contents = Contents(order, variant, source.records, treatment.both_strands)
        contents = _with_true_records(contents, intake, len(inputs))
        check_output(request.output, contents)
        if contents.order.contexts:
            yield _under_contexts(builder, source, contents, shop)
        else:
            yield _built(builder, contents)


def _with_true_records(contents: Contents, intake: Intake, inputs: int) -> Contents:
    """An index lists its records only where it knows which marker is whose."""
    if not is_multi(contents.variant):
        if intake.loose_strands and inputs > 1:
            raise BwtError(f"joining {intake.loose_strands} needs --variant multi")
        return replace(contents, both_strands=False) if intake.loose_strands else contents
    if contents.variant != "multi" or not intake.has_names:
        return replace(contents, records=None)
    if intake.loose_strands:
        give_note(f"the strands of {intake.loose_strands} have no names, so none are kept")
        return replace(contents, records=None)
    return contents


def _built(builder: Builder, contents: Contents) -> Column:
    runs, locate = builder.column(contents.column_order.symbols)
    return Column(contents, runs, locate=locate)


def _under_contexts(builder: Builder, text: Source, contents: Contents, shop: Workshop) -> Column:
    """No builder follows contexts, so the rows of the base ordering are rearranged."""
    if not builder.has_parsed and len(text) <= min(shop.memory // CONTEXT_BYTES, MAX_TEXT_BYTES):
        shop.report("sorting", None)
        matrix = sort_rotations(text.whole(), contents.order)
        windows = (matrix.last.symbols(rows.start, rows.stop) for rows in chunks(len(matrix)))
        return Column(contents, map(Runs.of, windows), matrix.stats.table_bytes)
    base = shop.folder / "base.bwtx"
    _write(base, _built(builder, replace(contents, order=contents.order.base)), shop)
    index = open_index(base)
    base.unlink()
    index.name = text.name
    return reordered(index, contents.order, shop)


class _Taken(Source):
    """A text that a builder holds, for the presets to look at."""

    def __init__(self, builder: Builder, name: str, records: Records | None) -> None:
        self._builder, self.name, self.records, self.read_as = builder, name, records, ""

    def __len__(self) -> int:
        return int(self.counts.sum())

    @property
    def counts(self) -> Int64s:
        return self._builder.counts

    def extract(self, start: int, stop: int) -> bytes:
        return self.whole().extract(start, stop)

    def whole(self) -> Text:
        name = f"{self.name}, which this ordering needs whole,"
        return Text(join_bounded(self._builder.text(), name), self.name, self.records)


def _reported(pieces: Iterable[bytes], inputs: Inputs, report: Report) -> Iterator[bytes]:
    for piece in pieces:
        report("reading", inputs.share_read)
        yield piece


def _write(output: Path, column: Column, shop: Workshop) -> Built:
    rows = runs = pairs = 0

    def counted() -> Iterator[Runs]:
        nonlocal rows, runs, pairs
        for batch in joined(column.runs):
            rows, runs = rows + int(batch.lengths.sum()), runs + len(batch.lengths)
            pairs += int(((batch.lengths[batch.lengths > LONGEST_RUN] - 1) // LONGEST_RUN).sum())
            yield batch

    report = partial(shop.report, "sampling positions")
    size = write_index(
        output, counted(), column.contents, report=report, memory=shop.memory, locate=column.locate
    )
    order = column.contents.order.to_public()
    return Built(Stats(order, rows - 1, runs, 2 * (runs + pairs), column.table_bytes), size)
