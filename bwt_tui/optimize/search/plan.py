"""What differs between the kinds of search: texts, scorer and methods."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bwt_tui.base.choices import Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES
from bwt_tui.formats.codec.encoded_file import with_compressed_size
from bwt_tui.matrix.model import Matrix
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Method, Settings, default_budget
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.presets import common_alphabet, preset_order
from bwt_tui.orderings.stats import Floor, Stats
from bwt_tui.sources.matrices import affordable_presets, keep_their_trees, tree_size
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer
    from bwt_tui.optimize.search.strategy import Strategy

# With so few symbols, annealing would score every ordering many times over.
_ALWAYS_QUICK = 5
_QUICK_SECONDS = 5.0
_REACH_SECONDS = 24 * 3600.0
# Rough costs of a slide: for each place, and for each occurrence of the symbol that moves.
_SECONDS_A_PLACE, _SECONDS_AN_OCCURRENCE = 1e-7, 5e-8
# And of scoring one ordering from the whole tree.
_SECONDS_A_SCORE, _SECONDS_A_BYTE = 2e-5, 1e-8
# And of making its matrix and coding that.
_SECONDS_A_CODING, _SECONDS_A_CODED_BYTE = 2e-3, 1e-7


class Plan:
    """A search for one ordering of some texts, each with its marker."""

    with_contexts = False
    can_share_tree = True
    """Whether the text's marker tree serves, which other tools may have built."""

    def __init__(self, texts: Sequence[Source], settings: Settings) -> None:
        self.texts, self.settings = tuple(texts), settings

    def with_an_end(self) -> Settings:
        """The settings, with the default time limit if the search might otherwise never end."""
        return default_budget(self.settings)

    def method(self) -> Method:
        """The method to run. Refuses an exhaustive search that is out of reach."""
        settings, alphabet = self.settings, common_alphabet(self.texts)
        if settings.method not in ("auto", "exhaustive"):
            return settings.method
        symbols, orderings = len(alphabet), math.factorial(len(alphabet))
        seconds = math.inf if symbols > 20 else self._exhaustive_seconds(alphabet)
        if settings.method == "auto":
            in_time = seconds <= min(_QUICK_SECONDS, (settings.seconds or math.inf) / 2)
            in_count = orderings <= (settings.evaluations or orderings)
            return "exhaustive" if in_count and (in_time or symbols <= _ALWAYS_QUICK) else "anneal"
        if seconds > _REACH_SECONDS:
            raise BwtError(
                f"{symbols} symbols have {_format_count(orderings)} orderings, "
                "too many to score them all; use the method anneal"
            )
        return "exhaustive"

    def new_scorer(self, matrices: Sequence[Matrix] = ()) -> "Scorer":
        from bwt_tui.optimize.scoring.scorer import Scorer
        from bwt_tui.sources.trees import build_forest

        forest = build_forest(self.texts, matrices, self.settings.variant, self.with_contexts)
        return Scorer(self.texts, forest)

    def judge(self, tree: "Scorer") -> "Scorer":
        """The scorer that knows the objective."""
        return tree

    def measure(self, matrix: Matrix) -> Stats:
        """Its figures, with the objective among them."""
        return matrix.stats

    def fallbacks(self) -> list[Ordering]:
        """The orderings that the result is never worse than, however soon it is stopped."""
        return []

    def presets(self) -> list[Ordering]:
        """Those to score before the method sets out from the best."""
        names = affordable_presets(self.texts) if self.settings.method in ("auto", "anneal") else []
        return [*dict.fromkeys(Ordering(preset_order(name, self.texts)) for name in names)]

    def floor(self, scorer: "Scorer | None" = None) -> Floor:
        from bwt_tui.optimize.floor.walk import find_floor

        return find_floor((scorer or self.new_scorer()).forest)

    def new_strategy(self, scorer: "Scorer", so_far: Progress) -> "Strategy":
        return self._strategies()[so_far.method](scorer, self.settings, so_far)

    def _strategies(self) -> "dict[Method, type[Strategy]]":
        from bwt_tui.optimize.search import anneal, exhaustive, local, sample

        return {
            "anneal": anneal.Annealing,
            "exhaustive": exhaustive.Exhaustive,
            "local": local.LocalSearch,
            "sample": sample.Sampling,
        }

    def _exhaustive_seconds(self, alphabet: bytes) -> float:
        """A rough time on one thread. The rarer a symbol, the more often it is the one to move."""
        in_trees = sum(text.counts * (tree_size(text) / len(text)) for text in self.texts)
        counts = sorted(np.take(in_trees, list(alphabet)).tolist())
        slides = math.factorial(max(len(counts) - 1, 0))
        return slides * (len(counts) * _SECONDS_A_PLACE + sum(counts[:2]) * _SECONDS_AN_OCCURRENCE)


class _ContextPlan(Plan):
    """A search for an ordering with contexts."""

    with_contexts = True

    def method(self) -> Method:
        return "anneal"

    def new_strategy(self, scorer: "Scorer", so_far: Progress) -> "Strategy":
        from bwt_tui.optimize.search.contexts import ContextSearch

        def plain(settings: Settings, best: Stats) -> "Strategy":
            plan = Plan(self.texts, settings)
            return plan.new_strategy(scorer, Progress("running", plan.method(), best=best))

        return ContextSearch(scorer, self.settings, so_far, plain)


