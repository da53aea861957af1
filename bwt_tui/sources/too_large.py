"""Opening a text that is too large to hold, by indexing it."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bwt_tui.base.arrays import map_path
from bwt_tui.base.choices import is_multi
from bwt_tui.base.errors import TooLarge
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import OnProgress
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.stored import IndexFile
from bwt_tui.formats.index_files import parse_index
from bwt_tui.indexing.build import write_built_index
from bwt_tui.indexing.inputs import Given, name_of
from bwt_tui.indexing.request import Request
from bwt_tui.indexing.resources import PARTS_SUFFIX
from bwt_tui.text.pipes import Stream

# Unlike /tmp, it is seldom held in memory.
_LARGE_TEMPORARIES = "/var/tmp"


def index_instead(given: Sequence[Given], request: Request, on_progress: OnProgress) -> RunIndex:
    """What a command works on in place of the text. Its usual variant is `marker`, but a sequence
    file gets `multi` where only that can be built, or where there is no second try."""
    if request.variant is not None:
        return temporary_index(given, request, on_progress)
    if not isinstance(given[0], Stream):
        with suppress(TooLarge):
            return temporary_index(given, replace(request, variant="marker"), on_progress)
    index = temporary_index(given, request, on_progress)
    if is_multi(index.variant):
        give_note(f"the records of {index.name} have a marker each, as under --variant multi")
    return index


def large_temporaries() -> str | None:
    """The folder for them, or None for the usual one."""
    is_default = "TMPDIR" not in os.environ and os.access(_LARGE_TEMPORARIES, os.W_OK)
    return _LARGE_TEMPORARIES if is_default else None


def temporary_index(given: Sequence[Given], request: Request, on_progress: OnProgress) -> RunIndex:
    """An index in a file that has no name, and goes when the index does."""
    # The file is beside its folder of parts: NFS would not remove a folder with an open file.
    folder = tempfile.mkdtemp(f".bwtx{PARTS_SUFFIX}", "bwt-tui-", large_temporaries())
    path = Path(folder.removesuffix(PARTS_SUFFIX))
    try:
        path.touch(0o600, exist_ok=False)
        write_built_index(given, replace(request, output=path), on_progress)
        return parse_index(IndexFile(map_path(path), name_of(given)))
    finally:
        path.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
