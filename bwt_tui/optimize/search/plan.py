"""Choosing a search's method, before any work."""

import math
from collections.abc import Sequence

from bwt_tui.base.errors import BwtError
from bwt_tui.optimize.search.settings import Method, Settings
from bwt_tui.text.model import Text
from bwt_tui.transform.orderings.presets import common_alphabet

# With so few symbols, annealing would score every ordering many times over.
_ALWAYS_QUICK = 5
_QUICK_SECONDS = 5.0
_REACH_SECONDS = 24 * 3600.0
# Rough costs of a slide: for each place, and for each occurrence of the symbol that moves.
_SECONDS_A_PLACE = 1e-7
_SECONDS_AN_OCCURRENCE = 5e-8


def choose_method(texts: Sequence[Text], settings: Settings) -> Method:
    """The method to run. Refuses an exhaustive search that is out of reach."""
    if settings.context:
        return "anneal"
    if settings.method not in ("auto", "exhaustive"):
        return settings.method
    symbols = len(common_alphabet(texts))
    orderings, seconds = math.factorial(symbols), _exhaustive_seconds(texts)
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


def _exhaustive_seconds(texts: Sequence[Text]) -> float:
    """A rough time on one thread. The rarer a symbol, the more often it is the one to move."""
    alphabet = common_alphabet(texts)
    if len(alphabet) > 20:
        return math.inf
    counts = sorted(sum(int(text.counts[symbol]) for text in texts) for symbol in alphabet)
    slides = math.factorial(max(len(counts) - 1, 0))
    return slides * (len(counts) * _SECONDS_A_PLACE + sum(counts[:2]) * _SECONDS_AN_OCCURRENCE)


def _format_count(count: int) -> str:
    """In full, or like `3.3e107`: 256! is too large for a float."""
    digits = str(count)
    return f"{count:,}" if len(digits) <= 21 else f"{digits[0]}.{digits[1]}e{len(digits) - 1}"
