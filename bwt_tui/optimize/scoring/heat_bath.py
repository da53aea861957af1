"""The heat-bath step: given the cost of every place, draw one with odds exp(−cost / T)."""

import math
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Floats
from bwt_tui.base.jit.compiling import helper

COLDEST = 0.05
# Places worse than the best by this many temperatures have no chance worth computing.
_HOPELESS = 10


class Bath(NamedTuple):
    """An item for each place."""

    costs: Floats
    odds: Floats
    """Room for their running sums."""

    @classmethod
    def empty(cls) -> "Bath":
        return cls(np.zeros(256), np.zeros(256))


@helper
def temperature_for(bath: Bath, places: int, heat: float) -> float:
    """`heat` times the costs' standard deviation, so common and rare symbols settle together."""
    costs, total, squares = bath.costs, 0.0, 0.0
    for place in range(places):
        offset = costs[place] - costs[0]
        total, squares = total + offset, squares + offset * offset
    return COLDEST + heat * (math.sqrt(abs(places * squares - total * total)) / places)


@helper
def draw_place(bath: Bath, places: int, temperature: float, chance: float) -> int:
    """`chance` is uniform in [0, 1)."""
    costs, odds, total = bath.costs, bath.odds, 0.0
    lowest = costs[0]
    for place in range(places):
        lowest = costs[place] if costs[place] < lowest else lowest
    for place in range(places):
        if costs[place] - lowest <= _HOPELESS * temperature:
            total += math.exp((lowest - costs[place]) / temperature)
        odds[place] = total
    drawn = 0
    while drawn < places - 1 and odds[drawn] <= chance * total:
        drawn += 1
    return drawn


@helper
def is_accepted(loss: float, temperature: float, chance: float) -> bool:
    """The Metropolis rule, for a move that turns out to cost more than its draw foresaw."""
    return loss <= 0 or (temperature > 0 and chance < math.exp(-loss / temperature))
