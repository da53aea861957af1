from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui._api.transforms import bwt, inverse_bwt
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.inversion import follow_cycles
from bwt_tui.matrix.inversion.follow_cycles import first_column, label_cycles, spell_cycles
from tests import naive
from tests.matrix import naive_family
from tests.strategies import with_order


@st.composite
def permutations(draw):
    """From one long cycle to many short ones, and from one segment to more than walk at once."""
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    size = draw(st.sampled_from([1, 2, 127, 128, 129, 700, 9000]))
    rows = rng.permutation(size) if draw(st.booleans()) else np.arange(size)
    cuts = np.flatnonzero(rng.random(size) < draw(st.sampled_from([0, 0.002, 0.05, 1])))
    successor = np.empty(size, np.int32)
    for cycle in np.split(rows, cuts):
        successor[cycle] = np.roll(cycle, 1)
    return successor


@given(permutations())
def test_one_cycle_is_spelled_backwards_in_pieces(successor):
    first, *others = naive_family.cycles(successor.tolist())
    column = first_column(bytes(range(256)), np.full(256, 40))
    with patch.object(follow_cycles, "_SEGMENTS_A_PIECE", 3):
        pieces = follow_cycles.spell_reversed(successor, column)
        spelled = pieces and b"".join(pieces)
    assert spelled == (None if others else bytes(row // 40 for row in first[:0:-1]))


@given(permutations())
def test_many_walks_find_the_cycles_that_one_does(successor):
    expected = naive_family.cycles(successor.tolist())
    labels = successor.copy()
    assert label_cycles(labels) == len(expected)
    assert all((labels[cycle] == number).all() for number, cycle in enumerate(expected))

    counts = np.bincount(np.arange(len(successor)) % 200, minlength=200)
    column = np.repeat(np.arange(50, 250, dtype=np.uint8), counts)
    first = first_column(bytes(range(50, 250)), counts)
    spelled = spell_cycles(successor.copy(), first, len(expected))
    assert spelled.tobytes() == b"".join(column[cycle].tobytes() + b"\n" for cycle in expected)
    assert spell_cycles(successor, first, len(expected) - 1) is None


@pytest.mark.parametrize("variant", ["marker", "cyclic"])
@given(with_order())
def test_round_trip(variant, case):
    data, order = case
    assert inverse_bwt(bwt(data, order, variant=variant)) == data


@given(with_order())
def test_the_written_column(case):
    data, order = case
    free = [byte % 256 for byte in range(36, 36 + 256) if byte % 256 not in data]
    column = naive.last_column(data, order)
    row = column.index(naive.MARKER)
    column[row : row + 1] = free[:1]
    written = bwt(data, order)
    assert bytes(written) == bytes(column)
    assert (written.marker, written.row) == ((free[0], None) if free else (None, row))


def inverts(column, **options):
    try:
        return inverse_bwt(column, **options)
    except BwtError as error:
        assert "is not a" in str(error)
        return None


@pytest.mark.parametrize("size", range(1, 7))
def test_exactly_the_transforms_invert(size):
    words = [bytes(word) for word in product(b"ab", repeat=size)]
    marked = {bwt(word).last: word for word in words}
    cyclic = {bwt(word, variant="cyclic").last: word for word in reversed(words)}
    for word in words:
        assert inverts(word, variant="cyclic") == cyclic.get(word)
        for row in range(size + 1):
            column = word[:row] + b"$" + word[row:]
            assert inverts(column) == inverts(word, row=row) == marked.get(column)


def test_the_marker_is_found_or_asked_for():
    texts = {}
    for word in map(bytes, product(b"$%&'a", repeat=3)):
        texts.setdefault(bwt(word).last, []).append(word)
    assert {len(words) > 1 for words in texts.values()} == {False, True}
    for column, words in texts.items():
        if len(words) == 1:
            assert inverse_bwt(column) == words[0]
        else:
            with pytest.raises(BwtError, match="--marker"):
                inverse_bwt(column)


@pytest.mark.parametrize(
    ("column", "options", "cause"),
    [
        ("banana", {}, "occurs 0 times"),
        ("annb$aa", {"marker": ord("n")}, "occurs 2 times"),
        ("annb$aa", {"marker": 256}, "0 to 255"),
        ("annb$aa", {"marker": 36, "row": 4}, "not both"),
        ("annb$aa", {"order": "fda"}, "depends on the text"),
        ("annb$aa", {"variant": "bijective"}, "unknown variant"),
        ("$", {}, "empty"),
        ("nnbaaa", {"variant": "cyclic", "row": 6}, "no row 6"),
        ("nnbaaa", {"variant": "cyclic", "row": -1}, "no row -1"),
        ("nnbaaa", {"variant": "cyclic", "marker": 36}, "no marker"),
        ("nnbaaa", {"variant": "extended", "row": 0}, "without a row"),
        ("a\nb", {"variant": "extended"}, "newline"),
        (bytes(range(256)) * 2, {}, "--row"),
    ],
)
def test_refusals(column, options, cause):
    with pytest.raises(BwtError, match=cause):
        inverse_bwt(column, **options)
