"""Choosing a search's method, before any work."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError
from bwt_tui.optimize.search.settings import Method, Settings, default_budget
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Text
from bwt_tui.transform.orderings.presets import common_alphabet

# With so few symbols, annealing would score every ordering many times over.
_ALWAYS_QUICK = 5
_QUICK_SECONDS = 5.0
_REACH_SECONDS = 24 * 3600.0
# Rough costs of a slide: for each place, and for each occurrence of the symbol that moves.
_SECONDS_A_PLACE = 1e-7
_SECONDS_AN_OCCURRENCE = 5e-8
# With the optimal record order nothing slides, and each ordering takes a pass over the tree.
_SECONDS_A_PASS = 2e-5
_SECONDS_A_BYTE = 1e-8


def searched_texts(texts: Sequence[Text], variant: Variant) -> tuple[Text, ...]:
    return (as_collection(texts),) if is_multi(variant) else tuple(texts)


def with_an_end(texts: Sequence[Text], settings: Settings) -> Settings:
    """`default_budget`, except that no limit nobody asked for cuts a proof for reads short."""
    is_open = is_multi(settings.variant) and settings.method == "auto" and not settings.has_budget
    if is_open and choose_method(searched_texts(texts, settings.variant), settings) == "exhaustive":
        return replace(settings, method="exhaustive")
    return default_budget(settings)


def choose_method(texts: Sequence[Text], settings: Settings) -> Method:
    """The method to run. Refuses an exhaustive search that is out of reach."""
    if settings.context:
        return "anneal"
    if settings.method not in ("auto", "exhaustive"):
        return settings.method
    symbols = len(common_alphabet(texts))
    orderings, seconds = math.factorial(symbols), _exhaustive_seconds(texts, settings.variant)
    if settings.method == "auto":
        in_time = seconds <= min(_QUICK_SECONDS, (settings.seconds or math.inf) / 2)
        in_count = orderings <= (settings.evaluations or orderings)
        return (
            "exhaustive"
            if symbols < 2 or (in_count and (in_time or symbols <= _ALWAYS_QUICK))
            else "anneal"
        )
    if seconds > _REACH_SECONDS:
        raise BwtError(
            f"{symbols} symbols have {_format_count(orderings)} orderings, "
            "too many to score them all; use the method anneal"
        )
    return "exhaustive"


def _exhaustive_seconds(texts: Sequence[Text], variant: Variant) -> float:
    """A rough time on one thread. The rarer a symbol, the more often it is the one to move."""
    alphabet = common_alphabet(texts)
    if len(alphabet) > 20:
        return math.inf
    if variant == "multi-optimal":
        return math.factorial(len(alphabet)) * (_SECONDS_A_PASS + len(texts[0]) * _SECONDS_A_BYTE)
    counts = sorted(sum(int(text.counts[symbol]) for text in texts) for symbol in alphabet)
    slides = math.factorial(max(len(counts) - 1, 0))
    return slides * (len(counts) * _SECONDS_A_PLACE + sum(counts[:2]) * _SECONDS_AN_OCCURRENCE)


def _format_count(count: int) -> str:
    """In full, or like `3.3e107`: 256! is too large for a float."""
    digits = str(count)
    return f"{count:,}" if len(digits) <= 21 else f"{digits[0]}.{digits[1]}e{len(digits) - 1}"
