"""Keeping what the long steps gave, so that a build that was killed need not take them again."""

import hashlib
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write

Arrays = Sequence[NDArray[Any]]

_LAYOUT = 1  # raise it when a step gives other arrays for the same inputs


def kept(folder: Path | None, step: str, inputs: Arrays, work: Callable[[], Arrays]) -> Arrays:
    """What `work` makes of the inputs. The file is named after them; a torn one fails its CRCs."""
    if folder is None:
        return work()
    digest = hashlib.sha256(repr((_LAYOUT, [len(array) for array in inputs])).encode())
    for array in inputs:
        digest.update(array.data)
    path = folder / f"{step}-{digest.hexdigest()[:32]}.npz"
    with suppress(OSError, ValueError, EOFError, zipfile.BadZipFile), path.open("rb") as file:
        return list(np.load(file).values())
    results = work()
    # An interrupted archive may pass its CRCs and yet lack arrays, so it must be written whole.
    # The index is far smaller, and may fit a disk that this does not.
    with suppress(BwtError), atomic_write(path) as archive:
        np.savez(archive, *results)
    return results
