"""Staying usable in a forked child, such as a `multiprocessing` worker, which has no threads."""

import os
import sys
from contextlib import suppress


def prepare_for_forks() -> None:
    os.register_at_fork(after_in_child=_sort_on_one_thread)


def _sort_on_one_thread() -> None:
    """libdivsufsort's OpenMP would wait for ever for the threads that it had in the parent.

    The setting belongs to the thread that forked. Threads that start later get teams of their own.
    """
    libraries = sys.modules.get("pydivsufsort.dll")
    for name in ("libdivsufsort", "libdivsufsort64"):
        with suppress(AttributeError):  # not loaded, or built without OpenMP
            getattr(libraries, name).omp_set_num_threads(1)
