"""From a path or standard input to a `Source`: an index if it is one, and otherwise a `Text`."""

import os
from collections.abc import Callable
from pathlib import Path

from bwt_tui.base.choices import Format
from bwt_tui.formats.index_files import index_in, is_index_file, open_index
from bwt_tui.text.model import Source
from bwt_tui.text.read import parse_text, read_bytes


def read_source(
    source: str | os.PathLike[str],
    format: Format = "auto",
    read: Callable[[str], tuple[bytes, str]] = read_bytes,
) -> Source:
    """An index is known only under the format `auto`. In a regular file, it is mapped."""
    if format == "auto" and is_index_file(source):
        return open_index(Path(source))
    data, name = read(os.fspath(source))
    if format != "auto":
        return parse_text(data, name, format)
    if index := index_in(data, name):
        return index
    text = parse_text(data, name)
    return (index_in(text.data, name) if text.records is None else None) or text  # once expanded
