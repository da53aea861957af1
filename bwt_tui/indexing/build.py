"""From inputs to an index file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.cluster import open_cluster
from bwt_tui.base.errors import BwtError, TooLarge
from bwt_tui.base.files import check_outputs
from bwt_tui.base.notes import give_note, summed_notes
from bwt_tui.base.progress import OnProgress, reporting_to
from bwt_tui.base.resources import MAX_TEXT_BYTES, format_size
from bwt_tui.base.threads import iterate_ahead
from bwt_tui.columns.blocks.packing import pack
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Contents, Runs, joined
from bwt_tui.formats.index_files import (
    check_output,
    open_index,
    output_format,
    output_paths,
    write_index,
)
from bwt_tui.indexing.documents import Documents
from bwt_tui.indexing.inputs import Given, Inputs, paths_among, without_folders
from bwt_tui.indexing.intake import Intake, Treatment
from bwt_tui.indexing.methods import Builder, Subject, builder_for
from bwt_tui.indexing.orienting import Orienter
from bwt_tui.indexing.request import Request
from bwt_tui.indexing.resources import Resources, work_folder, working_memory
from bwt_tui.indexing.tracing import BYTES_A_TRACED_RECORD, traced
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import CONTEXT_BYTES, sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import LONGEST_RUN, Stats
from bwt_tui.repeat_tree.from_runs.indexes import (
    leaves_worth_building,
    rearranged,
    runs_of,
    tree_of_index,
)
from bwt_tui.text.model import SEPARATOR, Records, Source, Text
from bwt_tui.text.pieces import join_bounded, without_last_byte

# The repeat tree at its peak, with the two leaves a run that genomes come near.
_TREE_BYTES_A_RUN = 120
# Where the leaves come from a long gap or a satellite, and not from the runs.
_TREE_BYTES_A_LEAF = 90


class Column(NamedTuple):
    """What is to be written."""

    contents: Contents
    runs: Iterable[Runs]
    table_bytes: int = 0


@dataclass(frozen=True)
class Built:
    """The figures of an index that has been written."""

    stats: Stats
    index_bytes: int
    """The size of the file, or of Movi's two. Names beside an `.fmd` are not counted."""

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return self.stats.to_dict() | {"index_bytes": self.index_bytes}


def write_built_index(given: Sequence[Given], request: Request, on_progress: OnProgress) -> Built:
    """Write the index of some files, texts and indexes, or leave the output as it was."""
    request.check(are_documents=request.documents)
    given = without_folders(given, request.output, as_documents=request.documents)
    check_outputs(output_paths(request.output), paths_among(given))
    connection = open_cluster(request.scheduler) if request.scheduler else nullcontext()
    with connection as cluster, work_folder(request.output) as folder, ExitStack() as stack:
        resources = Resources(working_memory(request.memory), folder, on_progress, cluster)
        inputs = Inputs(given, request.format, resources, as_documents=request.documents)
        return _write(request.output, _column_of(inputs, request, resources, stack), resources)


def _column_of(inputs: Inputs, request: Request, resources: Resources, stack: ExitStack) -> Column:
    """`stack` keeps open what the column is read from."""
    request.check(are_documents=(are_documents := request.documents or inputs.first.are_documents))
    variant, index = request.variant_for(inputs), inputs.first.index
    treatment, brought = request.treatment_for(inputs, variant), index.order if index else None
    is_alone = len(inputs) == 1 and are_documents == inputs.first.are_documents
    if index and is_alone and _has_same_text(index, variant, treatment):
        order = request.order_for(index, variant, brought)
        check_output(request.output, replace(index.contents, order=order))
        if column := _converted(index, order, resources):
            return column

    length = inputs.first.length * (1 + treatment.both_strands) if len(inputs) == 1 else 0
    builder = stack.enter_context(builder_for(Subject(inputs.name, variant, length), resources))
    if are_documents:
        documents = Documents(inputs, stack.enter_context(resources.nameless_file()), resources)
        if brought and brought.symbols == bytes(sorted(brought.symbols)):
            brought = None  # or the bytes that are new would come last
        order, records = request.order_for(documents, variant, brought), documents.records
        contents = Contents(order, variant, records, files=records.files, are_documents=True)
        return Column(contents, documents.column(order.symbols, builder, resources))

    intake = stack.enter_context(Intake(inputs, treatment, resources))
    text = intake.text()
    if treatment.as_records and not is_multi(variant):
        text = without_last_byte(text)  # separators only stand between the records
    text, turned = _reported(iterate_ahead(text), inputs, resources.on_progress), None
    with summed_notes(len(inputs), lambda: inputs.current_name):
        if treatment.orient:
            orienter = Orienter(text, inputs.name, stack.enter_context(resources.nameless_file()))
            turned = orienter.choose(intake.records().lengths, resources)
            text = orienter.text(turned)
        builder.take(text)
    intake.note(is_bwtx=(is_bwtx := output_format(request.output) == ".bwtx"))

    source = _Taken(builder, inputs.name, intake.records() if treatment.as_records else None)
    if not source.alphabet:
        raise BwtError(f"{inputs.name} has only empty lines")
    order = request.order_for(source, variant, brought)
    files = intake.files() if is_bwtx and treatment.as_records else None
    contents = Contents(order, variant, source.records, treatment.both_strands, files, turned)
    contents = _with_true_records(contents, intake, len(inputs), request)
    check_output(request.output, contents)
    if contents.order.contexts:
        return _under_contexts(builder, source, contents, resources)
    if kind_of(variant).records != "input" and (turned is not None or len(files or ()) > 1):
        return _traced(builder, contents, resources, stack)
    return _built(builder, contents)


