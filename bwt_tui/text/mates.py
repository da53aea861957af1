"""Paired reads, as far as their names show them."""

import re
from itertools import islice

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.text.model import Text

_NAMES_COMPARED = 1000
_SIDE = re.compile(r"[/._][12]$")


def check_mates(reads: Text, mates: Text) -> None:
    """Refuse files that cannot be a pair, and note those that do not look like one."""
    assert reads.records is not None and mates.records is not None
    if len(reads.records) != len(mates.records):
        raise BwtError(
            f"{reads.name} has {len(reads.records):,} records and {mates.name} has "
            f"{len(mates.records):,}, so they are no pair"
        )
    for name, mate in zip(_first_names(reads), _first_names(mates), strict=True):
        if _SIDE.sub("", name) != _SIDE.sub("", mate):
            give_note(f"records are paired by their places, but {name} and {mate} differ in name")
            return


def note_interleaving(reads: Text) -> None:
    """Reordering would part the pairs of a file that has both reads of each."""
    names = _first_names(reads)
    pairs = list(zip(names[::2], names[1::2], strict=False))
    is_paired = all(a == b or (a[-2:], a[:-1] + "2") == ("/1", b) for a, b in pairs)
    if is_paired and len({a for a, _ in pairs}) > 1:
        give_note(
            f"{reads.name} looks interleaved, and its pairs are now apart; "
            "split it in two and use --mate"
        )


def _first_names(text: Text) -> list[str]:
    return list(islice(text.records.names if text.records else (), _NAMES_COMPARED))
