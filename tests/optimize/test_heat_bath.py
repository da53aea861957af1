from collections import Counter

import numpy as np
import pytest

from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.optimize.scoring.anneal import Bath, draw_place, is_accepted


def test_places_are_drawn_with_boltzmann_odds_and_hopeless_ones_never():
    bath, costs, draw = Bath.empty(), np.array([99.0, 7, 5, 6, 5, 99]), lean_kernel(draw_place)
    bath.costs[:6] = costs
    drawn = Counter(draw(bath, 6, 2.0, chance) for chance in np.arange(0, 1, 1e-3).tolist())
    odds = np.exp(-costs / 2)
    assert [drawn[place] / 1000 for place in range(6)] == pytest.approx(odds / odds.sum(), abs=2e-3)
    assert drawn[0] == drawn[5] == 0


def test_a_loss_is_accepted_by_the_metropolis_rule_and_never_without_heat():
    assert [is_accepted(1, 1.0, chance) for chance in (0.36, 0.37)] == [True, False]
    assert [is_accepted(loss, 0.0, 0.0) for loss in (0, 1)] == [True, False]
