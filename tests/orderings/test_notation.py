import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.choices import PRESETS
from bwt_tui.base.errors import BwtError
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_order, parse_order, resolve_order
from bwt_tui.text.model import Text
from tests.strategies import over, texts

TEXT = Text(b"abc, d")


@pytest.mark.parametrize(
    ("data", "order"),
    [
        (b"mississippi", b"misp"),
        (b"abracadabra", b"abrcd"),
        (b"baebaa", b"bea"),
        (b"dacdaaeb", b"dcaeb"),
        (b"aabeaabbac", b"aebc"),
    ],
)
def test_fda(data, order):
    assert resolve_order("fda", Text(data)).symbols == order


def naive_fda(data):
    less = set()
    start = 0
    while start < len(data):
        behind, ahead = start, start + 1
        while ahead < len(data) and (data[ahead], data[behind]) not in less:
            if data[behind] == data[ahead]:
                behind += 1
            else:
                less.add((data[behind], data[ahead]))
                while more := {(a, d) for a, b in less for c, d in less if b == c} - less:
                    less |= more
                behind = start
            ahead += 1
        while start <= behind:
            start += ahead - behind
    waiting, order = list(dict.fromkeys(data)), []
    while waiting:
        order.append(next(b for b in waiting if not any((a, b) in less for a in waiting)))
        waiting.remove(order[-1])
    return bytes(order)


@given(over(b"abcde\0"))
def test_fda_against_its_definition(data):
    assert resolve_order("fda", Text(data)).symbols == naive_fda(data)


@given(texts, st.sampled_from(list(PRESETS)))
def test_every_preset_permutes_the_alphabet(data, name):
    assert sorted(resolve_order(name, Text(data)).symbols) == sorted(set(data))


@given(st.lists(st.integers(0, 255), min_size=1, unique=True).map(bytes))
def test_printed_orderings_paste_back(order):
    assert parse_order(format_order(Ordering(order))).symbols == order
    assert parse_order(json.dumps(list(order))).symbols == order


@pytest.mark.parametrize(
    ("spec", "order"),
    [
        ("c,a", b"ca ,bd"),
        ("d, 0x2c , z,", b"d, abc"),
        ("d, ,a", b"d a,bc"),
        ("@,d", b"d ,abc"),
        (b"dz", b"d ,abc"),
    ],
)
def test_bytes_left_out_follow_in_byte_order(spec, order):
    assert resolve_order(spec, TEXT).symbols == order


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "written",
    [
        "c,a\r\n",
        "\nc\r\n\r\n a \r\n",
        "best  6\norder: c,a\n",
        '{"order": [99, 97]}\n{"order": [1]}\n',
    ],
)
def test_ordering_files(tmp_path, written, encoding):
    (tmp_path / "o").write_bytes(written.encode(encoding))
    assert resolve_order(f"@{tmp_path / 'o'}", TEXT).symbols == b"ca ,bd"


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("a,0x61", "twice"),
        ("asci", "unknown ordering"),
        ("a,é", "not one byte"),
        ("a,,b", "empty item"),
        ("", "empty"),
        ("[1,256]", "0 to 255"),
        ('{"runs": 1}', "no .order"),
        ("@/no/such/file", "cannot read"),
    ],
)
def test_bad_orderings(spec, cause):
    with pytest.raises(BwtError, match=cause):
        resolve_order(spec, TEXT)


def test_random_follows_its_seed():
    text = Text(bytes(range(40)))
    assert resolve_order("random:7", text) == resolve_order("random", text, seed=7)
    assert resolve_order("random:7", text) != resolve_order("random:8", text)


@settings(max_examples=500)
@given(
    st.one_of(
        st.binary(max_size=30),
        st.text('[]{}",:0x9f.e-\n a\\order', max_size=30).map(str.encode),
        st.sampled_from(
            [b"[1" * 10**5, b"[0," + b"[" * 10**5, b"[%s]" % (b"9" * 5000), b"a," * 10**6]
        ),
    )
)
def test_any_ordering_file_loads_or_is_refused(tmp_path_factory, contents):
    path = tmp_path_factory.getbasetemp() / "fuzzed.order"
    path.write_bytes(contents)
    with suppress(BwtError):
        assert sorted(resolve_order(f"@{path}", TEXT).symbols) == list(TEXT.alphabet)


@pytest.mark.parametrize("inner", ['{"order": [99, 97]}', "[99, 97]", "c,a", "order: c,a"])
@pytest.mark.parametrize(
    "page",
    ["```json\n%s\n```\n", "Here:\r\n\r\n```\r\n%s\r\n```\r\nDone.", "~~~\n%s\n~~~", "```%s```"],
)
def test_a_markdown_fence_is_taken_off(page, inner):
    assert parse_order(page % inner).symbols == b"ca"


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ('{"order": [99, 97,]}', "line 1, column 1[89]: a trailing comma"),
        ('{\n"order": [99, 97],\n}', "a trailing comma"),
        ("```\n[99, 97, ]\n```", "a trailing comma"),
        ('{"order": [99, 97', "cut short"),
        ("{'order': [99, 97]}", "plain double ones"),
        (
            "{\N{LEFT DOUBLE QUOTATION MARK}order\N{RIGHT DOUBLE QUOTATION MARK}: [9]}",
            "plain double",
        ),
        ('{ // best\n"order": [99]}', "no comments"),
        ('// best\n{"order": [99]}', "no comments"),
        ("[0x63, 0x61]", "decimal"),
        ("{order: [99]}", "expecting property name"),
    ],
)
def test_a_slip_in_json_is_named(written, cause):
    with pytest.raises(BwtError, match=cause):
        parse_order(written)
