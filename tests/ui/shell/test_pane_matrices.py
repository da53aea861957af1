import gc
import threading
import weakref

import pytest

from bwt_tui.matrix.sorting import permuter
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.search import runner
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.context_table import table
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.resume import search_for, unstarted
from bwt_tui.sources import trees
from bwt_tui.ui.shell import pane_matrices
from tests.samples import prose


@pytest.fixture
def sorts(monkeypatch):
    """The variants that the app sorted, with every text counting as large."""
    variants = []

    def build(text, order, variant):
        variants.append(variant)
        return build_matrix(text, order, variant)

    for name in ("_LEAST_BYTES", "_AWAITED_BYTES"):
        monkeypatch.setattr(pane_matrices, name, 0)
    monkeypatch.setattr(pane_matrices, "matrix_of", build)
    return variants


def shows_its_sort(user, screen):
    pane = user.explorer.workspace.pane
    expected = build_matrix(pane.matrix.text, pane.order, pane.variant)
    return (
        f"{expected.stats.runs:,} runs" in screen
        and (pane.matrix.positions == expected.positions).all()
    )


async def test_each_variant_is_sorted_once(explore, sorts):
    async with explore(prose(20_000), "ascii", "reverse") as user:
        assert shows_its_sort(user, await user.press("2"))
        assert shows_its_sort(user, await user.press("a 'vow enter"))
        assert shows_its_sort(user, await user.press("V 'cyc enter a 'most enter"))
        assert sorts == ["marker", "cyclic"]


async def test_a_closed_pane_is_not_kept_as_the_source(explore, sorts):
    async with explore(prose(20_000), "ascii", "reverse") as user:
        first = weakref.ref(user.explorer.workspace.matrix)
        await user.press("x")
        await user.until(lambda: gc.collect() >= 0 and first() is None)
        assert shows_its_sort(user, await user.press("a 'vow enter"))
        assert sorts == ["marker"]


async def test_a_pane_is_sorted_when_permuting_would_not_fit(explore, sorts, monkeypatch):
    async with explore(prose(20_000), "ascii") as user:
        monkeypatch.setattr(permuter, "available_memory", lambda: 0)
        assert shows_its_sort(user, await user.press("a 'vow enter"))
        assert sorts == ["marker", "marker"]


async def test_the_repeat_tree_and_a_search_start_from_a_pane(explore, monkeypatch):
    monkeypatch.delattr(runner, "matrix_of")
    monkeypatch.delattr(trees, "build_matrix")
    async with explore(prose(20_000), "reverse") as user:
        workspace = user.explorer.workspace
        assert workspace.scorer().score(workspace.pane.order) == workspace.matrix.stats
        started = unstarted(Settings("sample", evaluations=1), workspace.pane.order)
        search = search_for(workspace.session, started, workspace.scorer)
        assert search.run().start == workspace.matrix.stats


async def test_a_context_pane_shows_its_rows_before_its_table_is_sized(explore, sorts, monkeypatch):
    released, code = threading.Event(), table.table_code
    monkeypatch.setattr(table, "table_code", lambda *given: released.wait(60) and code(*given))
    async with explore(b"mississippi", "ascii") as user:
        workspace = user.explorer.workspace
        order = Ordering(b"imps", Contexts.of(1, {b"i": b"spm", b"s": b"si"}))
        workspace.reorder(workspace.pane, order, "marker")
        await user.send("down")
        screen = await user.see("measuring…")
        assert screen.index(" ississippi") < screen.index(" ippi")
        released.set()
        await user.see("─ 8 runs")
        assert workspace.pane.stats.table_bytes > 0
