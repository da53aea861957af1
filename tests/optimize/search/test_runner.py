import subprocess
import sys
import threading
import time
from dataclasses import replace

import pytest

from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.progress import MAX_CURVE_POINTS
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests.optimize import naive_search as naive
from tests.optimize.examples import PROSE, search, wide

PATIENCE = 120


def wait_until(run, condition):
    deadline = time.monotonic() + PATIENCE
    while not condition(progress := run.snapshot()):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    return progress


@pytest.mark.parametrize("method", ["anneal", "sample"])
def test_a_search_with_no_limit_pauses_resumes_and_stops(method):
    run = Search([PROSE], Ordering(b""), Settings(method, threads=2))
    running = in_background(run.run)
    assert wait_until(run, lambda now: now.evaluations).fraction is None
    run.pause()
    # The clock stands still once the step that was under way has ended.
    paused = wait_until(run, lambda now: now == run.snapshot())
    time.sleep(0.05)
    assert run.snapshot() == paused
    assert paused.phase == "paused"
    run.resume()
    wait_until(run, lambda now: now.evaluations > paused.evaluations)
    run.stop()
    stopped = run.snapshot()
    assert stopped.phase == "stopped"
    assert running.result(PATIENCE) == stopped
    assert stopped.best == naive.stats([PROSE], stopped.best.order)


def test_stopping_during_preparation_leaves_the_exact_start():
    built = threading.Event()

    def slow_scorer(_):
        built.wait()
        return Scorer([PROSE])

    run = Search([PROSE], Ordering(b""), Settings(), scorer=slow_scorer)
    running = in_background(run.run)
    assert wait_until(run, lambda now: now.best).phase == "preparing"
    run.stop()
    end = running.result(PATIENCE)
    built.set()
    assert (end.phase, end.best) == ("stopped", naive.stats([PROSE], PROSE.alphabet))


def test_a_failure_in_the_working_thread_reaches_the_caller():
    def no_scorer(_):
        raise BwtError("no room")

    with pytest.raises(BwtError, match="no room"):
        Search([PROSE], Ordering(b""), Settings(), scorer=no_scorer).run()


def test_a_time_limit_ends_the_search():
    end = search(PROSE, seconds=0.05)
    assert (end.phase, end.fraction) == ("finished", 1.0)
    assert end.seconds >= 0.05


@pytest.mark.parametrize("method", ["anneal", "local", "sample"])
def test_a_resumed_search_carries_on(method):
    text = Text(wide(2))
    first = search(text, method=method, evaluations=500)
    second = search(text, first.best.order, first, method=method, evaluations=1200)
    assert (second.evaluations, second.start) == (1200, first.start)
    assert second.best.rle_bytes <= first.best.rle_bytes
    assert second.seconds > first.seconds
    assert second.curve[: len(first.curve)] == first.curve
    spent = search(text, resume=second, method=method, evaluations=1200)
    assert (spent.best, spent.evaluations, spent.seconds) == (second.best, 1200, second.seconds)


def test_a_checkpoint_is_scored_again_and_its_curve_stays_bounded():
    first = search(PROSE, method="local", evaluations=1)
    curve = tuple((0.0, 10_000 - point) for point in range(MAX_CURVE_POINTS))
    edited = replace(first, best=replace(first.best, runs=1, rle_bytes=2), curve=curve)
    end = search(PROSE, resume=edited, method="local")
    assert end.best == naive.stats([PROSE], end.best.order)
    assert len(end.curve) <= MAX_CURVE_POINTS
    assert (end.curve[0], end.curve[-1][1]) == (curve[0], end.best.rle_bytes)


def test_importing_the_search_does_not_import_numba():
    code = "import sys, bwt_tui.optimize.search.runner; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
