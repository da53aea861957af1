"""Calls that are made on a dask.distributed cluster, and made again when a worker is lost.

Dask is imported only on connecting.
"""

import json
import logging
import secrets
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.threads import in_background

# Time for a nanny to start its worker again.
DESERTED_SECONDS = 20
# The wait for the first worker is noted at once, after this long, and whenever it has doubled.
REMINDER_SECONDS = 60
_POLL_SECONDS = 0.25

CONNECT_SECONDS = 10

# A call that outlasts this many workers, while no other call ends, is taken to be their killer.
FATAL_LOSSES = 40


class WorkerWatch:
    """Tells a cluster whose workers have all ended from one whose first is still in a queue."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._closed = threading.Event()
        self._started, self._next_note = time.monotonic(), 0.0
        self._last_seen: float | None = None
        self.is_deserted = False

    def saw_worker(self) -> None:
        self._last_seen = time.monotonic()

    def run(self, on_deserted: Callable[[], None]) -> None:
        """Watch until closed, or until there has long been no worker."""
        while not self._closed.is_set():
            with suppress(OSError):  # the client itself cancels the work of a lost scheduler
                if self._client.nthreads():
                    self.saw_worker()
                elif self._last_seen is None:
                    self._note_waiting()
                elif time.monotonic() - self._last_seen > DESERTED_SECONDS:
                    self.is_deserted = True
                    on_deserted()
                    return
            self._closed.wait(_POLL_SECONDS)

    def close(self) -> None:
        self._closed.set()

    def _note_waiting(self) -> None:
        if (waited := time.monotonic() - self._started) < self._next_note:
            return
        if self._next_note:
            give_note(
                f"no Dask worker has come in {waited / 60:.0f} min; still waiting. "
                "See whether their jobs are queued or have failed, and read the jobs' logs"
            )
        else:
            give_note("the Dask scheduler has no workers; waiting for one")
        self._next_note = max(REMINDER_SECONDS, 2 * waited)


@contextmanager
def connect(scheduler: str) -> Iterator[Any]:
    """A client. `scheduler` is an address, or the path of a scheduler file ending in `.json`."""
    try:
        import distributed
    except ImportError as error:
        raise BwtError("--scheduler needs the cluster extra: pip install '.[cluster]'") from error
    address = _read_address(Path(scheduler)) if scheduler.endswith(".json") else scheduler
    with _silenced(logging.getLogger("distributed")):
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BwtError(f"cannot reach the Dask scheduler at {scheduler}") from error
        try:
            yield client
        finally:
            client.close(timeout=CONNECT_SECONDS)


def _read_address(path: Path) -> str:
    """A scheduler that was started just now may not have written its file. Dask waits for ever."""
    deadline = time.monotonic() + CONNECT_SECONDS
    while True:
        try:
            if isinstance(address := json.loads(path.read_bytes())["address"], str) and address:
                return address
            raise ValueError(address)
        except OSError as error:
            problem = error.strerror
        except (ValueError, KeyError, TypeError):
            problem = "it holds no scheduler's address"
        if time.monotonic() > deadline:
            raise BwtError(f"cannot read the Dask scheduler file {path}: {problem}")
        time.sleep(_POLL_SECONDS)


@contextmanager
def _silenced(logger: logging.Logger) -> Iterator[None]:
    """Dask logs a traceback for each failure that is reported here in a line."""
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        if level != logging.CRITICAL:  # else another sweep silenced it, and will put it back
            logger.setLevel(level)


@dataclass(eq=False)
class Shared:
    """An argument of many calls, which each worker receives once. It goes when they have ended."""

    value: object
    future: Any = None


class Call(NamedTuple):
    name: str
    """For messages, such as "a search of a.txt"."""
    function: Callable[..., Any]
    """One that the workers can import. It may be called more than once."""
    arguments: tuple[object, ...]


@contextmanager
def open_cluster(scheduler: str) -> Iterator["Cluster"]:
    """`scheduler` is an address, or the path of a scheduler file ending in `.json`."""
    with connect(scheduler) as client:
        watch = WorkerWatch(client)
        cluster = Cluster(client, watch)
        in_background(lambda: watch.run(on_deserted=cluster.cancel))
        try:
            yield cluster
        finally:
            watch.close()


class Cluster:
    def __init__(self, client: Any, watch: WorkerWatch) -> None:
        self._client, self._watch = client, watch
        self._running: dict[Any, tuple[int, Call]] = {}
        self._losses: Counter[int] = Counter()

    @property
    def threads(self) -> int:
        """How many calls the present workers can make at once."""
        return sum(self._client.nthreads().values())

    def run(
        self, calls: Iterable[Call], at_once: Callable[[], int] | None = None
    ) -> Generator[tuple[int, Any], None, None]:
        """Each call's number and result, as it ends. Closing this cancels the rest.

        With `at_once`, calls are taken from `calls` only as far as that many are under way.
        """
        import distributed

        waiting, ended = enumerate(calls), distributed.as_completed(loop=self._client.loop)
        try:
            while True:
                room = max(0, max(1, at_once()) - len(self._running)) if at_once else None
                ended.update([self._submit(*each) for each in islice(waiting, room)])
                if not self._running:
                    return
                if self._watch.is_deserted:
                    raise distributed.CancelledError
                future = next(ended)
                try:
                    result = future.result()  # waits again if its worker has just ended
                except distributed.KilledWorker as error:
                    ended.add(self._submit_again(future, error))
                    continue
                self._watch.saw_worker()
                self._losses.clear()
                yield self._running.pop(future)[0], result
        except (distributed.CancelledError, ImportError) as error:
            if self._watch.is_deserted:
                raise BwtError(
                    "every Dask worker has ended; run this again to do the rest"
                ) from error
            reason = str(error).splitlines()[0] if str(error) else "the scheduler went away"
            raise BwtError(f"the cluster failed: {reason}") from error
        finally:
            self.cancel()
            self._running.clear()

    def on_every_worker(self, function: Callable[..., object], *arguments: object) -> None:
        """For tidying up: a worker that cannot be reached is passed over."""
        if self._client.status == "running":
            with suppress(OSError):
                self._client.run(function, *arguments, on_error="ignore")

    def cancel(self) -> None:
        """Drop the calls that have not started, and end `run`. Any thread may call this."""
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(self._running))

    def _submit(self, number: int, call: Call) -> Any:
        arguments = [
            self._held(each) if isinstance(each, Shared) else each for each in call.arguments
        ]
        future = self._send(call.function, arguments)
        self._running[future] = number, call
        return future

    def _submit_again(self, future: Any, error: Any) -> Any:
        """Dask gives up on a task that was on a few lost workers, whatever ended them."""
        number, call = self._running.pop(future)
        for each in call.arguments:
            if isinstance(each, Shared) and each.future and each.future.key == error.task:
                each.future = None
        is_first = not self._losses
        self._losses[number] += error.allowed_failures + 1
        if self._losses[number] >= FATAL_LOSSES:
            raise BwtError(
                f"{self._losses[number]} Dask workers in a row ended during {call.name}; "
                "it may need more memory or time than they have"
            ) from error
        if is_first:
            give_note(f"several Dask workers have ended during {call.name}; running it again")
        return self._submit(number, call)

    def _held(self, shared: Shared) -> Any:
        # A scattered value would be lost with its workers. The scheduler keeps a task's arguments.
        shared.future = shared.future or self._send(_hold, [shared.value])
        return shared.future

    def _send(self, function: Callable[..., Any], arguments: list[object]) -> Any:
        key = f"{getattr(function, '__name__', 'call').strip('_')}-{secrets.token_hex(16)}"
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(function, *arguments, key=key)


def _hold(value: object) -> object:
    return value
