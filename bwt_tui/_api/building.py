"""Building a run-length index."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from bwt_tui.base.choices import Format, RecordOrder, VariantName
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_outputs
from bwt_tui.base.quantities import parse_size
from bwt_tui.base.threads import using_threads
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.formats.index_files import output_paths
from bwt_tui.indexing.build import Built, write_built_index
from bwt_tui.indexing.inputs import Given
from bwt_tui.indexing.listing import listed_paths
from bwt_tui.indexing.request import Request
from bwt_tui.orderings.notation import OrderSpec, read_spec
from bwt_tui.text.model import Source, Text
from bwt_tui.text.pipes import Stream

Input = str | os.PathLike[str] | bytes | Text | RunIndex


def build_index(
    inputs: Input | Sequence[Input],
    output: str | os.PathLike[str],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
    both_strands: bool | None = None,
    orient: bool | None = None,
    documents: bool = False,
    input_list: str | os.PathLike[str] | None = None,
    format: Format = "auto",
    threads: int | None = None,
    memory: int | str | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[str, float | None], object] = lambda stage, fraction: None,
) -> Built:
    r"""Write a run-length index of any size: a `.bwtx`, `.fmd`, `.bre` or `.bwt.heads`.

    An input is a path, which is streamed, or `bytes` or a `Text`. It may be another index,
    or a folder, which stands for the files under it. `input_list` is a file with further paths.
    With `documents`, each file is one record, whatever bytes it has. With `orient`, each record
    is stored on the strand that agrees with the others; by default, if the first input's are.
    Sequence files, and several inputs, default to the `multi` variant. An `.fmd` has both strands
    unless `both_strands` is False. `memory` is bytes, or a size such as `"8G"`. `scheduler` is a
    Dask scheduler, whose workers then sort the parts. `on_progress` is told a stage and the
    fraction of it that is done, or None, from any thread, and may raise to stop the build.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     build_index(b"banana", f"{folder}/banana.bwtx").stats.runs
    5
    """
    listed = [inputs] if isinstance(inputs, str | bytes | os.PathLike | Source) else inputs
    request = Request(
        Path(output),
        None if order is None else read_spec(order),
        variant,
        records,
        both_strands,
        format,
        None if memory is None else parse_size(str(memory)),
        scheduler,
        documents,
        orient,
    )
    given = [_as_given(each, documents) for each in listed]
    if input_list is not None:
        check_outputs(output_paths(request.output), [os.fspath(input_list)])
        if input_list == "-" and "-" in given:
            raise BwtError("standard input cannot hold both an input and the list of inputs")
        given += listed_paths(input_list)
    with using_threads(threads):
        return write_built_index(given, request, on_progress)


def _as_given(each: Input, is_document: bool) -> Given:
    if not isinstance(each, bytes):
        return each
    return Text(each) if each or not is_document else Stream("text", iter(()))  # no Text is empty
