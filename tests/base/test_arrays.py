from collections import Counter

import numpy as np
import pytest

from bwt_tui.base.arrays import count_bytes


@pytest.mark.parametrize("length", [0, 1, 999, 1 << 17, 600_001])
@pytest.mark.parametrize("step", [1, -1, 2])
def test_bytes_are_counted_in_any_length_and_layout(length, step):
    values = np.random.default_rng(length).integers(256, size=length + 1, dtype=np.uint8)[1:]
    values = values[::step]
    expected = Counter(values.tolist())
    assert count_bytes(values).tolist() == [expected[byte] for byte in range(256)]
