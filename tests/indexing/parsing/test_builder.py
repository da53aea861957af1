import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.indexing.parsing import builder
from bwt_tui.indexing.parsing.builder import OutOfRoom, Parser
from bwt_tui.indexing.parsing.parse import Tuning
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests import naive
from tests.matrix.record_orders import naive as naive_multi
from tests.strategies import over, texts, with_order

PLENTY = 1 << 40

tunings = st.builds(
    Tuning,
    window=st.sampled_from([1, 2, 3, 10]),
    spacing=st.sampled_from([1, 2, 3, 7, 1 << 20]),
    longest=st.sampled_from([11, 16, 2048]),
    piece=st.sampled_from([3, 17, 1000]),
    suffixes=st.sampled_from([3, 17, 1000]),
    hash_mask=st.sampled_from([0, 1, -1]),
)
# Stretches of a few periods, which end above and below themselves and have many lengths.
stutters = st.lists(
    st.builds(bytes.__mul__, st.sampled_from([b"b", b"ab", b"a", b"c", b"\0"]), st.integers(1, 16)),
    min_size=1,
    max_size=12,
).map(b"".join)
revisions = st.lists(over(b"ab\0", 12), min_size=1, max_size=3).flatmap(
    lambda parts: st.lists(st.sampled_from(parts), min_size=1, max_size=12).map(b"".join)
)


def parsed(data, tuning=None, *, collection=False, block=1 << 30):
    parser = Parser(collection=collection, memory=PLENTY, tuning=tuning)
    for start in range(0, len(data), block):
        parser.add(data[start : start + block])
    return parser


def spelled(column):
    return np.concatenate([runs.symbols.repeat(runs.lengths) for runs in column]).tolist()


@settings(max_examples=150)
@given(with_order(texts | stutters | revisions), tunings, st.sampled_from([5, 1000]))
def test_a_text_has_the_column_of_its_definition(case, tuning, block):
    data, order = case
    parser = parsed(data, tuning, block=block)
    assert parser.counts.tolist() == [data.count(byte) for byte in range(256)]
    column = parser.column(order)
    assert spelled(column) == naive.last_column(data, order)


@st.composite
def repetitive_collections(draw):
    records = draw(st.lists(stutters | revisions | st.just(b""), min_size=1, max_size=4))
    records = draw(st.lists(st.sampled_from(records), min_size=1, max_size=6))
    return records, bytes(draw(st.permutations(b"abc\0")))


@settings(max_examples=150)
@given(naive_multi.collections() | repetitive_collections(), tunings, st.sampled_from([5, 1000]))
def test_a_collection_has_the_column_of_its_definition(case, tuning, block):
    records, order = case
    parser = parsed(naive_multi.lines(records), tuning, collection=True, block=block)
    column = parser.column(order)
    assert spelled(column) == naive_multi.column(records, order)


@given(texts | stutters, tunings)
def test_the_text_can_be_had_back(data, tuning):
    parser = parsed(data, tuning, block=7)
    assert b"".join(parser.text()) == data
    assert parser.counts.sum() == len(data)
    assert b"".join(parser.text()) == data


def test_a_text_without_repeats_is_given_up_early_and_not_lost():
    block, parser, added = (
        np.random.default_rng(0).bytes,
        Parser(collection=False, memory=10**6),
        [],
    )
    with pytest.raises(OutOfRoom):
        for _ in range(100):
            added.append(block(10_000))
            parser.add(added[-1])
    assert 10**6 < builder._needed(parser._parse) < 1.2 * 10**6
    assert not parser.pays
    assert b"".join(parser.text()) == b"".join(added)


@pytest.mark.parametrize("period", [b"N", b"AC", b"GATTACA", b"the same line again\n"])
def test_periodic_stretches_take_no_room(period):
    flank = np.random.default_rng(0).bytes(500)
    stretches = [period * (size // len(period)) for size in (400_000, 300_000, 300_100)]
    data = flank.join([b"", *stretches, b""])
    parser = Parser(collection=False, memory=len(data) // 10)
    parser.add(data)
    assert parser.pays
    text = Text(data)
    matrix, column = sort_rotations(text, Ordering(text.alphabet)), parser.column(text.alphabet)
    assert spelled(column) == matrix.last.symbols(0, len(matrix)).tolist()


def test_a_parse_with_too_many_runs_is_given_up_before_the_text_is_lost():
    rng = np.random.default_rng(0)
    data = np.frombuffer(b"abcd", np.uint8)[rng.integers(0, 4, 20_000)].tobytes()
    parser = Parser(collection=False, memory=25 * len(data), tuning=Tuning(window=1, spacing=1))
    parser.add(data)
    with pytest.raises(OutOfRoom):
        parser.column(b"dcba")
    assert b"".join(parser.text()) == data


def test_finished_sorts_are_used_again_unless_they_are_torn(tmp_path, monkeypatch):
    data, tuning = b"abracadabra" * 9 + b"cadaver", Tuning(window=2, spacing=3)

    def build(order=b"abcdervx"):
        column = spelled(parsed(data, tuning).column(order, folder=tmp_path))
        assert column == naive.last_column(data, order)

    build()
    with monkeypatch.context() as patch:
        patch.setattr(builder, "divsufsort", None)
        patch.setattr(builder, "sort_parse", lambda *_: None)
        build()
    for path in tmp_path.iterdir():
        whole = path.read_bytes()
        for torn in (b"", whole[:3], whole[:-30], whole[:200] + bytes(8 * [255]) + whole[208:]):
            path.write_bytes(torn)
            build()
    build(b"xvredcba")


def test_a_sort_that_is_interrupted_while_it_is_saved_is_done_again(tmp_path, monkeypatch):
    data, order, save = b"abracadabra" * 9, b"abcdr", np.savez

    def save_some(file, *arrays):
        """numpy closes the archive whatever happens, so it is sound as far as it goes."""
        save(file, *arrays[:-1])
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(np, "savez", save_some)
        parsed(data).column(order, folder=tmp_path)
    assert spelled(parsed(data).column(order, folder=tmp_path)) == naive.last_column(data, order)


def test_a_dictionary_past_two_gigabytes_has_wide_positions(monkeypatch):
    narrow = builder.divsufsort
    monkeypatch.setattr(builder, "divsufsort", lambda keys: narrow(keys).astype(np.int64))
    data = b"abracadabra" * 9 + b"cadaver"
    column = parsed(data, Tuning(window=2, spacing=3)).column(b"abcderv")
    assert spelled(column) == naive.last_column(data, b"abcderv")
