"""What the public functions accept as a text."""

from bwt_tui.text.model import Text

TextLike = bytes | bytearray | memoryview | str | Text


def as_text(text: TextLike) -> Text:
    """A string is its own UTF-8 bytes, never a path: `read_text` reads files."""
    if isinstance(text, Text):
        return text
    return Text(as_bytes(text))


def as_bytes(value: bytes | bytearray | memoryview | str) -> bytes:
    if isinstance(value, bytes):
        return value
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape")
    return memoryview(value).tobytes()
