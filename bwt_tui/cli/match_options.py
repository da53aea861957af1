"""The arguments that `mums` and `mems` share, under MUMmer's letters."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bwt_tui.base.choices import Format
from bwt_tui.base.errors import BwtError
from bwt_tui.cli.options import load_text

if TYPE_CHECKING:
    from bwt_tui.index.matches import Strands
    from bwt_tui.text.model import Text

ReferenceInput = Annotated[str, Argument(metavar="REF", help="A path, or - for standard input.")]
QueryInputs = Annotated[list[str], Argument(metavar="QUERY...", help="One file or more.")]
MinLength = Annotated[
    int, Option("-l", "--min-length", metavar="N", min=1, help="The least length to report.")
]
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
AcgtOnly = Annotated[bool, Option("-n", "--acgt-only", help="Match only A, C, G and T.")]
AlwaysName = Annotated[
    bool, Option("-F", "--always-name", help="Name the reference record even if there is only one.")
]
ShowLengths = Annotated[
    bool, Option("-L", "--show-lengths", help="Give each query record's length in its header.")
]
ShowStrings = Annotated[bool, Option("-s", "--show-strings", help="Print each matching string.")]


def choose_strands(both: bool, reverse_only: bool, forward_positions: bool) -> "Strands":
    if both and reverse_only:
        raise BwtError("give either -b or -r, not both")
    if forward_positions and not (both or reverse_only):
        raise BwtError("-c applies to reverse matches, so it needs -b or -r")
    return "both" if both else "reverse" if reverse_only else "forward"


def load_pair(reference: str, queries: list[str], format: Format) -> tuple["Text", list["Text"]]:
    """The reference and the queries. A source that is named twice is read once."""
    sources = dict.fromkeys([reference, *queries])
    texts = {source: load_text(source, None, format) for source in sources}
    return texts[reference], [texts[source] for source in queries]
