"""Running a sweep: the tasks that its table lacks, on this machine's cores or a Dask cluster."""

import secrets
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import closing

from bwt_tui.base.cluster import Call, Shared, open_cluster
from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.progress import MAX_CURVE_POINTS, Progress
from bwt_tui.optimize.sweep.grid import Grid, Task, TaskRunner, digest_of, list_tasks
from bwt_tui.optimize.sweep.table import Row, Table, change_of, make_row
from bwt_tui.text.model import Text

Outcomes = Generator[tuple[Task, Progress], None, None]

_POLL_SECONDS = 0.05

# On a Dask worker: the runner of each sweep that it serves.
task_runners: dict[str, TaskRunner] = {}


class Brake:
    """Lets another thread end the searches, even before they have started."""

    def __init__(self) -> None:
        self.is_pulled = False
        self._end_searches: Callable[[], None] = lambda: None
        self._lock = threading.Lock()

    def connect(self, end_searches: Callable[[], None]) -> bool:
        """Returns whether the searches may start."""
        with self._lock:
            self._end_searches = end_searches
            return not self.is_pulled

    def pull(self) -> None:
        with self._lock:
            if not self.is_pulled:
                self.is_pulled = True
                self._end_searches()


def run_locally(
    texts: dict[str, Text], tasks: Sequence[Task], threads: int | None, brake: Brake
) -> Outcomes:
    """Threads are enough: the kernels release the GIL, and a tree is shared among them."""
    task_runner, left = TaskRunner(), Counter(task.digest for task in tasks)
    if not brake.connect(task_runner.close):
        return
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
    texts: dict[str, Text], tasks: Sequence[Task], scheduler: str, brake: Brake
) -> Outcomes:
    sweep, left = secrets.token_hex(8), Counter(task.digest for task in tasks)
    with open_cluster(scheduler) as cluster:

        def end_searches() -> None:
            cluster.cancel()
            cluster.on_every_worker(_close_task_runner, sweep)

        if not brake.connect(end_searches):
            return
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
    """Another thread may read its figures while it runs, and stop it."""

    def __init__(self, texts: Sequence[Text], grid: Grid) -> None:
        self.texts = {digest_of(text): text for text in texts}
        self.tasks = list_tasks(self.texts, grid)
        self.done = self.skipped = 0
        self.curve: list[tuple[int, float]] = []
        """How many searches were done, and the least `change_percent` by then."""
        self._threads = grid.settings.threads
        self._brake = Brake()

    def take_stock(self, table: Table) -> list[Task]:
        """Count the rows that the table has. Returns the tasks that it lacks."""
        table.make_room_for(self.tasks[0].settings.objective)
        waiting = {task.id: task for task in self.tasks}
        self.done, self.curve = 0, []
        self._count([row for id, row in table.rows.items() if waiting.pop(id, None)])
        self.skipped = self.done
        return list(waiting.values())

    def run(
        self, table: Table, scheduler: str | None, tick: Callable[[], None] = lambda: None
    ) -> None:
        """Until the table is whole or `stop` is called, which waits for no search or compiler."""
        waiting = self.take_stock(table)
        if scheduler and waiting:
            outcomes = run_on_cluster(self.texts, waiting, scheduler, self._brake)
        else:
            outcomes = run_locally(self.texts, waiting, self._threads, self._brake)
        fresh: deque[Row] = deque()

        def collect() -> None:
            with closing(outcomes):
                for task, progress in outcomes:
                    if self._brake.is_pulled:
                        return
                    if progress.phase == "finished":
                        fresh.append(make_row(task, self.texts[task.digest], progress))

        collecting, is_over = in_background(collect), False
        try:
            while not is_over:
                tick()
                is_over = self._brake.is_pulled or bool(wait([collecting], _POLL_SECONDS).done)
                if rows := [fresh.popleft() for _ in range(len(fresh))]:
                    table.append(rows)
                    self._count(rows)
            if not self._brake.is_pulled:
                collecting.result()
        finally:
            self.stop()

    def stop(self) -> None:
        """Leave nothing running, here or on a cluster."""
        self._brake.pull()

    def _count(self, rows: list[Row]) -> None:
        for row in rows:
            self.done += 1
            change = change_of(row)
            if not self.curve or change < self.curve[-1][1]:
                kept = self.curve[::2] if len(self.curve) >= MAX_CURVE_POINTS else self.curve
                self.curve = [*kept, (self.done, change)]
