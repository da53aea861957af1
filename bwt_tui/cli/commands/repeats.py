"""`bwt-tui repeats`"""

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bwt_tui.cli import options
from bwt_tui.cli.opening import load_to_match
from bwt_tui.cli.output import emit_stream
from bwt_tui.cli.progress import with_spinner
from bwt_tui.text.escapes import format_pattern, readable_pattern

if TYPE_CHECKING:
    from bwt_tui.queries.repeats import Repeats
    from bwt_tui.text.model import Text

_BRIEF_BYTES = 60
_BRIEF_HELP = f"Give only the first position, and the first {_BRIEF_BYTES} bytes of the string."


def command(
    source: options.Input = None,
    literal: options.Text = None,
    min_length: options.MinLength = 1,
    top: Annotated[
        int | None, Option("--top", metavar="N", min=1, help="List only the N longest.")
    ] = None,
    brief: Annotated[bool, Option("--brief", help=_BRIEF_HELP)] = False,
    format: options.Format = "auto",
    as_json: options.Json = False,
) -> None:
    """List maximal repeats, longest first: length, count, string and positions."""
    from bwt_tui.queries.repeats import find_repeats

    (text,) = load_to_match([] if source is None else [source], literal, format)
    repeats = with_spinner("finding repeats", lambda: find_repeats(text, min_length, top))
    emit_stream("listing repeats", _lines(text, repeats, brief, as_json))


def _lines(text: "Text", repeats: "Repeats", brief: bool, as_json: bool) -> Iterator[str]:
    from bwt_tui.base.arrays import chunks
    from bwt_tui.cli.tables import PositionNames

    places = PositionNames(text)
    shows_letters = not as_json and sys.stdout.isatty() and "utf" in sys.stdout.encoding.lower()
    spell = readable_pattern if shows_letters else format_pattern
    for repeat in range(len(repeats)):
        length, count = int(repeats.lengths[repeat]), int(repeats.counts[repeat])
        positions = repeats.positions[repeat : repeat + 1] if brief else repeats.occurrences(repeat)
        start, shown = int(positions[0]), min(length, _BRIEF_BYTES) if brief else length
        string = spell(text.data[start : start + shown])
        if as_json:
            records, offsets = places.locate(positions)
            fields = {"length": length, "count": count, "string": string, "positions": offsets}
            if text.records is not None:
                fields["records"] = [places.name(record) for record in records]
            yield json.dumps(fields) + "\n"
        else:
            yield f"{length}\t{count}\t{string}\t"
            for part in chunks(len(positions)):
                ending = "\n" if part.stop == len(positions) else " "
                yield " ".join(places.spell(*places.locate(positions[part]), ":")) + ending
