import numpy as np
import pytest

import bwt_tui
from bwt_tui._api import index as api
from bwt_tui.base.errors import BwtError
from tests.queries.naive import fasta


def test_strings_are_their_utf8_bytes():
    index = api.FMIndex("café é", order="reverse", sampling=2)
    assert index.locate("é").tolist() == index.locate(b"\xc3\xa9").tolist() == [3, 6]
    assert index.count("") == len(index) + 1


def test_positions_lead_back_to_records():
    reference, query = fasta(b"CC", b"GATTACA"), fasta(b"", b"GGTGTAATC")
    (match,) = api.mums(reference, query, min_length=6, strands="both")
    assert reference.records.locate(match.reference) == (1, 0)
    assert (query.records.locate(match.query), match.length, match.reverse) == ((1, 2), 7, True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: api.FMIndex(""),
        lambda: api.FMIndex("a", sampling=0),
        lambda: api.maximal_repeats("aa", min_length=0),
        lambda: api.mems("a", "a", strands="sideways"),
        lambda: api.right_maximal_substrings("a", order="a,a"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(call):
    with pytest.raises(BwtError):
        call()


def test_an_index_keeps_its_released_methods(tmp_path):
    bwt_tui.build_index([b"GATTACA", b"TACA"], tmp_path / "x.bwtx", variant="multi")
    (index := bwt_tui.read_index(tmp_path / "x.bwtx")).check_if_short()
    assert index.position_of(index.positions.places(np.arange(2))).tolist() == [7, 12]