def _with_true_records(
    contents: Contents, intake: Intake, inputs: int, request: Request
) -> Contents:
    """An index lists its records only where it knows which marker is whose."""
    if not is_multi(contents.variant):
        if intake.loose_strands and inputs > 1:
            raise BwtError(f"joining {intake.loose_strands} needs --variant multi")
        return replace(contents, both_strands=False) if intake.loose_strands else contents
    if contents.variant == "multi" and intake.loose_strands and intake.has_names:
        give_note(f"the strands of {intake.loose_strands} have no names, so none are kept")
    # Numbers are worth listing where they tell which strands belong together, or that none do.
    extension = output_format(request.output)
    lists_numbers = extension == ".fmd" or (extension == ".bwtx" and contents.both_strands)
    is_known = (
        contents.variant == "multi" or contents.turned is not None
    ) and not intake.loose_strands
    is_listed = is_known and (intake.has_names or lists_numbers)
    return contents if is_listed else replace(contents, records=None)


def _built(builder: Builder, contents: Contents) -> Column:
    return Column(contents, builder.column(contents.column_order.symbols))


def _traced(builder: Builder, contents: Contents, resources: Resources, stack: ExitStack) -> Column:
    """Under a record order, with what is known about each record moved to its place."""
    needed = BYTES_A_TRACED_RECORD * int(builder.counts[SEPARATOR])
    if contents.turned is None and needed > resources.memory:
        more = format_size(needed - resources.memory)
        give_note(f"the records' files are not kept, which in this order needs {more} more memory")
        return _built(builder, replace(contents, files=None))
    resources.require_memory(needed, "knowing which records are turned, in this order,")
    runs, file = _built(builder, contents).runs, stack.enter_context(resources.nameless_file())
    column = pack(joined(runs), contents.column_order, "the new index", file)
    contents = traced(contents, builder.text(), column, resources)
    return Column(contents, column.runs(resources.stage("writing")))


def _under_contexts(
    builder: Builder, text: Source, contents: Contents, resources: Resources
) -> Column:
    """No builder follows contexts, so the rows of the base ordering are rearranged."""
    name, fits = text.name, len(text) <= min(resources.memory // CONTEXT_BYTES, MAX_TEXT_BYTES)
    if builder.has_parsed or not fits:
        base = resources.folder / "base.bwtx"
        _write(base, _built(builder, replace(contents, order=contents.order.base)), resources)
        # It stays open, so it must leave the folder, as `Resources.nameless_file` explains.
        base = base.replace(resources.folder.with_name(f".{resources.folder.name}"))
        text = index = open_index(base)
        base.unlink()
        index.name = name
        with suppress(TooLarge) if fits else nullcontext():
            return _reordered(index, contents.order, resources, has_other_way=fits)
    resources.on_progress("sorting", None)
    matrix = sort_rotations(text.whole(), contents.order)
    return Column(contents, runs_of(matrix), matrix.stats.table_bytes)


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


def _reported(pieces: Iterable[bytes], inputs: Inputs, on_progress: OnProgress) -> Iterator[bytes]:
    for piece in pieces:
        on_progress("reading", inputs.share_read)
        yield piece


def _write(output: Path, column: Column, resources: Resources) -> Built:
    rows = runs = pairs = 0

    def counted() -> Iterator[Runs]:
        nonlocal rows, runs, pairs
        for batch in joined(column.runs):
            rows, runs = rows + int(batch.lengths.sum()), runs + len(batch.lengths)
            pairs += int(((batch.lengths[batch.lengths > LONGEST_RUN] - 1) // LONGEST_RUN).sum())
            yield batch

    report = resources.stage("sampling positions")
    size = write_index(
        output,
        counted(),
        column.contents,
        report=report,
        memory=resources.memory,
    )
    order = column.contents.order.to_public()
    return Built(Stats(order, rows - 1, runs, 2 * (runs + pairs), column.table_bytes), size)


def _has_same_text(index: RunIndex, variant: Variant, treatment: Treatment) -> bool:
    """Whether the index already holds the wanted records, in the wanted order."""
    is_folded = treatment.bases and index.alphabet.translate(None, treatment.bases)
    has_same_strands = treatment.both_strands == index.contents.both_strands
    has_same_strands &= treatment.orient == index.is_oriented
    return index.holds(variant) and has_same_strands and not is_folded


def _converted(index: RunIndex, order: Ordering, resources: Resources) -> Column | None:
    """The index under an ordering, or None if building it again is the only way that fits."""
    if order == index.order:
        return Column(index.contents, index.column.runs(resources.stage("converting")))
    if index.variant in ("marker", "multi"):
        with suppress(TooLarge):
            return _reordered(index, order, resources, has_other_way=True)
    return None


def _reordered(
    index: RunIndex, order: Ordering, resources: Resources, *, has_other_way: bool
) -> Column:
    """By the repeat tree, whose leaves in another order are that ordering's runs."""
    count, _ = RunMatrix(index).last.size
    resources.require_memory(_TREE_BYTES_A_RUN * count, f"reordering the runs of {index.name}")
    most_leaves = max(2 * count, resources.memory // _TREE_BYTES_A_LEAF)
    if has_other_way:
        most_leaves = min(most_leaves, leaves_worth_building(index))
    with reporting_to(resources.stage("reordering")):
        tree_of_index(index, bool(order.contexts), most_leaves)
        matrix = rearranged(index, order.restricted_to(index.alphabet))
        table_bytes = matrix.stats.table_bytes
    runs = matrix.column.runs(resources.stage("writing"))
    return Column(replace(index.contents, order=order), runs, table_bytes)
