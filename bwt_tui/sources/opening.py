"""The one door: a path becomes a text or a checked index, built if the text is too large."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, TypeVar

from bwt_tui.base.choices import Format, Variant
from bwt_tui.base.errors import TooLarge
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import current_report
from bwt_tui.base.resources import require_memory
from bwt_tui.formats.index_files import index_in, is_index_file, open_index
from bwt_tui.sources.matrices import matrix_memory, require_tree_memory
from bwt_tui.text.model import Source, Text
from bwt_tui.text.read import parse_text, read_bytes

Held = TypeVar("Held")
Work = Literal["scan", "sort", "search"]


def read_source(
    source: str | os.PathLike[str],
    format: Format = "auto",
    read: Callable[[str], tuple[bytes, str]] = read_bytes,
    *,
    at_once: bool = False,
) -> Source:
    """An index is known only under the format `auto`. In a regular file, it is mapped.

    The explorer wants it `at_once`, and checks it after the first screen, as it prepares a pane.
    """
    found = _unchecked(source, format, read)
    if not at_once:
        found.verify()
    return found


def open_source(path: Path) -> Source:
    """A file that the user picks in the app."""

    def hold() -> Source:
        source = read_source(path, at_once=True)
        require_room([source], "marker", "sort")
        return source

    def index() -> Source:
        from bwt_tui.indexing.request import Request
        from bwt_tui.sources.too_large import index_instead

        report = current_report()
        return index_instead([path], Request(), lambda _stage, share: report(share or 0))

    return held_or_indexed([str(path)], hold, index)


def held_or_indexed(
    paths: Sequence[str], hold: Callable[[], Held], index: Callable[[], Held]
) -> Held:
    """What `hold` makes of these files, or what `index` does if they are texts too large for it."""
    try:
        return hold()
    except TooLarge as refusal:
        if not all(map(_is_text, paths)):
            raise
        give_note(f"{refusal}; building an index of it, which `bwt-tui index` would keep")
    return index()


def require_room(sources: Sequence[Source], variant: Variant, work: Work) -> None:
    """Refuse texts that leave no room for this work. An index needs none to speak of."""
    if work != "scan" and (texts := [source for source in sources if isinstance(source, Text)]):
        require_memory(matrix_memory(texts[0], variant), f"sorting {texts[0].name}")
        if work == "search":
            require_tree_memory(texts, variant)


def _is_text(path: str) -> bool:
    """Whether it is neither an index nor a session, nor a device, which might never end."""
    is_other = path.lower().endswith(".bwts") or is_index_file(path)
    return not is_other and not Path(path).is_char_device()


def _unchecked(
    source: str | os.PathLike[str], format: Format, read: Callable[[str], tuple[bytes, str]]
) -> Source:
    if format == "auto" and is_index_file(source):
        return open_index(Path(source))
    data, name = read(os.fspath(source))
    if format != "auto":
        return parse_text(data, name, format)
    if index := index_in(data, name):
        return index
    text = parse_text(data, name)
    return (index_in(text.data, name) if text.records is None else None) or text  # once expanded
