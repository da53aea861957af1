from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.checkpoint import SLOT_BYTES
from bwt_tui.session.lock import WriterLock
from bwt_tui.session.model import Pane
from bwt_tui.session.results import Tables
from bwt_tui.session.resume import new_search, search_for
from bwt_tui.session.searches import begin_search, search_status, supervise
from bwt_tui.session.storage import load_session, save_session
from bwt_tui.text.model import Text
from tests import naive_contexts
from tests.samples import prose

STORED_RUN = Path(__file__).parents[1] / "stored" / "run-2-contexts.bwts"
tables = naive_contexts.with_ordering().map(lambda case: case[1].contexts)


@given(st.lists(tables, max_size=3))
def test_tables_come_back(some):
    some = [table for table in some if table]
    assert Tables.from_bytes(Tables(some).to_bytes()).tables == some


@given(tables.filter(bool), st.data())
def test_changed_bytes_are_refused_or_are_a_sound_table(table, data):
    stored = bytearray(Tables([table]).to_bytes())
    stored[data.draw(st.integers(0, len(stored) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        (read,) = Tables.from_bytes(bytes(stored)).tables
    except DamagedError:
        return
    assert read == type(read).of(read.depth, dict(read))
    assert all(len(set(symbols)) == len(symbols) for symbols in read.values())


def test_a_run_and_its_panes_keep_their_tables(tmp_path):
    path, text = tmp_path / "run.bwts", Text(prose(3000))
    session, result = new_search(
        [text], Settings(objective="total", context=2, evaluations=50_000), "ascii"
    )
    with WriterLock.acquire(path) as lock:
        begin_search(session, result, lock)
        end = supervise(search_for(session, result), path)
    assert end.best.contexts and search_status(path).checkpoint.result.progress == end
    session = load_session(path)
    session.panes.append(Pane("best", Ordering.from_public(end.best.order)))
    session.panes[-1].attach(sort_rotations(text, Ordering.from_public(end.best.order)))
    save_session(session, copy := tmp_path / "copy.bwts", cache=True)
    loaded = load_session(copy)
    assert loaded.panes[-1].order.to_public() == end.best.order
    assert loaded.results == [replace(result, progress=end)]

    damaged = bytearray(path.read_bytes())
    damaged[-2 * SLOT_BYTES - 20] ^= 1
    path.write_bytes(damaged)
    with pytest.raises(BwtError, match="is damaged"):
        load_session(path)


def test_a_stored_run_with_contexts_opens_whole():
    session = load_session(STORED_RUN)
    (result,) = session.results
    assert session.panes[0].order.contexts == {b"a": b"cab"}
    assert (result.settings.context, result.progress.best.runs) == (1, 5)
    assert bwt_tui.stats(session.text, result.progress.best.order) == result.progress.best
