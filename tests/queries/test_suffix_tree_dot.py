import html
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given

from bwt_tui.base.errors import BwtError
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.suffix_tree_dot import MAX_TREE_BYTES, draw_suffix_tree
from bwt_tui.text.escapes import parse_pattern
from bwt_tui.text.model import Text
from tests.peers import output_of
from tests.queries import naive

EDGE = re.compile(r'  (\w+) -> (\w+) \[label="((?:[^"\\]|\\.)*)"\];')


def paths(dot):
    """What each node spells from the root."""
    spelled = {"n0": b""}
    for parent, child, quoted in EDGE.findall(dot):
        label = html.unescape(re.sub(r"\\(.)", r"\1", quoted)).replace("␣", " ")
        assert label.endswith("$") == child.startswith("s")
        spelled[child] = spelled[parent] + parse_pattern(label.removesuffix("$"))
    return spelled


@given(naive.short_texts.filter(lambda text: len(text) <= 40))
def test_leaves_are_suffixes_and_inner_nodes_are_right_maximal(text):
    spelled = paths(draw_suffix_tree(text, Ordering(text.alphabet)))
    suffixes = {
        f"s{start + offset}": record[offset:]
        for start, record in naive.records(text)
        for offset in range(len(record) + 1)
    }
    assert {node: path for node, path in spelled.items() if node[0] == "s"} == suffixes
    inner = [path for node, path in spelled.items() if node[0] == "n"]
    assert sorted(inner) == sorted([b"", *naive.right_maximal(text)])


@pytest.mark.peer
def test_graphviz_shows_labels_as_they_are():
    text = Text(b'"];\\N&lt;<b>$\0\x1b\xff\\')
    dot = draw_suffix_tree(text, Ordering(text.alphabet)).encode()
    drawn = output_of("dot", "-Tsvg", stdin=dot)
    labels = {node.text for node in ElementTree.fromstring(drawn).iterfind(".//{*}text")}
    assert r'"];\\N&lt;<b>\x24\x00\x1b\xff\\$' in labels


def test_the_size_limit():
    assert "…(1999)$" in draw_suffix_tree(
        Text(b"ab" + b"a" * (MAX_TREE_BYTES - 2)), Ordering(b"ab")
    )
    with pytest.raises(BwtError, match="at most 2,000"):
        draw_suffix_tree(Text(b"a" * (MAX_TREE_BYTES + 1)), Ordering(b"a"))
