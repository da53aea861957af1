"""`bwt-tui smems`"""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit_stream
from bwt_tui.cli.progress import with_spinner

if TYPE_CHECKING:
    from bwt_tui.queries.smems import Found, SmemFinder
    from bwt_tui.text.model import Text

_QUERY_HELP = "FASTA or FASTQ files. Any other file is one query, or for DNA one a line."
_POSITIONS_HELP = "Add up to N places of each, as record:strand:offset."
_GAP_HELP = "Print instead the stretches of N or more that no SMEM covers."


def command(
    source: Annotated[str, Argument(metavar="INPUT", help="An index, or any text.")],
    query_sources: Annotated[list[str], Argument(metavar="QUERY...", help=_QUERY_HELP)],
    min_length: options.MinLength = 19,
    min_count: Annotated[
        int, Option("-c", "--min-count", metavar="N", min=1, help="The least occurrences.")
    ] = 1,
    positions: Annotated[
        int, Option("-p", "--positions", metavar="N", min=0, help=_POSITIONS_HELP)
    ] = 0,
    gap: Annotated[int, Option(metavar="N", min=0, help=_GAP_HELP)] = 0,
    cov: Annotated[
        bool, Option("--cov", help="Print instead how much of each is covered.")
    ] = False,
    as_lines: Annotated[bool, Option("-L", "--lines", help="Each line is a query.")] = False,
    threads: Annotated[
        int | None,
        Option("-t", "--threads", min=1, show_default="every CPU that the job was given"),
    ] = None,
    format: options.Format = "auto",
) -> None:
    """List super-maximal exact matches, as ropebwt3 mem does: query, start, end and count."""
    from bwt_tui.base.threads import map_streaming, using_threads
    from bwt_tui.queries.smems import SmemFinder
    from bwt_tui.text.blocks import record_batches
    from bwt_tui.text.pipes import pipes_among
    from bwt_tui.text.read import read_pieces, short_name

    if bool(gap) + cov > 1:
        raise BwtError("give either --gap or --cov, not both")
    pipes_among([source, *query_sources])  # refuses a missing one before long work
    positions *= not (gap or cov)

    def lines(queries: "Text") -> str:
        return _lines(finder, queries, finder.find(queries, positions), gap, cov)

    with using_threads(threads):
        text, _ = Opening(format, work="scan").one([source], None)
        finder = with_spinner("indexing", lambda: SmemFinder(text, min_length, min_count))
        if positions and text.has_both_strands and not (text.records and text.records.are_paired):
            give_note(f"{text.name} does not say which strands are whose, so each is a record")
        batches = (
            queries
            for path in query_sources
            for queries in record_batches(
                read_pieces(path), short_name(path), as_lines or finder.is_dna
            )
        )
        emit_stream("matching", map_streaming(lines, batches))


def _lines(finder: "SmemFinder", queries: "Text", found: "Found", gap: int, cov: bool) -> str:
    import numpy as np

    from bwt_tui.cli.tables import joined_cells, name_cells, strand_cells, tab_lines
    from bwt_tui.queries.smems import covered, gaps, query_bounds

    (_, lengths), (numbers, starts, ends) = query_bounds(queries), found.smems
    if gap:
        numbers, starts, ends = gaps(queries, found.smems, gap)
        return tab_lines(name_cells(queries, numbers), starts, ends, lengths[numbers])
    if cov:
        numbers = np.flatnonzero(totals := covered(queries, found.smems))
        return tab_lines(name_cells(queries, numbers), lengths[numbers], totals[numbers])
    columns = [name_cells(queries, numbers), starts, ends, found.counts]
    if (hits := found.hits) is None:
        return tab_lines(*columns)
    listed = np.bincount(hits.patterns, minlength=len(numbers))
    strands = strand_cells(hits.reverse)
    places = joined_cells(
        [name_cells(finder.text, hits.records), strands, hits.offsets], b":", b"\t"
    )
    cells, bounds = places.split("\t"), listed.cumsum().tolist()
    heads = tab_lines(*columns, listed).split("\n")
    return "".join(
        "\t".join([head, *cells[start:stop]]) + "\n"
        for head, start, stop in zip(heads, [0, *bounds], bounds, strict=False)
    )
