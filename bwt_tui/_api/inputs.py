"""What the public functions accept as a text."""

from collections.abc import Sequence
from itertools import groupby

from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Text
from bwt_tui.text.read import read_text

__all__ = ["BwtError", "Text", "read_text"]

TextLike = bytes | bytearray | memoryview | str | Text


def as_text(text: TextLike) -> Text:
    """A string is its own UTF-8 bytes, never a path: `read_text` reads files."""
    if isinstance(text, Text):
        return text
    return Text(as_bytes(text))


def as_texts(texts: TextLike | Sequence[TextLike]) -> list[Text]:
    if isinstance(texts, TextLike):
        return [as_text(texts)]
    if not texts:
        raise BwtError("there is no text to work on")
    return [as_text(text) for text in texts]


def texts_for(variant: Variant, texts: TextLike | Sequence[TextLike]) -> list[Text]:
    """The multi variant makes one collection of them all. A string in a list may be empty."""
    if not is_multi(variant):
        return as_texts(texts)
    if isinstance(texts, TextLike):
        return [as_collection([as_text(texts)])]
    parts: list[Text] = []
    for is_text, group in groupby(texts, lambda item: isinstance(item, Text)):
        if is_text:
            parts += map(as_text, group)
        else:
            lines = (as_bytes(item) for item in group if not isinstance(item, Text))
            parts.append(Text(b"".join(line.removesuffix(b"\n") + b"\n" for line in lines)))
    return [as_collection(as_texts(parts))]


def text_for(variant: Variant, texts: TextLike | Sequence[TextLike]) -> Text:
    text, *others = texts_for(variant, texts)
    if others:
        raise BwtError("only --variant multi takes several inputs")
    return text


def as_bytes(value: bytes | bytearray | memoryview | str) -> bytes:
    if isinstance(value, bytes):
        return value
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape")
    return memoryview(value).tobytes()
