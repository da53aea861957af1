"""Where a text and an index part ways: how each gives a matrix, and what that and its tree cost.

Above here nothing asks which it has.
"""

from collections.abc import Iterable, Sequence
from typing import TypeGuard

from bwt_tui.base.choices import PRESETS, Variant
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.matrix.kinds import Kind, kind_of, on_runs
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import matrix_bytes
from bwt_tui.matrix.sorting.variants import build_matrix, variant_bytes
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import OrderSpec, resolve_order
from bwt_tui.orderings.presets import POSITIONAL_PRESETS, common_alphabet
from bwt_tui.repeat_tree.from_runs.sizes import likely_leaves
from bwt_tui.text.model import Source, Text


def works_on_runs(source: Source, variant: Variant) -> TypeGuard[RunIndex]:
    """Whether it is an index whose runs give this variant under every ordering, with no text."""
    return isinstance(source, RunIndex) and variant in ("marker", "multi") and source.holds(variant)


def source_kind(source: Source, variant: Variant | None = None) -> Kind:
    """That of its matrix, by default in its own variant, which tells what can be done with it."""
    if isinstance(source, RunIndex):
        kind = kind_of(variant) if variant else kind_of(source.variant, source.order)
        return on_runs(kind, has_newlines_in_records=source.has_newlines_in_records)
    return kind_of(variant or "marker")


def order_for(order: OrderSpec | None, *sources: Source, seed: int = 0) -> Ordering:
    """By default the first source's own ordering if it is an index, and otherwise byte order."""
    if order is None and isinstance(sources[0], RunIndex):
        return sources[0].order.restricted_to(common_alphabet(sources))
    return resolve_order("ascii" if order is None else order, *sources, seed=seed)


def default_variant(source: Source) -> Variant:
    return "multi" if isinstance(source, RunIndex) and source.holds("multi") else "marker"


def default_order_name(source: Source) -> str:
    return "index" if isinstance(source, RunIndex) else "ascii"


def usual_orders(source: Source) -> list[tuple[str, str | None]]:
    """Names and orderings to measure if none is asked for: an index's own, or the presets."""
    return [("index", None)] if isinstance(source, RunIndex) else [(name, name) for name in PRESETS]


def keep_their_trees(sources: Sequence[Source], variant: Variant) -> bool:
    """Whether each has a repeat tree of its own in this variant, which outlasts a search."""
    return all(works_on_runs(source, variant) for source in sources)


def own_matrix(source: Source, order: Ordering, variant: Variant) -> Matrix | None:
    """The matrix, if it is the one that an index holds. That takes no time."""
    if isinstance(source, RunIndex) and source.holds(variant) and order == source.order:
        return RunMatrix(source, variant=variant)
    return None


def matrix_of(source: Source, order: Ordering, variant: Variant = "marker") -> Matrix:
    """Under any ordering but its own, an index's matrix is long work, and comes from its tree."""
    order = order.restricted_to(source.alphabet)
    if own := own_matrix(source, order, variant):
        return own
    if not works_on_runs(source, variant):
        return build_matrix(source.whole(), order, variant)
    kind_of(variant, order)
    start_long_work()
    from bwt_tui.repeat_tree.from_runs.indexes import rearranged  # imports numba

    return rearranged(source, order)


def runs_by_record(source: Source) -> RunColumn:
    """L with a marker for each record, under the source's own ordering less any contexts."""
    variant: Variant = "marker" if source.records is None else "multi"
    matrix = matrix_of(source, order_for(None, source).base, variant)
    if isinstance(matrix, RunMatrix):
        return matrix.column
    from bwt_tui.columns.blocks.packing import pack  # imports numba

    return pack(matrix.last.runs(), matrix.column_order, source.name)


def sorted_among(matrices: Iterable[Matrix | None]) -> list[SuffixMatrix]:
    """Those with a suffix array."""
    return [matrix for matrix in matrices if isinstance(matrix, SuffixMatrix)]


def matrix_memory(source: Source, variant: Variant) -> int:
    """About the most memory that `matrix_of` takes, beside an index's tree."""
    if works_on_runs(source, variant):
        return 2 * source.column.blocks.words.nbytes
    return variant_bytes(source, variant)


def affordable_presets(sources: Sequence[Source]) -> list[str]:
    """All but those that would need the text of an index."""
    has_index = any(isinstance(source, RunIndex) for source in sources)
    return [name for name in PRESETS if not (has_index and name in POSITIONAL_PRESETS)]


def tree_size(source: Source) -> int:
    """Roughly the leaves of its repeat tree. This takes no pass over it."""
    return likely_leaves(source) if isinstance(source, RunIndex) else len(source)


def require_tree_memory(
    sources: Sequence[Source], variant: Variant = "marker", *, are_sorted: bool = False
) -> None:
    """Refuse texts whose repeat trees might not fit: a matrix, two edges a row, and work space.

    An index's tree is measured as it grows.
    """
    if texts := [source for source in sources if not works_on_runs(source, variant)]:
        needed = 8 * sum(map(len, texts)) + 5 * max(map(len, texts))
        needed += 0 if are_sorted else sum(map(matrix_bytes, texts))
        names = texts[0].name if len(texts) == 1 else f"{len(texts)} texts"
        require_memory(needed, f"building the repeat tree of {names}")


def note_own_marker(text: Source) -> None:
    """Textbooks write the marker into the text, and people copy it from there."""
    end = text.data[-3:] if isinstance(text, Text) else b""
    if end.rstrip(b"\r\n").endswith(b"$") and text.counts[ord("$")] == 1:
        give_note(
            "the text seems to carry its own end marker, and gets a second one; "
            "for the textbook's transform, leave out the final $"
        )
