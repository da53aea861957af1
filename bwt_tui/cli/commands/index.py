"""`bwt-tui index`"""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

import bwt_tui
from bwt_tui.base.choices import VariantName
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import format_size, share_one_heap
from bwt_tui.base.streams import is_standard_output
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_texts
from bwt_tui.cli.output import emit, emit_json, note
from bwt_tui.cli.progress import with_stages
from bwt_tui.text.escapes import printable


def command(
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="OUT", help="Ends in .bwtx, .fmd, .bre or .bwt.heads."),
    ],
    sources: options.Inputs = None,
    literal: options.Text = None,
    input_list: Annotated[
        str | None,
        Option("--inputs", metavar="LIST", help="A file with the paths of inputs, one a line."),
    ] = None,
    documents: Annotated[
        bool, Option("--documents", help="Make each file one record, whatever bytes it has.")
    ] = False,
    spec: Annotated[
        str | None,
        Option(
            "--order",
            metavar="O",
            help=f"{options.ORDER_HELP} [default: that of the format or the input index, or ascii]",
        ),
    ] = None,
    format: options.Format = "auto",
    variant: Annotated[
        VariantName | None,
        Option(
            metavar="marker|multi",
            help="One end marker, or one a record. [default: multi for sequence files]",
        ),
    ] = None,
    records: options.Records = "input",
    both_strands: options.BothStrands = False,
    forward_only: Annotated[
        bool, Option("--forward-only", help="Leave the reverse complements out of an .fmd.")
    ] = False,
    orient: Annotated[
        bool, Option("--orient", help="Store each record on the strand that agrees with the rest.")
    ] = False,
    threads: options.Threads = None,
    memory: Annotated[
        str | None,
        Option(metavar="SIZE", help="The most to use, such as 8G. [default: what is available]"),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Sort the parts on this Dask scheduler's workers."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Build a run-length index of any size, or convert, reorder or join indexes.

    A folder stands for the files under it, sorted.
    """
    from bwt_tui.cli.sizes import fit_for_terminal

    if both_strands and forward_only:
        raise BwtError("give either --both-strands or --forward-only, not both")
    share_one_heap()
    has_paths = literal is None and (sources or input_list is not None)
    built = with_stages(
        partial(
            bwt_tui.build_index,
            (sources or []) if has_paths else load_texts(sources, literal, format),
            output,
            spec,
            variant=variant,
            records=records,
            both_strands=both_strands if both_strands or forward_only else None,
            orient=orient if orient or forward_only else None,
            documents=documents,
            input_list=input_list,
            format=format,
            threads=threads,
            memory=memory,
            scheduler=scheduler,
        )
    )
    stats = built.stats
    if as_json:
        emit_json(fit_for_terminal(built.to_dict(), stats, output.name))
    else:
        sizes = counted(stats.length + 1, "row"), counted(stats.runs, "run")
        say = note if is_standard_output(output) else emit
        say(f"{printable(str(output))}: {', '.join(sizes)}, {format_size(built.index_bytes)}")
