"""A repeat tree that is built when it is first needed."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from bwt_tui.matrix.model import Matrix
from bwt_tui.sources.matrices import require_tree_memory
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer


def scorer_on_demand(
    text: Source, sorted_already: Callable[[], Matrix | None] = lambda: None
) -> Callable[..., "Scorer"]:
    """Any thread may call the result. It builds from a marker matrix if given one.

    The tree is built once, or a second time if it is asked for `with_contexts` only later.
    """
    lock, scorer = threading.Lock(), None

    def get(with_contexts: bool = False) -> "Scorer":
        from bwt_tui.optimize.scoring.scorer import Scorer
        from bwt_tui.sources.trees import build_forest

        nonlocal scorer
        with lock:
            if scorer is None or (with_contexts and scorer.forest.contexts is None):
                scorer, matrix = None, sorted_already()
                require_tree_memory([text], are_sorted=matrix is not None)
                matrices = [] if matrix is None else [matrix]
                scorer = Scorer([text], build_forest([text], matrices, with_contexts=with_contexts))
            return scorer

    return get
