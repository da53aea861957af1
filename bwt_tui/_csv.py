"""CSV in which the user's text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

Table = Iterable[Sequence[object]]

# A spreadsheet would run a cell that starts with one of these. The quote is here so that no two
# strings are written alike.
_NEEDS_QUOTE = ("=", "+", "-", "@", "\t", "\r", "'")


def format_csv(rows: Table) -> bytes:
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return output.getvalue().encode("utf-8", "backslashreplace")


def csv_cell(value: object) -> str:
    if isinstance(value, str) and value.lstrip(" ").startswith(_NEEDS_QUOTE):
        return f"'{value}"
    return "" if value is None else str(value)
