"""Doing a sweep's tasks on this machine's cores, or on a dask.distributed cluster."""

import secrets
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Any

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.sweep.cluster import WorkerWatch
from bwt_tui.optimize.sweep.grid import Task, TaskRunner
from bwt_tui.text.model import Text

Outcomes = Generator[tuple[Task, Progress], None, None]

# On a Dask worker: the task_runner of each sweep that it serves.
task_runners: dict[str, TaskRunner] = {}


def run_locally(texts: dict[str, Text], tasks: Sequence[Task], threads: int | None) -> Outcomes:
    """Threads are enough: the kernels release the GIL, and a tree is shared among them."""
    task_runner, left = TaskRunner(), Counter(task.digest for task in tasks)
    pool = ThreadPoolExecutor(threads or available_cpus())
    try:
        futures = {pool.submit(task_runner.run, task, texts[task.digest]): task for task in tasks}
        for future in as_completed(futures):
            task = futures.pop(future)
            left[task.digest] -= 1
            if not left[task.digest]:
                task_runner.forget(task.digest)
            yield task, future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        task_runner.close()


def run_on_cluster(
    texts: dict[str, Text],
    tasks: Sequence[Task],
    client: Any,
    cleanups: list[Callable[[], None]],
    warn: Callable[[str], None],
) -> Outcomes:
    """What ends the workers' searches is added to `cleanups`, for another thread to call."""
    import distributed

    watch = WorkerWatch(client, warn)
    sweep = secrets.token_hex(8)

    def end_searches() -> None:
        if client.status == "running":
            with suppress(OSError):
                client.cancel(list(futures))
                client.run(_close_task_runner, sweep, on_error="ignore")

    futures: dict[Any, Task] = {}
    cleanups.append(end_searches)
    try:
        # A scattered text would be lost with its workers. The scheduler keeps a task's arguments.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            held = {
                digest: client.submit(_hold, texts[digest], key=f"text-{digest[:16]}-{sweep}")
                for digest in {task.digest for task in tasks}
            }
        futures = {
            client.submit(
                _work, sweep, task, held[task.digest], key=f"search-{task.id}-{sweep}"
            ): task
            for task in tasks
        }
        in_background(lambda: watch.run(on_deserted=end_searches))
        left = Counter(task.digest for task in tasks)
        for future in distributed.as_completed(list(futures), loop=client.loop):
            progress = future.result()  # waits again if its worker has just ended
            watch.saw_worker()
            yield (task := futures.pop(future)), progress
            left[task.digest] -= 1
            if not left[task.digest]:
                del held[task.digest]
                client.run(_forget, sweep, task.digest, on_error="ignore")
    except (distributed.KilledWorker, distributed.CancelledError, ImportError) as error:
        if watch.is_deserted:
            raise BwtError("every Dask worker has ended; the same sweep does the rest") from error
        reason = str(error).splitlines()[0] if str(error) else "the scheduler went away"
        raise BwtError(f"the cluster failed: {reason}") from error
    finally:
        watch.close()
        end_searches()


def _hold(text: Text) -> Text:
    return text


def _work(sweep: str, task: Task, text: Text) -> Progress:
    return task_runners.setdefault(sweep, TaskRunner()).run(task, text)


def _forget(sweep: str, digest: str) -> None:
    if task_runner := task_runners.get(sweep):
        task_runner.forget(digest)


def _close_task_runner(sweep: str) -> None:
    if task_runner := task_runners.pop(sweep, None):
        task_runner.close()
