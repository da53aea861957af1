"""Texts as collections: the records of sequence files, and the lines of plain ones."""

from collections.abc import Container, Sequence

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.lines import joined_lines, line_end, line_starts_and_lengths, note_odd_lines
from bwt_tui.text.model import Files, Records, Source, Text
from bwt_tui.text.names import JoinedNames, SharedNames

_BYTES_PER_LINE = 32
_RECORDS_AT_ONCE = 1 << 16


def as_collection(texts: Sequence[Text], *, exact: Container[Text] = ()) -> Text:
    """One text with the records of them all, in turn. Lines are named by their numbers.

    Odd lines get a note, but in the `exact` texts, which no editor has saved.
    """
    if len(texts) == 1 and texts[0].records is not None:
        return texts[0]
    name = texts[0].name + (f" and {len(texts) - 1:,} more" if len(texts) > 1 else "")
    size = sum(map(len, texts)) + len(texts) - 1
    require_size(size, name)
    require_memory(2 * size + _BYTES_PER_LINE * sum(map(most_records, texts)), f"joining {name}")
    shared = SharedNames()
    for text in texts:
        if text not in exact:
            note_odd_lines(text)
        shared.start(text.name)
        shared.add(() if text.records is None else text.records.names)
    shared.note()
    data = b"\n".join(joined_lines(text) if text.records is None else text.data for text in texts)
    if not data:
        raise BwtError(f"{name} has only an empty line")
    lengths = [record_starts_and_lengths(text)[1] for text in texts]
    names = [
        range(1, len(own) + 1) if text.records is None else text.records.names
        for text, own in zip(texts, lengths, strict=True)
    ]
    are_lines = not any(text.ignores_case for text in texts)
    files = Files.joined([text.files for text in texts], list(map(len, lengths)))
    records = Records(JoinedNames(names), np.concatenate(lengths), are_lines=are_lines, files=files)
    return Text(data, name, records)


def most_records(text: Source) -> int:
    return int(text.counts[ord(line_end(text))]) + 1


def has_several_records(text: Source) -> bool:
    is_ended = (
        isinstance(text, Text) and text.records is None and text.data.endswith(line_end(text))
    )
    return most_records(text) > 1 + is_ended


def record_starts_and_lengths(text: Text) -> tuple[Int64s, Int64s]:
    """Where each record or line starts, and its length."""
    if text.records is None:
        return line_starts_and_lengths(text)
    return text.records.starts, text.records.lengths


def select_records(text: Text, numbers: Int64s) -> Text:
    """A collection of these records, in this order, named by their new places."""
    starts, lengths = (each[numbers] for each in record_starts_and_lengths(text))
    require_memory(2 * len(text), f"choosing among the records of {text.name}")
    parts = []
    for part in chunks(len(numbers), _RECORDS_AT_ONCE):
        spans = map(slice, starts[part].tolist(), (starts[part] + lengths[part]).tolist())
        parts.append(b"\n".join(map(text.data.__getitem__, spans)))
    names = JoinedNames([range(1, len(numbers) + 1)])
    return Text(b"\n".join(parts), text.name, Records(names, lengths, (), not text.ignores_case))
