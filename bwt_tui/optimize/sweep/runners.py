"""Running a sweep: the tasks that its table lacks, on this machine's cores or a Dask cluster."""

import secrets
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path

from bwt_tui.base.cluster import Call, Shared, open_cluster
from bwt_tui.base.resources import available_cpus
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.sweep.grid import Grid, Task, TaskRunner, digest_of, list_tasks
from bwt_tui.optimize.sweep.table import Row, make_row, open_table
from bwt_tui.text.model import Text

Outcomes = Generator[tuple[Task, Progress], None, None]

# On a Dask worker: the runner of each sweep that it serves.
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
    scheduler: str,
    cleanups: list[Callable[[], None]],
) -> Outcomes:
    """What ends the workers' searches is added to `cleanups`, for another thread to call."""
    sweep, left = secrets.token_hex(8), Counter(task.digest for task in tasks)
    with open_cluster(scheduler) as cluster:

        def end_searches() -> None:
            cluster.cancel()
            cluster.on_every_worker(_close_task_runner, sweep)

        cleanups.append(end_searches)
        try:
            for number, progress in cluster.run(_calls(sweep, texts, tasks)):
                yield (task := tasks[number]), progress
                left[task.digest] -= 1
                if not left[task.digest]:
                    cluster.on_every_worker(_forget, sweep, task.digest)
        finally:
            end_searches()


def _calls(sweep: str, texts: dict[str, Text], tasks: Sequence[Task]) -> Iterator[Call]:
    shared = {digest: Shared(text) for digest, text in texts.items()}
    for task in tasks:
        name = f"a search of {texts[task.digest].name}"
        yield Call(name, _search, (sweep, task, shared[task.digest]))


def _search(sweep: str, task: Task, text: Text) -> Progress:
    return task_runners.setdefault(sweep, TaskRunner()).run(task, text)


def _forget(sweep: str, digest: str) -> None:
    if task_runner := task_runners.get(sweep):
        task_runner.forget(digest)


def _close_task_runner(sweep: str) -> None:
    if task_runner := task_runners.pop(sweep, None):
        task_runner.close()


class Sweep:
    """Another thread may read `done` and `skipped` while it runs."""

    def __init__(self, texts: Sequence[Text], grid: Grid, path: Path) -> None:
        self.texts = {digest_of(text): text for text in texts}
        self.tasks = list_tasks(self.texts, grid)
        self.done = self.skipped = 0
        self._path, self._threads = path, grid.settings.threads
        self._cleanups: list[Callable[[], None]] = []

    def run(self, scheduler: str | None = None) -> list[Row]:
        """The grid's rows, in the grid's order."""
        with open_table(self._path) as table:
            waiting = [task for task in self.tasks if task.id not in table.rows]
            self.done = self.skipped = len(self.tasks) - len(waiting)
            if scheduler and waiting:
                outcomes = run_on_cluster(self.texts, waiting, scheduler, self._cleanups)
            else:
                outcomes = run_locally(self.texts, waiting, self._threads)
            with closing(outcomes):
                for task, progress in outcomes:
                    if progress.phase == "finished":
                        table.append(make_row(task, self.texts[task.digest], progress))
                        self.done += 1
            return [table.rows[task.id] for task in self.tasks]

    def stop(self) -> None:
        """Leave nothing running on a cluster. Local threads end with the process."""
        for cleanup in self._cleanups:
            cleanup()
