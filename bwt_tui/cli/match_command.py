"""`mums` and `mems`: one command with MUMmer's options, under two defaults."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bwt_tui.base.choices import Format
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import without_notes
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_to_match
from bwt_tui.cli.output import emit_stream

if TYPE_CHECKING:
    from bwt_tui.queries.matches import Strands, Unique
    from bwt_tui.text.model import Text

ReferenceInput = Annotated[str, Argument(metavar="REF", help="A path, or - for standard input.")]
QueryInputs = Annotated[list[str], Argument(metavar="QUERY...", help="One file or more.")]
InBoth = Annotated[bool, Option("-mum", "--mum", help="Matches that are unique in both texts.")]
InReference = Annotated[
    bool,
    Option("-mumreference", "-mumcand", "--mumreference", help="Matches that are unique in REF."),
]
InNeither = Annotated[bool, Option("-maxmatch", "--maxmatch", help="All matches, unique or not.")]
BothStrands = Annotated[
    bool, Option("-b", "--both-strands", help="Match the query's reverse complement too.")
]
ReverseOnly = Annotated[
    bool, Option("-r", "--reverse-only", help="Match only the query's reverse complement.")
]
ForwardPositions = Annotated[
    bool,
    Option("-c", "--forward-positions", help="Count reverse matches along the forward strand."),
]
AcgtOnly = Annotated[bool, Option("-n", "--acgt-only", help="Match only A, C, G and T or U.")]
UAsT = Annotated[bool, Option("--u-as-t", help="Let U match T, to compare RNA with DNA.")]
AlwaysName = Annotated[
    bool, Option("-F", "--always-name", help="Name the reference record even if there is only one.")
]
ShowLengths = Annotated[
    bool, Option("-L", "--show-lengths", help="Give each query record's length in its header.")
]
ShowStrings = Annotated[bool, Option("-s", "--show-strings", help="Print each matching string.")]


def match_command(default: "Unique", summary: str) -> Callable[..., None]:
    def command(
        reference_source: ReferenceInput,
        query_sources: QueryInputs,
        in_both: InBoth = False,
        in_reference: InReference = False,
        in_neither: InNeither = False,
        min_length: options.MinLength = 20,
        both: BothStrands = False,
        reverse_only: ReverseOnly = False,
        forward_positions: ForwardPositions = False,
        acgt_only: AcgtOnly = False,
        u_as_t: UAsT = False,
        always_name: AlwaysName = False,
        show_lengths: ShowLengths = False,
        show_strings: ShowStrings = False,
        format: options.Format = "auto",
    ) -> None:
        from bwt_tui.cli.match_table import MatchTable
        from bwt_tui.queries.matches import MatchSettings

        unique = _choose_unique(in_both, in_reference, in_neither) or default
        strands = _choose_strands(both, reverse_only, forward_positions)
        settings = MatchSettings(unique, min_length, strands, acgt_only, u_as_t)
        reference, queries = _load_pair(reference_source, query_sources, format)
        table = MatchTable(
            reference, settings, forward_positions, always_name, show_lengths, show_strings
        )
        emit_stream("matching", table.lines(queries))

    command.__doc__ = summary
    return command


def _choose_unique(in_both: bool, in_reference: bool, in_neither: bool) -> "Unique | None":
    if in_both + in_reference + in_neither > 1:
        raise BwtError("give only one of -mum, -mumreference and -maxmatch")
    return "both" if in_both else "reference" if in_reference else "neither" if in_neither else None


def _choose_strands(both: bool, reverse_only: bool, forward_positions: bool) -> "Strands":
    if both and reverse_only:
        raise BwtError("give either -b or -r, not both")
    if forward_positions and not (both or reverse_only):
        raise BwtError("-c applies to reverse matches, so it needs -b or -r")
    return "both" if both else "reverse" if reverse_only else "forward"


def _load_pair(reference: str, queries: list[str], format: Format) -> tuple["Text", list["Text"]]:
    """The reference and the queries. A source that is named twice is read once."""
    from bwt_tui.text.formats import DESPITE_CAVEAT

    sources = list(dict.fromkeys([reference, *queries]))
    with without_notes(DESPITE_CAVEAT):  # matching refuses such a text, in the same words
        texts = dict(zip(sources, load_to_match(sources, None, format), strict=True))
    return texts[reference], [texts[source] for source in queries]
