"""One line of symbols, without what `echo` or an editor put round it."""

import codecs
import re
from contextlib import suppress

from bwt_tui.text.encoding import wide_encoding

_BLANKS = b" \t"
_LINE_ENDS = b"\r\n"
_LINE_END = re.compile(rb"\r\n?|\n")
_CONTROL = re.compile(rb"[\0-\x08\n-\x1f\x7f]")
_NARROWEST_WRAP = 10
_WIDEST_WRAP = 1000
_SYMBOLS_PER_END = 3


def is_saved_line(data: bytes) -> bool:
    """Whether this is one printable line, perhaps wrapped, with a line end or byte-order mark."""
    contents = _decoded(data)
    line = contents.rstrip(_BLANKS + _LINE_ENDS)
    if not line or not (contents != data or _LINE_END.search(contents, len(line))):
        return False
    line = _unwrapped(line, least_breaks=2) or line
    is_utf8 = line.isascii() or line.decode(errors="ignore").encode() == line
    return is_utf8 and not _CONTROL.search(line)


def outweighs_its_ends(data: bytes) -> bool:
    """Whether the line is long beside the blanks and line ends round it, as a typed one is."""
    contents = _decoded(data)
    symbols = len(contents.strip(_BLANKS + _LINE_ENDS))
    return symbols > _SYMBOLS_PER_END * (len(contents) - symbols - contents.count(b"\r\n"))


def tidyings(data: bytes) -> list[bytes]:
    """What the writer may have meant, other than these very bytes; the likeliest first."""
    contents = _decoded(data)
    bare = contents.strip(_BLANKS + _LINE_ENDS)
    unended = [contents.removesuffix(b"\n").removesuffix(b"\r")]
    if not is_saved_line(data):  # a true column that went through echo
        unended.append(data.removesuffix(b"\n"))
    if not bare or _LINE_END.search(bare):
        readings = [_unwrapped(bare), *unended, contents]
    else:
        start = contents.index(bare)
        before = _LINE_END.split(contents[:start])[-1]
        after = _LINE_END.split(contents[start + len(bare) :])[0]
        readings = [bare, before + bare, before + bare + after]
        # Blanks at the ends are probably symbols if there are more between them.
        if any(blank in bare for blank in _BLANKS):
            readings.reverse()
        readings += [*unended, contents]
    return [reading for reading in dict.fromkeys(readings) if reading and reading != data]


def describe_tidying(data: bytes, reading: bytes) -> str:
    """How one of `tidyings(data)` came about, such as `as UTF-16LE, without its line end`."""
    contents = _decoded(data)
    dropped = []
    if reading != data.removesuffix(b"\n") and contents != data:
        if encoding := wide_encoding(data):
            return f"as {encoding}"
        dropped.append("byte-order mark")
    if sum(map(contents.count, _BLANKS)) > sum(map(reading.count, _BLANKS)):
        dropped.append("outer blanks")
    if ends := len(_LINE_END.findall(contents)) - len(_LINE_END.findall(reading)):
        dropped.append("line end" + "s" * (ends > 1))
    return f"without its {' and '.join(dropped) or 'line end'}"


def _decoded(data: bytes) -> bytes:
    if encoding := wide_encoding(data):
        with suppress(UnicodeDecodeError):
            data = data.decode(encoding).encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _unwrapped(bare: bytes, least_breaks: int = 1) -> bytes:
    """The lines joined, if they were cut at one width; otherwise nothing."""
    first = _LINE_END.search(bare, 0, _WIDEST_WRAP + 2)
    if first is None or (width := first.start()) < _NARROWEST_WRAP:
        return b""
    step = first.end()
    breaks = bare[width::step]
    if len(breaks) < least_breaks or breaks.strip(first[0][:1]):
        return b""
    joined = bare.translate(None, _LINE_ENDS)
    return joined if len(bare) - len(joined) == len(breaks) * len(first[0]) else b""
