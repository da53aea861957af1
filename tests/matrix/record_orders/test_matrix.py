import codecs
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui import BwtError, Text, read_text
from bwt_tui.base.choices import MULTI_VARIANTS
from bwt_tui.matrix.sorting.multi import sort_column
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.collection import as_collection
from bwt_tui.text.read import parse_text
from bwt_tui.textbook.backward_search import backward_steps
from tests.matrix.record_orders import naive
from tests.naive import MARKER, size

variants = st.sampled_from(list(MULTI_VARIANTS.values()))


def matrix_of(records, order, variant):
    return build_matrix(Text(naive.lines(records)), Ordering(order), variant)


def check_against_definition(records, order, variant):
    matrix = matrix_of(records, order, variant)
    numbers = matrix.record_order.tolist()
    assert sorted(numbers) == list(range(len(records)))
    if variant != "multi-optimal":
        assert numbers == (sorted(numbers) if variant == "multi" else naive.colex(records, order))
    column = naive.column([records[number] for number in numbers], order)
    assert matrix.positions.tolist() == naive.positions(records, order, numbers)
    assert matrix.last.symbols(0, len(matrix)).tolist() == column
    bare, _ = sort_column(matrix.text, Ordering(order), variant)
    assert bare.symbols(0, len(matrix)).tolist() == column
    assert (matrix.stats.runs, matrix.stats.rle_bytes) == size(column)


@given(naive.collections(), variants)
def test_rows_are_those_of_the_definition(collection, variant):
    check_against_definition(*collection, variant)


@pytest.mark.parametrize("variant", MULTI_VARIANTS.values())
@pytest.mark.parametrize("alphabet", [b"AC", bytes(range(14, 256))], ids=["narrow", "wide"])
def test_sap_intervals_that_span_the_rank_table(variant, alphabet):
    draw = random.Random(1)
    ends = [bytes(draw.choices(alphabet, k=draw.randrange(8))) for _ in range(9)]
    records = [
        bytes(draw.choices(alphabet, k=draw.randrange(4))) + draw.choice(ends) for _ in range(1500)
    ]
    check_against_definition(records, alphabet[::-1], variant)


@given(naive.collections(most=6))
def test_optimal_is_the_least_over_all_permutations(collection):
    assert matrix_of(*collection, "multi-optimal").stats.runs == naive.fewest_runs(*collection)


@given(naive.collections(), variants)
def test_sap_intervals_are_the_equal_suffixes_that_differ_in_l(collection, variant):
    records, order = collection
    matrix = matrix_of(records, order, variant)
    suffixes = [records[at][start:] for at, start in naive.rows(records, order)]
    for row, suffix in enumerate(suffixes):
        equal = [other for other, own in enumerate(suffixes) if own == suffix]
        is_mixed = len({matrix.last[other] for other in equal}) > 1
        assert list(matrix.sap_intervals.around(row)) == (equal if is_mixed else [])


@given(naive.collections(most=6), variants, st.text("AC\n", min_size=1, max_size=2))
def test_queries(collection, variant, pattern):
    records, order = collection
    records = [*records, records[0] * 40]
    text, pattern = Text(naive.lines(records)), pattern.encode()
    matrix = build_matrix(text, Ordering(order[:1] + b"\n" + order[1:]), variant).prepare()
    assert (matrix.stats.order, matrix.stats.length) == (order, len(text) - 1)
    for row in range(0, len(matrix), 1 + len(matrix) // 30):
        position = matrix.position(row)
        suffix = text.data[position:].partition(b"\n")[0]
        assert matrix.rotation(row, 0, len(suffix) + 1).tolist() == [*suffix, MARKER]
        assert matrix.row_of(position) == row == matrix.inverse_lf(matrix.lf(row))
        assert row in matrix.sections[matrix.first(row)]
        assert matrix.first(matrix.lf(row)) == matrix.last[row]
    found = matrix.find(pattern)
    starts = [at for at in range(len(text)) if text.data.startswith(pattern, at)]
    assert sorted(map(matrix.position, found)) == ([] if b"\n" in pattern else starts)
    assert list(backward_steps(matrix, pattern)[-1].after) == list(found)


@given(naive.collections(), variants)
def test_windows_lines_keep_their_positions(collection, variant):
    records, order = collection
    text = Text(codecs.BOM_UTF8 + naive.lines(records).replace(b"\n", b"\r\n"))
    matrix, plain = build_matrix(text, Ordering(order), variant), matrix_of(records, order, variant)
    assert matrix.stats == plain.stats
    expected = naive.positions(records, order, plain.record_order.tolist(), line_end=2)
    assert matrix.positions.tolist() == [position + 3 for position in expected]


def test_several_texts_are_one_collection():
    texts = [parse_text(b">x\nAC\n>y\n\n", "a.fa"), Text(b"\n"), Text(b"G\r\n\nT")]
    joined = as_collection(texts)
    assert (joined.name, joined.data) == ("a.fa and 2 more", b"AC\n\n\nG\n\nT")
    assert joined.records.lengths.tolist() == [2, 0, 0, 1, 0, 1]
    assert list(joined.records.names) == joined.records.names[:] == list("xy1123")


def test_refusals():
    with pytest.raises(BwtError, match="only an empty line"):
        build_matrix(Text(b"\n"), Ordering(b""), "multi")
    with pytest.raises(BwtError, match="contexts"):
        build_matrix(Text(b"ab\nba"), Ordering(b"ab", Contexts.of(1, {b"a": b"ba"})), "multi")


@pytest.mark.parametrize(
    ("name", "runs"),
    [("ERR127302_1", [900_566, 810_287, 802_198]), ("sam1F", [21_146, 18_504, 18_271])],
)
def test_real_reads_have_the_runs_that_optimalbwt_finds(data, name, runs):
    text = read_text(data / "reads" / f"{name}.fastq.gz")
    assert [
        build_matrix(text, Ordering(text.alphabet), v).stats.runs for v in MULTI_VARIANTS.values()
    ] == runs
