"""The folder beside an output, in which a build keeps what a later one could carry on from."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import drafts_of, try_lock
from bwt_tui.formats.index_files import output_paths

_SUFFIX = ".parts"
# It also marks the folder as ours, to delete.
_LOCK = "bwt-tui.lock"


@contextmanager
def work_folder(output: Path) -> Iterator[Path]:
    """It goes once the work is done, and after a failure too unless it holds finished parts."""
    folder = output.with_name(output.name + _SUFFIX)
    try:
        folder.mkdir(exist_ok=True)
        if any(folder.iterdir()) and not (folder / _LOCK).exists():
            raise BwtError(f"{folder} is in the way: the parts of {output.name} would go there")
        with (folder / _LOCK).open("ab") as lock:
            if try_lock(lock.fileno()) is False:
                raise BwtError(f"another process is building {output}")
            _remove_drafts(output, folder)
            is_done = False
            try:
                yield folder
                is_done = True
            finally:
                if is_done or all(path.name == _LOCK for path in folder.iterdir()):
                    shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise BwtError(f"cannot write in {folder}: {error.strerror or error}") from error


def _remove_drafts(output: Path, folder: Path) -> None:
    """A build that was killed could not."""
    for draft in chain(folder.glob(".*.tmp"), *map(drafts_of, output_paths(output))):
        draft.unlink(missing_ok=True)
