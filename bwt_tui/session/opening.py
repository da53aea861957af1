"""Reading a file that the user picks in the app."""

from pathlib import Path

from bwt_tui.base.errors import TooLarge
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import current_report
from bwt_tui.base.resources import require_memory
from bwt_tui.formats.index_files import is_index_file
from bwt_tui.matrix.sorting.marker import matrix_bytes
from bwt_tui.session.recent import note_recent
from bwt_tui.sources.reading import read_source
from bwt_tui.text.model import Source, Text


def open_source(path: Path) -> Source:
    """A text, or an index: the file's own, or one that is built of a text too large to sort."""
    try:
        source = _sortable(read_source(path))
    except TooLarge as refusal:
        if is_index_file(path):
            raise
        give_note(f"{refusal}; building an index of it, which `bwt-tui index` would keep")
    else:
        note_recent(path)
        return source
    from bwt_tui.indexing.request import Request
    from bwt_tui.sources.too_large import index_instead  # imports numba

    report = current_report()
    return index_instead([path], Request(), lambda _stage, share: report(share or 0))


def _sortable(source: Source) -> Source:
    if isinstance(source, Text):
        require_memory(matrix_bytes(source), f"sorting {source.name}")
    return source
