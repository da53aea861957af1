from itertools import pairwise
from os.path import commonprefix

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui import BwtError, bwt, lcp_array, suffix_array
from bwt_tui.text.model import Text
from tests import naive_contexts
from tests.queries import naive
from tests.strategies import over, small_texts


def shared(rows):
    return [0, *(len(commonprefix(pair)) for pair in pairwise(rows))]  # noqa: RUF071


def up_to_record_end(text, row):
    return row.partition(b"\n")[0] if text.records else row


@settings(max_examples=80)
@given(naive_contexts.ordered_texts())
def test_under_any_ordering(ordered):
    text, order = ordered
    positions = list(naive_contexts.suffix_array(text.data, order, text.separator))
    assert suffix_array(text, order).tolist() == positions
    rows = [up_to_record_end(text, text.data[position:]) for position in positions]
    assert lcp_array(text, order).tolist() == shared(rows)


@given(small_texts.map(Text) | naive.sequence_texts)
def test_cyclic(text):
    rotations = sorted((text.data[n:] + text.data[:n], n) for n in range(len(text)))
    assert suffix_array(text, variant="cyclic").tolist() == [n for _, n in rotations]
    rows = [up_to_record_end(text, row) for row, _ in rotations]
    assert lcp_array(text, variant="cyclic").tolist() == shared(rows)


@given(
    st.lists(over(b"AC", 8) | st.just(b""), min_size=1, max_size=5).filter(any),
    st.sampled_from([b"\n", b"\r\n", None]),
    st.sampled_from(["input", "colex", "optimal"]),
)
def test_multi(lines, ending, records):
    text = Text(ending.join(lines) + ending) if ending else naive.fasta(*lines)
    options = {"variant": "multi", "records": records}
    positions = suffix_array(text, **options).tolist()
    joined = b"\n".join(lines)
    rows = [joined[position:].partition(b"\n")[0] for position in positions]
    assert rows == sorted(line[start:] for line in lines for start in range(len(line) + 1))
    assert lcp_array(text, **options).tolist() == shared(rows)
    before = (b"\n" + joined).replace(b"\n", b"$")
    assert bytes(before[position] for position in positions) == bwt(text, **options).last


def test_extended():
    assert suffix_array("bana\nna", variant="extended").tolist() == [3, 1, 6, 0, 2, 5]
    with pytest.raises(BwtError, match="the LCP array needs"):
        lcp_array("bana\nna", variant="extended")


@pytest.mark.parametrize("algorithm", ["suffix-sort", "league-table"])
def test_files(cli, tmp_path, algorithm):
    sa, lcp = tmp_path / "sa.npy", tmp_path / "lcp"
    options = "--order", "n,b,a", "--algorithm", algorithm, "--sa", sa, "--lcp", lcp
    assert cli("transform", "--text", "banana", *options).stdout == b"aaa$nnb"
    assert np.load(sa).tolist() == [6, 4, 2, 0, 5, 3, 1]
    assert np.load(lcp).tolist() == [0, 0, 2, 0, 0, 1, 3]


def test_refusals_leave_no_file(cli, tmp_path):
    source, out = tmp_path / "text", tmp_path / "out.npy"
    source.write_text("banana")
    for options, complaint in [
        (["--lcp", out], "two outputs"),
        (["-o", out], "two outputs"),
        (["--lcp", source], "is the input"),
        (["--lcp", "-"], "a file for each array"),
        (["--lcp", tmp_path / "absent" / "lcp.npy"], "cannot write"),
        (["--lcp", "/dev/full"], "No space"),
        (["--lcp", tmp_path / "lcp.npy", "--variant", "extended"], "the LCP array needs"),
    ]:
        assert complaint in cli("transform", source, "--sa", out, *options).error
        assert list(tmp_path.iterdir()) == [source]
