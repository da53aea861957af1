"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bwt_tui.base import choices
from bwt_tui.base.choices import PRESETS, RecordOrder, VariantName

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
SavedSearch = Annotated[Path, Argument(metavar="SAVED.bwts", help="The file of optimize --save.")]
