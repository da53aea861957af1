"""Which input record each marker stands for, once a record order has moved them.

The builders rearrange symbols of L, and never learn the order that results. So the records are
spelled from the column, and known again by their digests. Equal ones may take each other's place.
"""

from collections.abc import Iterable
from dataclasses import replace
from hashlib import blake2b

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.runs import Contents
from bwt_tui.columns.walking import spell_text
from bwt_tui.formats.writing import name_lines
from bwt_tui.indexing.resources import Resources
from bwt_tui.text.model import Files, Records
from bwt_tui.text.names import ChosenNames, NameLines

BYTES_A_TRACED_RECORD = 56
_DIGEST_BYTES = 16


def traced(
    contents: Contents, given: Iterable[bytes], column: RunColumn, resources: Resources
) -> Contents:
    """From the contents in input order, those in the order of the column's markers."""
    numbers = np.empty(column.markers, np.int64)
    stored = spell_text(column, resources.stage("tracing records"), resources.memory)
    numbers[_by_digest(stored)] = _by_digest(given)
    if (files := contents.files) is not None:
        firsts = np.flatnonzero(np.diff(own := files.of(numbers), prepend=-1))
        contents = replace(contents, files=Files(files.names, firsts, own[firsts]))
    if contents.turned is not None:
        contents = replace(contents, turned=contents.turned[numbers])
    if (records := contents.records) is not None:
        names = ChosenNames(NameLines(b"".join(name_lines(records.names)), len(records)), numbers)
        circular = np.flatnonzero(np.isin(numbers, records.circular)).tolist()
        contents = replace(contents, records=Records(names, records.lengths[numbers], circular))
    return contents


def _by_digest(pieces: Iterable[bytes]) -> Int64s:
    """The numbers of some records, which each end in a newline, in the order of their digests."""
    digests, unfinished = bytearray(), blake2b(digest_size=_DIGEST_BYTES)
    for piece in pieces:
        *ends, rest = piece.split(b"\n")
        for end in ends:
            unfinished.update(end)
            digests += unfinished.digest()
            unfinished = blake2b(digest_size=_DIGEST_BYTES)
        unfinished.update(rest)
    return np.lexsort(np.frombuffer(digests, np.uint64).reshape(-1, 2).T)
