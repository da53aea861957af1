import pytest

from bwt_tui.base import threads
from bwt_tui.base.threads import iterate_ahead, map_ahead, map_in_threads

both = pytest.mark.parametrize(
    "share", [map_in_threads, map_ahead, lambda work, items: iterate_ahead(map(work, items))]
)


@pytest.fixture(autouse=True)
def four_cpus(monkeypatch):
    monkeypatch.setattr(threads, "available_cpus", lambda: 4)


@both
@pytest.mark.parametrize("count", [0, 1, 50])
def test_results_come_in_order(share, count):
    assert list(share(str, range(count))) == list(map(str, range(count)))


@both
def test_a_failure_in_any_thread_reaches_the_caller(share):
    with pytest.raises(ZeroDivisionError):
        list(share(lambda number: 1 / (number - 17), range(50)))


@both
def test_the_work_is_done_where_no_thread_can_start(share, monkeypatch):
    def refuse(work):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threads, "in_background", refuse)
    assert list(share(str, range(3))) == ["0", "1", "2"]
