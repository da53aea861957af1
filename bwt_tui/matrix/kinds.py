"""The kinds of matrix, and what each supports. Refusals, hints and the manual all read this."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import TYPE_CHECKING

from bwt_tui.base.choices import VARIANTS, RecordOrder, Variant, name_of, require_choice
from bwt_tui.base.errors import BwtError

if TYPE_CHECKING:
    from bwt_tui.orderings.model import Ordering


class Feature(Enum):
    """Something that not every kind supports. Its value names it in a refusal."""

    CONTEXTS = "an ordering with contexts"
    CONTEXT_LIST = "the list of contexts"
    VARIANTS = "another variant"
    OPTIMISER = "the optimiser"
    LOWER_BOUND = "the lower bound"
    PLACE_SCORES = "scoring a symbol's places"
    ADVICE = "advice"
    EXPLANATION = "explaining an ordering"
    LANDSCAPE = "the landscape"
    RUNS_SAVED = "the map of runs saved"
    LEAGUE_TABLE = "the league table"
    REPEATS = "the list of repeats"
    CYCLES = "the list of cycles"
    RECORD_ORDER = "a record order"
    LCP_ARRAY = "the LCP array"
    WRITTEN_COLUMN = "writing out the last column"
    ENCODING = "an encoded file"
    INDEX = "an index"
    CACHING = "caching in a session"
    PERMUTING = "a further pane without sorting"


@dataclass(frozen=True)
class Kind:
    name: str
    about: str
    variant: Variant
    features: frozenset[Feature]
    has_markers: bool = True
    is_collection: bool = False
    """Whether no row runs on from one line of a plain text into the next."""
    records: RecordOrder = "input"
    has_text: bool = True
    """Whether any stretch of the text, and any row's position, is at hand."""
    has_newlines_in_records: bool = False
    needs_kernels: bool = True
    """Whether sorting even a tiny text may have to wait for numba."""
    session_version: int = 1
    """The oldest format of session files that can hold such a pane."""

    def supports(self, feature: Feature) -> bool:
        return feature in self.features

    def follows(self, order: "Ordering") -> bool:
        """Whether its variant can be sorted under this ordering."""
        return not order.contexts or self.supports(Feature.CONTEXTS)

    def refusal(self, feature: Feature) -> str:
        """Why this kind lacks a feature; empty if it has it."""
        if self.supports(feature):
            return ""
        if self.has_newlines_in_records and feature in _NOT_ON_DOCUMENTS:
            return f"{feature.value} needs one record a line, and these documents have newlines"
        if feature in _NOT_ON_RUNS and KINDS[self.name].supports(feature):
            return f"{feature.value} needs a text, not an index; `bwt-tui invert` gives the text"
        if feature is Feature.CONTEXT_LIST and self.supports(Feature.CONTEXTS):
            return "this ordering has no contexts"
        if KINDS[self.variant].supports(feature):
            return (
                f"{feature.value} needs an ordering without contexts (k = 0), and this one has some"
            )
        if self.records == "optimal" and _COLEX.supports(feature):
            return f"{feature.value} needs the records in input or colex order, not optimal"
        able = (name_of(kind.variant) for kind in KINDS.values() if kind.supports(feature))
        *others, last = dict.fromkeys(able)
        listed = f"{', '.join(others)} or {last}" if others else last
        return f"{feature.value} needs the {listed} variant, not {self.variant}"

    def require(self, feature: Feature) -> None:
        if refusal := self.refusal(feature):
            raise BwtError(refusal)


_MARKER = Kind(
    "marker",
    "the text and an end marker",
    "marker",
    frozenset(Feature) - {Feature.RECORD_ORDER, Feature.CONTEXT_LIST},
    needs_kernels=False,
)
_CONTEXTS = Kind(
    "contexts",
    "the same, under an ordering with contexts",
    "marker",
    (_MARKER.features | {Feature.CONTEXT_LIST})
    - {Feature.VARIANTS, Feature.ADVICE, Feature.LEAGUE_TABLE, Feature.CACHING},
    session_version=2,
)
_CYCLIC = Kind(
    "cyclic",
    "the text alone",
    "cyclic",
    frozenset({Feature.VARIANTS, Feature.CYCLES, Feature.LCP_ARRAY, Feature.PERMUTING})
    | {Feature.WRITTEN_COLUMN},
    has_markers=False,
)
_EXTENDED = Kind(
    "extended",
    "each record or line on its own",
    "extended",
    _CYCLIC.features - {Feature.LCP_ARRAY},  # two rows can agree without end
    has_markers=False,
    is_collection=True,
)
# A colex or optimal record order changes with the ordering, so its rows cannot just be permuted.
_COLEX = Kind(
    "multi-colex",
    "the same, sorted by their ends",
    "multi-colex",
    frozenset({Feature.VARIANTS, Feature.OPTIMISER, Feature.REPEATS, Feature.RECORD_ORDER})
    | {Feature.LCP_ARRAY, Feature.ENCODING, Feature.INDEX, Feature.EXPLANATION}
    | {Feature.WRITTEN_COLUMN},
    is_collection=True,
    records="colex",
    session_version=2,
)
_OPTIMAL = replace(
    _COLEX,
    name="multi-optimal",
    about="the same, with the fewest runs",
    variant="multi-optimal",
    features=_COLEX.features - {Feature.EXPLANATION},  # its tree does not fix where L changes
    records="optimal",
)
_MULTI = Kind(
    "multi",
    "a marker for each record or line",
    "multi",
    _COLEX.features | {Feature.PERMUTING, Feature.LOWER_BOUND},
    is_collection=True,
    session_version=2,
)

KINDS = {
    kind.name: kind for kind in (_MARKER, _CONTEXTS, _CYCLIC, _EXTENDED, _MULTI, _COLEX, _OPTIMAL)
}


_NOT_ON_RUNS = frozenset(
    {Feature.RECORD_ORDER, Feature.CACHING, Feature.PERMUTING, Feature.RUNS_SAVED}
)
_NOT_ON_DOCUMENTS = frozenset(
    {Feature.VARIANTS, Feature.LCP_ARRAY, Feature.WRITTEN_COLUMN, Feature.ENCODING}
)


def on_runs(kind: Kind, *, has_newlines_in_records: bool = False) -> Kind:
    """The same kind where it stands on an index. Most tools can rebuild the text, if it fits."""
    lacking = _NOT_ON_RUNS | _NOT_ON_DOCUMENTS if has_newlines_in_records else _NOT_ON_RUNS
    return replace(
        kind,
        features=kind.features - lacking,
        needs_kernels=False,
        session_version=3,
        has_text=False,
        has_newlines_in_records=has_newlines_in_records,
    )


def kind_of(variant: Variant, order: "Ordering | None" = None) -> Kind:
    """It refuses a variant that cannot follow the ordering's contexts."""
    require_choice("variant", variant, VARIANTS)
    if order is None or not order.contexts:
        return KINDS[variant]
    if not KINDS[variant].supports(Feature.CONTEXTS):
        order.plain_symbols(f"the {name_of(variant)} variant")
    return _CONTEXTS
