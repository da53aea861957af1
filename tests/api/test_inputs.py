from array import array
from pathlib import Path

import numpy as np
import pytest

import bwt_tui

VALUES = list(b"banana")


@pytest.mark.parametrize(
    "text",
    [
        VALUES,
        tuple(VALUES),
        array("i", VALUES),
        bytearray(VALUES),
        memoryview(b"banana"),
        memoryview(np.array(VALUES, np.int32)),
        np.repeat(VALUES, 2)[::2],
        *(np.array(VALUES, kind) for kind in ("u1", "i1", "i4", ">u2", "u8")),
        np.frombuffer(b"banana", "S1"),
    ],
    ids=lambda text: f"{type(text).__name__} {getattr(text, 'dtype', '')}",
)
def test_integers_are_symbols(text):
    assert bwt_tui.bwt(text).last == b"annb$aa"
    assert bwt_tui.FMIndex("bananas").locate(text).tolist() == [0]
    assert bwt_tui.order_scorer(text)(b"abn") == bwt_tui.stats("banana")
    assert bwt_tui.discrepancy(text) == bwt_tui.discrepancy("banana")


def test_several_texts_of_integers():
    expected = bwt_tui.order_scorer(["banana", "banana"])(b"nab")
    for texts in ([VALUES, VALUES], np.array([VALUES, VALUES])):
        assert bwt_tui.order_scorer(texts)(b"nab") == expected
        assert bwt_tui.bwt(texts, variant="multi") == bwt_tui.bwt("banana\nbanana", variant="multi")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ([1, 256], "item 1 is 256"),
        (np.array([-1], np.int8), "item 0 is -1"),
        ([10**30], "from 0 to 255"),
        (np.array([1.0, 2.0]), "float64"),
        (["a", "b"], "from 0 to 255"),
        ([[1], [2, 3]], "not this list"),
        (np.ones((2, 2), np.int32), "one dimension"),
        ([], "empty"),
        (7, "not this int"),
        (None, "not this NoneType"),
        (Path("a.txt"), "read_text"),
        ("a\ud800", "character 1"),
    ],
    ids=ascii,
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(bwt_tui.BwtError, match=message):
        bwt_tui.distinct_substrings(text)


def test_matches_that_are_unique_only_in_the_reference():
    pair = "GATTACA", "GATTACCGATTAC"
    assert not list(bwt_tui.mums(*pair, min_length=6))
    found = bwt_tui.mums(*pair, min_length=6, unique_in_query=False)
    assert sorted(match[:3] for match in found) == [(0, 0, 6), (0, 7, 6)]
