"""CSV in which the user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

Table = Iterable[Sequence[object]]

# A spreadsheet would run a cell that starts like this, unless it is a number. A leading quote is
# quoted too, so that reading can take one off.
_FORMULA = re.compile(r"(?!-[0-9.]+(e-?[0-9]+)?\Z) *[-=+@\t\r']")


def format_csv(rows: Table) -> bytes:
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return output.getvalue().encode("utf-8", "backslashreplace")


def plain_cell(cell: str) -> str:
    """What `format_csv` was given."""
    return cell.strip().removeprefix("'")


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