class _CollectionPlan(Plan):
    """A search for the ordering of one collection, whose records are in input or colex order.

    Indexes of collections are not joined, which would take their texts. Their sizes add up.
    """

    can_share_tree = False

    def __init__(self, texts: Sequence[Source], settings: Settings) -> None:
        if not keep_their_trees(texts, settings.variant):
            texts = [as_collection([text.whole() for text in texts])]
        super().__init__(texts, settings)

    def with_an_end(self) -> Settings:
        """Where `auto` would score every ordering, it gets no time limit, so that it finishes."""
        if self.method() == "exhaustive":
            return replace(self.settings, method="exhaustive")
        return super().with_an_end()


class _BestRecordsPlan(_CollectionPlan):
    """The same with the optimal record order. Nothing slides, so each ordering is scored afresh."""

    def new_scorer(self, matrices: Sequence[Matrix] = ()) -> "Scorer":
        from bwt_tui.optimize.scoring.multi_score import BestRecordsScorer

        return BestRecordsScorer(self.texts, super().new_scorer(matrices).forest)

    def _strategies(self) -> "dict[Method, type[Strategy]]":
        from bwt_tui.optimize.search.afresh import GuidedAnnealing, LocalSearchAfresh

        return super()._strategies() | {"anneal": GuidedAnnealing, "local": LocalSearchAfresh}

    def _exhaustive_seconds(self, alphabet: bytes) -> float:
        each = _SECONDS_A_SCORE + len(self.texts[0]) * _SECONDS_A_BYTE
        return math.factorial(len(alphabet)) * each


class _CompressedPlan(Plan):
    """A search for the smallest compressed files, which the plan for their runs guides."""

    def __init__(self, texts: Sequence[Source], settings: Settings) -> None:
        self._guide = plan_for(texts, replace(settings, objective="runs"))
        super().__init__(self._guide.texts, settings)
        self.with_contexts = self._guide.with_contexts
        self.can_share_tree = self._guide.can_share_tree
        if longer := [text.name for text in self.texts if len(text) > MAX_TEXT_BYTES]:
            raise BwtError(f"{longer[0]} is over the {MAX_TEXT_BYTES:,} bytes of an encoded file")

    def method(self) -> Method:
        return "anneal" if self.with_contexts else super().method()

    def new_scorer(self, matrices: Sequence[Matrix] = ()) -> "Scorer":
        return self._guide.new_scorer(matrices)

    def judge(self, tree: "Scorer") -> "Scorer":
        from bwt_tui.optimize.search.compressed import CodedScorer

        return CodedScorer(tree, self.settings.variant)

    def measure(self, matrix: Matrix) -> Stats:
        return with_compressed_size(matrix)

    def fallbacks(self) -> list[Ordering]:
        return [Ordering(common_alphabet(self.texts))]

    def presets(self) -> list[Ordering]:
        """Coding them takes time, so the method does that within its budget."""
        return []

    def new_strategy(self, scorer: "Scorer", so_far: Progress) -> "Strategy":
        from bwt_tui.optimize.search.compressed import CodedLocalSearch, CodedSearch

        def plain(tree: "Scorer", settings: Settings, best: Stats) -> "Strategy":
            start = Progress("running", "anneal", best=best)
            return plan_for(self.texts, settings).new_strategy(tree, start)

        if so_far.method == "anneal":
            return CodedSearch(scorer, self.settings, so_far, plain, super().presets())
        if so_far.method == "local":
            return CodedLocalSearch(scorer, self.settings, so_far)
        return super().new_strategy(scorer, so_far)

    def _exhaustive_seconds(self, alphabet: bytes) -> float:
        each = _SECONDS_A_CODING + sum(map(tree_size, self.texts)) * _SECONDS_A_CODED_BYTE
        return math.factorial(len(alphabet)) * each


_PLANS: dict[Variant, type[Plan]] = {
    "marker": Plan,
    "multi": _CollectionPlan,
    "multi-colex": _CollectionPlan,
    "multi-optimal": _BestRecordsPlan,
}


def plan_for(texts: Sequence[Source], settings: Settings) -> Plan:
    if settings.objective == "compressed":
        return _CompressedPlan(texts, settings)
    return (_ContextPlan if settings.context else _PLANS[settings.variant])(texts, settings)


def searched_texts(texts: Sequence[Source], variant: Variant) -> tuple[Source, ...]:
    return plan_for(texts, Settings(variant=variant)).texts


def with_an_end(texts: Sequence[Source], settings: Settings) -> Settings:
    return settings if settings.will_end else plan_for(texts, settings).with_an_end()


def _format_count(count: int) -> str:
    """In full, or like `3.3e107`: 256! is too large for a float."""
    digits = str(count)
    return f"{count:,}" if len(digits) <= 21 else f"{digits[0]}.{digits[1]}e{len(digits) - 1}"
