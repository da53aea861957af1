"""Compiles the kernels while installing: `python -m bwt_tui.cli.compile_ahead`.

It stops when its time is up. What it has not reached is compiled on first use.
"""

import argparse
import gc
import multiprocessing
import os
import time
from contextlib import suppress
from pathlib import Path

from bwt_tui.base.errors import describe_error
from bwt_tui.base.resources import available_cpus, available_memory
from bwt_tui.cli.output import note
from bwt_tui.cli.progress import bar, clear_status, show_status

SECONDS = 55
_MOST_PROCESSES = 8
_BYTES_A_PROCESS = 800_000_000


def compile_ahead(seconds: float = SECONDS, folder: Path | None = None) -> int:
    """Fill the cache, or else `folder` alone. Returns how many jobs were left undone."""
    deadline = time.monotonic() + seconds
    from bwt_tui._api.rehearsals import REHEARSALS
    from bwt_tui.base.jit import kernel_cache

    kernel_cache.only_folder = folder
    count, done = len(REHEARSALS), 0
    limit = min(available_cpus(), available_memory() // _BYTES_A_PROCESS, _MOST_PROCESSES)
    # Processes, since numba compiles on one thread at a time. Leaving the pool ends them.
    with (
        multiprocessing.get_context("fork").Pool(max(1, limit), gc.disable) as pool,
        suppress(multiprocessing.TimeoutError),
    ):
        failures = pool.imap_unordered(_rehearse, range(count))
        for _ in range(count):
            show_status(f"compiling {bar(done / count)}")
            if failure := failures.next(max(0, deadline - time.monotonic())):
                clear_status()
                note(failure)
            done += not failure
    clear_status()
    return count - done


def _rehearse(number: int) -> str | None:
    from bwt_tui._api.rehearsals import REHEARSALS

    job = REHEARSALS[number].job
    try:
        job()
    except Exception as error:
        return f"could not compile for {job.__name__}: {describe_error(error)}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=SECONDS)
    parser.add_argument("--folder", type=Path, help="where to write, in place of the cache")
    arguments = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    note(f"compiling for this machine, once; that takes up to {arguments.seconds:.0f} s")
    if compile_ahead(arguments.seconds, arguments.folder):
        note("the rest will be compiled when it is first used")


if __name__ == "__main__":
    main()
