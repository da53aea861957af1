"""`bwt-tui find`"""

from typing import Annotated

from typer import Argument, Option

from bwt_tui.base.errors import BwtError
from bwt_tui.cli.options import FormatOption, Input, TextOption, load_text
from bwt_tui.cli.output import emit
from bwt_tui.cli.progress import with_spinner
from bwt_tui.cli.streaming import emit_stream
from bwt_tui.text.escapes import parse_pattern

GROUP = "Index"

_PATTERN_HELP = r"What to look for; \xNN, \n, \r, \t, \0 and \\ stand for bytes."


def command(
    source: Input = None,
    typed: Annotated[
        str | None, Argument(metavar="PATTERN", help=_PATTERN_HELP, show_default=False)
    ] = None,
    literal: TextOption = None,
    count: Annotated[bool, Option("--count", help="Print only how many there are.")] = False,
    format: FormatOption = "auto",
) -> None:
    """List a pattern's positions, from 0; in a sequence file, records and offsets."""
    from bwt_tui.cli.position_names import PositionNames
    from bwt_tui.index.scan import scan

    if literal is not None and typed is None:
        source, typed = None, source
    if typed == "":
        raise BwtError("the pattern is empty")
    if typed is None:
        raise BwtError("no pattern: give INPUT PATTERN, or --text STRING PATTERN")
    pattern = parse_pattern(typed)
    text = load_text(source, literal, format)
    batches = scan(text, pattern)
    if count:
        emit(str(with_spinner("searching", lambda: sum(map(len, batches)))))
        return
    places = PositionNames(text)
    lines = ("\n".join(places.spell(batch, "\t")) + "\n" for batch in batches if len(batch))
    emit_stream("searching", lines)
