"""The repeat trees of texts and indexes, as one forest."""

from collections.abc import Sequence
from itertools import accumulate, starmap, zip_longest

import numpy as np

from bwt_tui.base.choices import Variant
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.variants import build_matrix, with_suffix_array
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.forest import Forest, NodeContexts
from bwt_tui.repeat_tree.from_rows import tree_of
from bwt_tui.repeat_tree.from_runs.indexes import tree_of_index
from bwt_tui.sources.matrices import require_tree_memory, works_on_runs
from bwt_tui.text.model import Source


def build_forest(
    texts: Sequence[Source],
    matrices: Sequence[Matrix] = (),
    variant: Variant = "marker",
    with_contexts: bool = False,
) -> Forest:
    """`matrices` may give each text's rows, under any ordering. Otherwise they are sorted here.

    An index needs neither, where its runs give the variant.
    """
    if not matrices:
        require_tree_memory(texts, variant)

    def tree(text: Source, matrix: Matrix | None) -> Forest:
        if works_on_runs(text, variant):
            return tree_of_index(text, with_contexts).forest
        matrix = matrix or build_matrix(text.whole(), Ordering(text.alphabet), variant)
        return tree_of(with_suffix_array(matrix), with_contexts)

    first, *others = trees = list(starmap(tree, zip_longest(texts, matrices)))
    if not others:
        return first
    contexts = None
    if with_contexts:
        labels, lengths, kmers = zip(*(tree.contexts or () for tree in trees), strict=True)
        contexts = NodeContexts(np.hstack(labels), np.hstack(lengths), [own for (own,) in kmers])
    return Forest(
        np.hstack([tree.entries for tree in trees]),
        tuple(accumulate((len(tree.entries) for tree in trees), initial=0)),
        tuple(tree.splits[0] for tree in trees),
        sum(tree.nodes for tree in trees),
        len(others) + max(tree.stack_height for tree in trees),  # roots stay on the stack
        np.hstack([tree.depths for tree in trees]),
        contexts,
    )
