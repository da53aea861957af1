"""A repeat tree that is built when it is first needed. Importing this imports no numba."""

import threading
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from bwt_tui.text.model import Text

if TYPE_CHECKING:
    from bwt_tui.optimize.scorer import Scorer


def scorer_on_demand(*texts: Text) -> Callable[[], "Scorer"]:
    """Any thread may call the result; the tree is built once."""
    lock = threading.Lock()

    @cache
    def build() -> "Scorer":
        from bwt_tui.optimize.scorer import Scorer

        return Scorer(texts)

    def get() -> "Scorer":
        with lock:
            return build()

    return get
