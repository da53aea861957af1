from pathlib import Path

import numpy as np

from bwt_tui.base.choices import MULTI_VARIANTS
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Records, Text


def expanded(column):
    return np.concatenate([np.repeat(*runs) for runs in column]).tolist()


def sorted_in_memory(records, symbols, record_order):
    lengths = np.array([len(record) for record in records])
    text = Text(b"\n".join(records), "records", Records([""] * len(records), lengths))
    last = build_matrix(text, Ordering(symbols), MULTI_VARIANTS[record_order]).last
    return last.symbols(0, len(last)).tolist()


def listing(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())
