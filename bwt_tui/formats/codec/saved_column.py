"""A column that someone typed or saved may have gained a line end, or have had one all along."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, get_args

from bwt_tui.base.choices import ColumnFormat, require_choice
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.formats.codec.inverses import AmbiguousMarkerError, Inversion
from bwt_tui.formats.codec.plain_column import NotATransformError
from bwt_tui.text.compression import expand
from bwt_tui.text.typed_line import describe_tidying, is_saved_line, outweighs_its_ends, tidyings


class Reading(NamedTuple):
    column: bytes
    text: bytes


def restore_saved(
    inversion: Inversion, data: bytes, format: ColumnFormat, *, from_program: bool
) -> bytes:
    """The text of the likeliest reading that has one, with a note if there was a choice."""
    require_choice("format", format, get_args(ColumnFormat))
    if format == "raw":
        return inversion.text_of(data)
    data = _expanded(data)
    if format == "text":
        tidy = next(_tidy_readings(inversion, data), None)
        return tidy.text if tidy else inversion.text_of([*tidyings(data), data][0])
    try:
        exact = Reading(data, inversion.text_of(data))
    except (NotATransformError, AmbiguousMarkerError) as refusal:
        return _restore_tidied(inversion, data, refusal)
    return _choose(inversion, exact, from_program)


def passes_for_typed(inversion: Inversion, column: bytes) -> bool:
    """Whether this true column, once saved, would lose a line end and give another text."""
    return (
        is_saved_line(column)
        and outweighs_its_ends(column)
        and inversion.seems_typed(column, inversion.text_of(column))
        and any(_tidy_readings(inversion, column))
    )


def _tidy_readings(inversion: Inversion, data: bytes) -> Iterator[Reading]:
    """Those that are transforms, the likeliest first."""
    for column in tidyings(data):
        with suppress(NotATransformError, AmbiguousMarkerError):
            yield Reading(column, inversion.text_of(column))


def _choose(inversion: Inversion, exact: Reading, from_program: bool) -> bytes:
    data, order = exact.column, inversion.order
    names_every_byte = not (isinstance(order, str) or data.translate(None, order.symbols))
    may_be_typed = not from_program and not names_every_byte and is_saved_line(data)
    typed = may_be_typed and inversion.seems_typed(*exact)
    if (tidy := next(_tidy_readings(inversion, data), None)) is None:
        if typed:
            give_note("read the column's exact bytes, since as one typed line it is no BWT")
        return exact.text
    how = describe_tidying(data, tidy.column)
    if typed and outweighs_its_ends(data):
        give_note(f"read the column {how}; its exact bytes are a BWT too, with --format raw")
        return tidy.text
    give_note(f"read the column's exact bytes; {how} it is a BWT too, with --format text")
    return exact.text


def _restore_tidied(inversion: Inversion, data: bytes, refusal: BwtError) -> bytes:
    """For a column whose exact bytes were refused."""
    if isinstance(refusal, AmbiguousMarkerError) and not is_saved_line(data):
        raise refusal
    readings = _tidy_readings(inversion, data)
    if (tidy := next(readings, None)) is None:
        raise _refusal_of_line(inversion, tidyings(data)[0]) if is_saved_line(data) else refusal
    how = describe_tidying(data, tidy.column)
    if any(other.column.strip(b" \t") == tidy.column.strip(b" \t") for other in readings):
        give_note(
            f"read the column {how}; with other blanks at its ends it is a BWT too, "
            "so save just its symbols and give --format raw to be sure"
        )
    elif tidy.column != tidyings(data)[0]:
        give_note(f"read the column {how}, but kept a blank or line end: it is no BWT without")
    elif data not in (tidy.column + b"\n", tidy.column + b"\r\n"):
        give_note(f"read the column {how}")
    inversion.note_on_line(tidy.column)
    return tidy.text


def _refusal_of_line(inversion: Inversion, line: bytes) -> BwtError:
    """What is wrong with the line as the user sees it, rather than with its line end."""
    reason = "this is not a BWT"
    try:
        inversion.text_of(line)
    except BwtError as error:
        reason = str(error)
    if odd := re.search("[^\t -~]", line.decode(errors="ignore")):
        reason += f"; it holds U+{ord(odd[0]):04X}, and each byte of that is a symbol"
    return NotATransformError(reason)


def _expanded(data: bytes) -> bytes:
    """A true column may start like a compressed file, but will not pass its checks."""
    with suppress(BwtError):
        data, codec = expand(data, "the column")
        if codec:
            give_note(f"read the column as {codec}")
    return data
