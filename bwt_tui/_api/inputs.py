"""What the public functions accept as a text."""

import os
from collections.abc import Iterable, Sequence
from itertools import groupby
from numbers import Number
from typing import Any, cast

import numpy as np

from bwt_tui.base.choices import Format, RecordOrder, Variant, VariantName, choose_variant, is_multi
from bwt_tui.base.errors import BwtError
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.sources.opening import read_source
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Source, Symbols, Text, as_bytes
from bwt_tui.text.strands import as_given, with_both_strands

TextLike = Symbols | Source


def read_text(source: str | os.PathLike[str], format: Format = "auto") -> Text:
    """Read a file, or standard input for `-`.

    Compressed files are expanded, FASTA, FASTQ, GenBank and EMBL become their joined sequences,
    and an index gives its text. With the format `raw`, the text is the file's exact bytes.
    """
    return as_given(read_source(source, format).whole())


def read_index(source: str | os.PathLike[str]) -> RunIndex:
    """Open a run-length index, such as an `.fmd`. Every function takes it in place of a text.

    It brings its variant and its ordering. Functions that cannot work from its runs rebuild the
    text, and raise `BwtError` if that would not fit.
    """
    if not isinstance(found := read_source(source), RunIndex):
        raise BwtError(f"{found.name} is not an index; read_text reads a text")
    return found


def both_strands(texts: TextLike | Sequence[TextLike]) -> Source:
    r"""The records or lines of DNA, each followed by its reverse complement, for any function.

    What has both strands already is given back as it is.

    >>> both_strands(["GATTACA", "CC"]).data
    b'GATTACA\nTGTAATC\nCC\nGG'
    """
    if isinstance(texts, Source) and texts.has_both_strands:
        return texts
    return with_both_strands(_as_one_collection(texts))


def as_source(text: TextLike) -> Source:
    return text if isinstance(text, Source) else Text(as_bytes(text))


def as_text(text: TextLike) -> Text:
    """A string is its own UTF-8 bytes, never a path: `read_text` reads files."""
    return as_source(text).whole()


def text_to_match(text: TextLike) -> Text:
    return as_given(as_source(text).for_matching())


def as_texts(texts: TextLike | Sequence[TextLike]) -> list[Text]:
    if not (items := _listed(texts)):
        raise BwtError("there is no text to work on")
    return [as_text(text) for text in items]


def _as_one_collection(texts: TextLike | Sequence[TextLike]) -> Text:
    """A string in a list is a record, and may be empty."""
    items = _listed(texts)
    if items and items[0] is texts:
        return as_collection(as_texts(texts))
    parts: list[Text] = []
    exact: set[Text] = set()
    for is_text, group in groupby(items, lambda item: isinstance(item, Source)):
        if is_text:
            parts += map(as_text, group)
        else:
            lines = (as_bytes(item) for item in group if not isinstance(item, Source))
            parts.append(Text(b"".join(line.removesuffix(b"\n") + b"\n" for line in lines)))
            exact.add(parts[-1])
    return as_collection(as_texts(parts), exact=exact)


def source_for(variant: Variant, texts: TextLike | Sequence[TextLike]) -> Source:
    """The one text to sort. An index of that variant stays one."""
    if len(indexes := _as_indexes(texts, variant)) == 1:
        return indexes[0]
    if is_multi(variant):
        return _as_one_collection(texts)
    text, *others = [as_text(texts)] if isinstance(texts, np.ndarray) else as_texts(texts)
    if others:
        raise BwtError("only --variant multi takes several inputs")
    return text


def sources_for(variant: Variant, texts: TextLike | Sequence[TextLike]) -> Sequence[Source]:
    """The texts to search. Indexes stay indexes; in a multi variant, only if all are of that."""
    if not is_multi(variant):
        return [as_source(text) for text in _listed(texts)] or as_texts([])
    return _as_indexes(texts, variant) or [_as_one_collection(texts)]


def variant_for(
    texts: TextLike | Sequence[TextLike], variant: VariantName | None, records: RecordOrder
) -> Variant:
    """By default the variant that the indexes have, and otherwise `marker`."""
    usual: VariantName = "multi" if _as_indexes(texts, "multi") else "marker"
    return choose_variant(variant or usual, records)


def _as_indexes(texts: object, variant: Variant) -> list[Source]:
    """The texts if they are all indexes that hold the variant, and otherwise none."""
    items = list(texts) if isinstance(texts, list | tuple) else [texts]
    indexes = [item for item in items if isinstance(item, Source) and item.holds(variant)]
    return indexes if len(indexes) == len(items) else []


def _listed(texts: Any) -> list[TextLike]:
    """One text or several, as a list. A sequence of numbers is one text."""
    if isinstance(texts, np.ndarray):
        holds_texts = texts.ndim > 1 or (texts.dtype.kind in "OSU" and texts.itemsize > 1)
        return list(texts) if texts.ndim and holds_texts else [texts]
    if isinstance(texts, bytes | bytearray | memoryview | str) or not isinstance(texts, Iterable):
        return [texts]
    items = list(texts)
    return [cast(Symbols, texts)] if items and isinstance(items[0], Number) else items
