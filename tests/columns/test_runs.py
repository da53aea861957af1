from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.columns.runs import Runs, joined

batches = st.lists(st.lists(st.tuples(st.integers(-1, 1), st.integers(0, 3)), max_size=5))


def pairs(column):
    return [run for batch in column for run in zip(*map(np.ndarray.tolist, batch), strict=True)]


@given(batches)
def test_joined_runs_are_those_of_the_rows(batches):
    column = [
        Runs(np.array([s for s, _ in runs], np.int16), np.array([n for _, n in runs], np.int64))
        for runs in batches
    ]
    rows = [symbol for symbol, length in pairs(column) for _ in range(length)]
    expected = [(symbol, len(list(run))) for symbol, run in groupby(rows)]
    assert pairs(joined(column)) == expected
    assert pairs([Runs.of(np.array(rows, np.int16))]) == expected
    assert all(len(batch.symbols) for batch in joined(column))
