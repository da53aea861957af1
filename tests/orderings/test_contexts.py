import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui import BwtError
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.notation import format_order, parse_order
from tests import naive_contexts

MISSISSIPPI = {"order": list(b"imps"), "context": 1, "contexts": {"69": [115, 112], "73": [115]}}


def test_the_json_object_is_an_ordering():
    assert bwt_tui.bwt("mississippi", MISSISSIPPI).last == b"ipmss$piiiss"
    stats = bwt_tui.stats("mississippi", json.dumps(MISSISSIPPI))
    assert (stats.runs, stats.context, dict(stats.contexts)) == (8, 1, {b"i": b"sp", b"s": b"s"})
    assert stats.total_bytes == stats.rle_bytes + stats.table_bytes > stats.rle_bytes
    assert bwt_tui.stats("mississippi", stats.to_dict()) == stats
    assert stats.order != b"imps"


@given(naive_contexts.with_ordering())
def test_what_is_printed_reads_back(case):
    assert parse_order(format_order(case[1])) == case[1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_long_table_is_read_from_a_file(tmp_path, encoding):
    table = {f"{label:06x}": [2, 1] for label in range(70_000)}
    path = tmp_path / "long.json"
    path.write_text(json.dumps({"order": [1, 2], "context": 3, "contexts": table}), encoding)
    assert len(bwt_tui.stats(b"\1\2", f"@{path}").contexts) == 70_000


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ('"context": 9, "contexts": {"69": [1]}', "from 0 to 8"),
        ('"contexts": {"69": [1]}', "from 0 to 8"),
        ('"context": 2', 'no "contexts"'),
        ('"context": 1, "contexts": {"6969": [1]}', "longer than"),
        ('"context": 1, "contexts": {"i": [1]}', "not bytes in hex"),
        ('"context": 1, "contexts": {"6a": [1], "6A": [2]}', "twice"),
        ('"context": 1, "contexts": {"6a": [1], "6a": [2]}', "twice"),
        ('"context": 1, "contexts": {"69": [1, 1]}', "69: .* twice"),
        ('"context": 1, "contexts": {"69": [256]}', "0 to 255"),
        ('"context": 1, "contexts": {"69": "sp"}', "no list"),
        ('"context": 1, "contexts": {"": [115]}', "empty context"),
    ],
)
def test_a_bad_table_is_refused(fields, cause):
    with pytest.raises(BwtError, match=cause):
        parse_order(f'{{"order": [105], {fields}}}')


@pytest.mark.parametrize(
    "work",
    [
        lambda order: bwt_tui.bwt("mississippi", order, variant="cyclic"),
        lambda order: bwt_tui.bwt("mississippi", order, algorithm="league-table"),
        lambda order: bwt_tui.inverse_bwt("pssmipissii", order, variant="cyclic"),
        lambda order: bwt_tui.inverse_bwt("pssmipissii", order, variant="extended"),
        lambda order: bwt_tui.cycles("pssmipissii", order),
        lambda order: bwt_tui.league_table("mississippi", order),
        lambda order: bwt_tui.advise("mississippi", order),
        lambda order: bwt_tui.BidirectionalIndex("mississippi", order),
    ],
)
def test_work_that_cannot_follow_contexts_says_so(work):
    with pytest.raises(BwtError, match="without contexts"):
        work(MISSISSIPPI)


labels = st.binary(min_size=1, max_size=2)


@given(st.dictionaries(labels, st.binary(max_size=3)), labels, st.binary(max_size=3))
def test_replacing_one_list_leaves_the_others(table, context, symbols):
    changed = Contexts.of(2, table).replacing(context, symbols)
    assert changed == Contexts.of(2, table | {context: symbols})
