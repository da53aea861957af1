"""What the public functions accept as a text."""

from collections.abc import Sequence

from bwt_tui.base.errors import BwtError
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


def as_bytes(value: bytes | bytearray | memoryview | str) -> bytes:
    if isinstance(value, bytes):
        return value
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape")
    return memoryview(value).tobytes()
