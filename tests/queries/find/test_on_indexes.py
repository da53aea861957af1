"""An index has the hits of its text."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.queries.find import backtrack, finder
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import choose_finder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.sources import searching
from tests.columns.cases import (
    QUERY_BACKINGS,
    index_of,
    marker_matrices,
    multi_matrices,
    on_backing,
    short_if_plain,
)
from tests.strategies import over


@pytest.fixture(autouse=True, params=QUERY_BACKINGS)
def small_batches_on_each_backing(request, monkeypatch):
    def column(target):
        return target.for_steps(0)

    monkeypatch.setattr(RunColumn, "for_steps", lambda runs, *_: on_backing(runs, request.param))
    monkeypatch.setattr(searching._OnRuns, "column", property(column))
    monkeypatch.setattr(finder, "_HITS", 5)
    monkeypatch.setattr(backtrack, "_PATTERNS_A_JOB", 2)
    monkeypatch.setattr(backtrack, "_JOBS_AT_ONCE", 2)


def answers(source, patterns, criteria):
    chosen = choose_finder(source, Patterns.of(patterns), criteria)
    rows = [row for batch in chosen.hits() for row in np.column_stack(batch).tolist()]
    return chosen.counts().tolist(), rows


@settings(max_examples=25)
@given(
    multi_matrices,
    st.lists(st.one_of(over(b"ACG", 4), over(b"ACGTNRYacg", 5)), min_size=1, max_size=6),
    st.builds(Criteria, st.booleans(), st.booleans(), st.integers(0, 2), st.booleans()),
)
def test_sequences(folder, matrix, patterns, criteria):
    index = index_of(matrix, folder)
    assert answers(index, patterns, criteria) == answers(matrix.text, patterns, criteria)


@settings(max_examples=25)
@given(short_if_plain(marker_matrices), st.data(), st.integers(0, 2))
def test_any_bytes_under_any_ordering(folder, matrix, data, mismatches):
    text, criteria = matrix.text, Criteria(mismatches=mismatches)
    starts = data.draw(st.lists(st.integers(0, len(text) - 1), min_size=1, max_size=4))
    patterns = [text.data[start : start + 1 + start % 11] for start in starts]
    if text.records is not None:
        patterns = [pattern.translate(None, b"\0\n") or b"A" for pattern in patterns]
    assert answers(index_of(matrix, folder), patterns, criteria) == answers(
        text, patterns, criteria
    )
