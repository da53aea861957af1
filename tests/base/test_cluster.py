import asyncio
import operator
import threading

import pytest

from bwt_tui.base.cluster import Call, Shared, open_cluster
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import notes_to
from bwt_tui.base.threads import in_background
from tests.clusters import local_cluster

# The workers are threads of this process.
started, may_end = threading.Semaphore(0), threading.Event()


def held_up(value):
    started.release()
    may_end.wait(60)
    return value


@pytest.fixture
def local():
    may_end.clear()
    while started.acquire(blocking=False):
        pass
    with local_cluster(n_workers=1, processes=False) as cluster:
        yield cluster
        may_end.set()


def results(local, *arguments):
    with open_cluster(local.scheduler_address) as cluster:
        return dict(cluster.run(*arguments))


def lose_workers(local, count):
    """Each time that a call has started, the scheduler loses its worker and another comes."""
    import distributed

    async def replace_worker():
        for address in list(local.scheduler.workers):
            await local.scheduler.remove_worker(address, stimulus_id="lost")
        return await distributed.Worker(local.scheduler_address, nthreads=1, **on_loopback)

    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    workers = []
    for _ in range(count):
        assert started.acquire(timeout=60)
        workers.append(local.sync(replace_worker))
    return workers


def close(local, workers):
    async def close_all():
        await asyncio.gather(*(worker.close() for worker in workers))

    may_end.set()
    local.sync(close_all)


@pytest.mark.parametrize("is_in_sharing", [False, True], ids=["in a call", "in sharing"])
def test_calls_outlast_more_workers_than_dask_allows(local, monkeypatch, is_in_sharing):
    if is_in_sharing:
        monkeypatch.setattr("bwt_tui.base.cluster._hold", held_up)
    shared, notes = Shared("text"), []
    with notes_to(notes.append):
        outcome = in_background(lambda: results(local, [Call("a wait", held_up, (shared,))] * 3))
        workers = lose_workers(local, 9)
        may_end.set()
        assert outcome.result(60) == {0: "text", 1: "text", 2: "text"}
    close(local, workers)
    assert notes == ["several Dask workers have ended during a wait; running it again"]


def test_a_call_that_ends_every_worker_is_named(local, monkeypatch):
    monkeypatch.setattr("bwt_tui.base.cluster.FATAL_LOSSES", 8)
    outcome = in_background(lambda: results(local, [Call("a wait", held_up, (1,))]))
    workers = lose_workers(local, 8)
    with pytest.raises(BwtError, match="8 Dask workers in a row ended during a wait"):
        outcome.result(60)
    close(local, workers)


def test_calls_are_taken_only_as_there_is_room(local):
    taken = []
    squares = (Call("", operator.mul, (n, n)) for n in range(9) if not taken.append(n))
    with open_cluster(local.scheduler_address) as cluster:
        for count, (number, square) in enumerate(cluster.run(squares, lambda: cluster.threads + 1)):
            assert (square, len(taken)) == (number**2, min(count + 2, 9))
    assert count == 8


def test_an_error_in_a_call_is_raised_as_it_is(local):
    with pytest.raises(ZeroDivisionError):
        results(local, [Call("a division", operator.truediv, (1, 0))])
