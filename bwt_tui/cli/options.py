"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from bwt_tui.base import choices
from bwt_tui.base.choices import PRESETS, RecordOrder, VariantName
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import parse_seconds
from bwt_tui.optimize.search.settings import DEFAULT_SECONDS

ORDER_HELP = (
    f"A preset ({', '.join(PRESETS)}), a list such as c,a,0x2c, "
    "or @FILE with such a list or the JSON that optimize printed."
)
_VARIANT_HELP = "With an end marker, without one, line by line, or with a marker for each record."

Input = Annotated[
    str | None,
    Argument(metavar="INPUT", help="A path, or - for standard input.", show_default=False),
]
Inputs = Annotated[
    list[str] | None,
    Argument(metavar="INPUT", help="Paths, or - for standard input.", show_default=False),
]
Text = Annotated[
    str | None, Option("--text", metavar="STRING", help="Use this string in place of INPUT.")
]
Format = Annotated[
    choices.Format, Option("--format", help="How to read INPUT; raw is its exact bytes.")
]
Variant = Annotated[VariantName, Option("--variant", help=_VARIANT_HELP)]
OwnVariant = Annotated[
    VariantName | None,
    Option("--variant", help=_VARIANT_HELP, show_default="marker, or an index's own"),
]
Records = Annotated[
    RecordOrder,
    Option("--records", help="The record order: as given, by their ends, or with the fewest runs."),
]
BothStrands = Annotated[
    bool, Option("--both-strands", help="Put each record's reverse complement after it.")
]
Order = Annotated[str, Option("--order", metavar="O", help=ORDER_HELP)]
OwnOrder = Annotated[
    str | None,
    Option("--order", metavar="O", help=ORDER_HELP, show_default="ascii, or an index's own"),
]
Orders = Annotated[
    list[str] | None, Option("--order", metavar="O", help=f"{ORDER_HELP} May be repeated.")
]
MinLength = Annotated[
    int, Option("-l", "--min-length", metavar="N", min=1, help="The least length to report.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
Output = Annotated[Path | None, Option("--output", "-o", metavar="OUT", help="Write to this file.")]
RequiredOutput = Annotated[
    Path, Option("--output", "-o", metavar="OUT", help="The file to write; - for standard output.")
]
SavedSearch = Annotated[
    Path, Argument(metavar="FILE", help="The .bwts of optimize --save, or a sweep's .csv.")
]


def _seconds(typed: str) -> float:
    try:
        return parse_seconds(typed)
    except BwtError as error:
        raise BadParameter(str(error)) from error


Objective = Annotated[
    choices.Objective | None,
    Option(
        "--objective",
        help="What to minimise: total is rle and the table of contexts; compressed is the file "
        "that encode --compress writes.",
        show_default="rle; total with contexts",
    ),
]
Seconds = Annotated[
    float | None,
    Option(
        "--seconds",
        parser=_seconds,
        metavar="TIME",
        help="Stop after searching for this long, such as 90, 10m or 2h.",
        show_default=f"{DEFAULT_SECONDS:g} where nothing else would end it",
    ),
]
Evaluations = Annotated[
    int | None, Option("--evaluations", help="Stop after scoring this many orderings.")
]
Seed = Annotated[int | None, Option("--seed", help="For random choices.", show_default="0")]
Threads = Annotated[
    int | None, Option("--threads", show_default="every CPU that the job was given")
]


def given(**options: object) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
