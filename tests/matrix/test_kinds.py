import pickle

import pytest

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import KINDS, Feature

CONTEXTS = {"order": list(b"abn"), "context": 1, "contexts": {"61": list(b"nb")}}
USES = {
    Feature.OPTIMISER: lambda order, **kind: bwt_tui.best_order("banana\nab", order=order, **kind),
    Feature.LOWER_BOUND: lambda _, **kind: bwt_tui.least_runs("banana\nab", **kind),
    Feature.LCP_ARRAY: lambda order, **kind: bwt_tui.lcp_array("banana\nab", order, **kind),
    Feature.ENCODING: lambda order, **kind: bwt_tui.encode("banana\nab", order, **kind),
    Feature.LEAGUE_TABLE: lambda order, **kind: bwt_tui.bwt(
        "banana\nab", order, algorithm="league-table", **kind
    ),
}


@pytest.mark.parametrize("feature", USES)
@pytest.mark.parametrize("name", [name for name in KINDS if "-" not in name])
def test_the_api_does_what_the_table_says(name, feature):
    kind, order = KINDS[name], CONTEXTS if name == "contexts" else "ascii"
    if kind.supports(feature):
        assert USES[feature](order, variant=kind.variant) is not None
    else:
        with pytest.raises(BwtError) as refused:
            USES[feature](order, variant=kind.variant)
        assert str(refused.value) == kind.refusal(feature)


def test_a_refusal_names_what_would_do():
    assert KINDS["multi-colex"].refusal(Feature.CYCLES) == (
        "the list of cycles needs the marker, cyclic or extended variant, not multi-colex"
    )
    assert "without contexts" in KINDS["contexts"].refusal(Feature.ADVICE)


def test_a_public_ordering_is_bytes_that_carry_their_contexts():
    order = bwt_tui.ordering("banana", CONTEXTS)
    assert isinstance(order, bytes) and list(order) == list(b"abn") and order != b"abn"
    for copy in (order, pickle.loads(pickle.dumps(order)), b"\n" + order):
        assert bwt_tui.stats("banana", copy).contexts.keys() == {b"a"}
