"""pydivsufsort, with its OpenMP kept to the CPUs that this process may use."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from bwt_tui.base import forking
from bwt_tui.base.arrays import Bytes, Int32s
from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import thread_count

__all__ = ["divsufsort", "min_rotation", "transform_in_place"]

# Job scripts set these. As it loads, OpenMP would then pin the importing thread to one CPU, and
# so every thread and process that it starts.
_PINNING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
# A shorter text is sorted sooner than the limits are read.
_SHARED_BYTES = 1 << 14


@contextmanager
def _hidden(names: tuple[str, ...]) -> Iterator[None]:
    values = {name: os.environ.pop(name) for name in names if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(values)


with _hidden(_PINNING):
    import pydivsufsort
    from pydivsufsort import min_rotation


def divsufsort(text: bytes | Bytes) -> Int32s:
    """The suffix array."""
    with _team_of(_threads(len(text))):
        positions: Int32s = pydivsufsort.divsufsort(text)
    return positions


def transform_in_place(rows: Bytes) -> int:
    """Turn a text and one spare byte into its last column, and give the marker's row."""
    length, room = len(rows) - 1, np.empty(len(rows), np.int32)
    # The library's own wrapper would take another byte for each row.
    text, positions = (ctypes.c_void_p(array.ctypes.data) for array in (rows, room))
    with _team_of(_threads(length)):
        row: int = pydivsufsort.dll.libdivsufsort.divbwt(text, text, positions, length)
    if row < 0:
        raise MemoryError
    ctypes.memmove(rows.ctypes.data + row + 1, rows.ctypes.data + row, length - row)
    return row


def _threads(length: int) -> int:
    """OpenMP knows of affinity, but not of quotas or SLURM. Each thread has its own setting."""
    if length < _SHARED_BYTES:
        return 1
    if forking.is_child:  # OpenMP would wait for ever for the threads that it had in the parent
        return 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    most = min(available_cpus(), thread_count())
    return max(1, min(most, int(asked))) if asked.isdecimal() else most


@contextmanager
def _team_of(threads: int) -> Iterator[None]:
    """The setting is put back, since the caller's own libraries may share this OpenMP."""
    before = None
    with suppress(AttributeError):  # built without OpenMP
        library = pydivsufsort.dll.libdivsufsort
        before = library.omp_get_max_threads()
        library.omp_set_num_threads(threads)
    try:
        yield
    finally:
        if before is not None:
            library.omp_set_num_threads(before)
