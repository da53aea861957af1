"""Building a run-length index."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from bwt_tui.base.choices import Format, RecordOrder, VariantName
from bwt_tui.base.quantities import parse_size
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.indexing.build import Built, write_built_index
from bwt_tui.indexing.request import Request
from bwt_tui.orderings.notation import OrderSpec, read_spec
from bwt_tui.text.model import Source, Text

Input = str | os.PathLike[str] | bytes | Text | RunIndex


def build_index(
    inputs: Input | Sequence[Input],
    output: str | os.PathLike[str],
    order: OrderSpec | None = None,
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
    both_strands: bool | None = None,
    format: Format = "auto",
    memory: int | str | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[str, float | None], object] = lambda stage, fraction: None,
) -> Built:
    r"""Write a run-length index of any size: a `.bwtx`, `.fmd`, `.bre` or `.bwt.heads`.

    An input is a path, which is streamed, or `bytes` or a `Text`. It may be another index.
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
    )
    given = [Text(each) if isinstance(each, bytes) else each for each in listed]
    return write_built_index(given, request, on_progress)
