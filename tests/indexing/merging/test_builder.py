import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.choices import MULTI_VARIANTS
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import notes_to
from bwt_tui.indexing.merging import builder, gaps, parts, short_reads, walk
from bwt_tui.indexing.resources import Resources
from tests.indexing.columns import expanded, sorted_in_memory

RECORD_ORDERS = list(MULTI_VARIANTS)
words = st.text("abc", max_size=6).map(str.encode)
periodic = st.builds(bytes.__mul__, words, st.integers(1, 40))
collections = st.lists(words | periodic, min_size=1, max_size=6).flatmap(
    lambda pool: st.lists(st.sampled_from(pool) | words, min_size=2, max_size=14)
)


def shrink(patch, part, batch=1, call=1 << 10, window=1 << 10):
    patch.setattr(builder, "_PART_SYMBOLS", part)
    patch.setattr(parts, "_BATCH_SYMBOLS", batch)
    patch.setattr(parts, "_SYMBOLS_A_JOB", 3 * call)
    patch.setattr(walk, "_SYMBOLS_A_CALL", call)
    patch.setattr(gaps, "_ROWS_A_WINDOW", window)


def merged(records, symbols, record_order, folder, memory=1 << 28, report=lambda *_: None):
    text = np.frombuffer(b"".join(record + b"\n" for record in records), np.uint8)
    resources = Resources(memory, folder, report)
    return expanded(builder.merged_column(text, str(len(text)), symbols, record_order, resources))


def reads(count, length, alphabet=b"ACGT"):
    rng = np.random.default_rng(count)
    genome = bytes(rng.choice(list(alphabet), count // 2 + length).tolist())
    return [genome[at : at + length] for at in rng.integers(0, count // 2, count)]


@pytest.mark.parametrize("record_order", RECORD_ORDERS)
@given(
    records=collections,
    symbols=st.permutations(b"abc").map(bytes),
    sizes=st.tuples(*[st.sampled_from([1, 3, 20, 120, 400])] * 4),
)
def test_the_column_is_the_one_sorted_in_memory(
    tmp_path_factory, record_order, records, symbols, sizes
):
    with pytest.MonkeyPatch.context() as patch:
        shrink(patch, *sizes)
        found = merged(records, symbols, record_order, tmp_path_factory.mktemp("parts"))
    assert found == sorted_in_memory(records, symbols, record_order)


@pytest.mark.parametrize("record_order", RECORD_ORDERS)
@pytest.mark.parametrize(
    "records",
    [
        pytest.param(reads(4000, 50), id="several superblocks"),
        pytest.param(reads(900, 200, bytes(range(256)).replace(b"\n", b"")), id="255 symbols"),
        pytest.param([b"ab"] * 40_000 + [b"b", b""] * 40_000, id="gaps past 16 bits"),
        pytest.param([b"a" * 70_000, b"a" * 69_000, b"a" * 70_000], id="long runs"),
        pytest.param(reads(6, 30_000), id="long overlapping records"),
    ],
)
def test_larger_collections(tmp_path, monkeypatch, records, record_order):
    shrink(monkeypatch, part=100_000, batch=40_000, call=20_000)
    symbols = bytes(sorted(set(b"".join(records)), reverse=True))
    expected = sorted_in_memory(records, symbols, record_order)
    assert merged(records, symbols, record_order, tmp_path) == expected


def test_no_merge_holds_more_than_the_limit(tmp_path, monkeypatch):
    records, held = reads(3000, 50), []

    def find_gaps(earlier, text, coding, advance):
        held.append(parts.merging_bytes(len(earlier), coding))
        return parts.find_gaps(earlier, text, coding, advance)

    monkeypatch.setattr(builder, "find_gaps", find_gaps)
    found = merged(records, b"ACGT", "input", tmp_path, memory=70_000)
    assert found == sorted_in_memory(records, b"ACGT", "input")
    assert 35_000 < max(held) <= 70_000


def test_a_record_that_cannot_be_sorted_is_refused_with_the_amount(tmp_path):
    with pytest.raises(BwtError, match="a record of 1 MB needs 297 MB of memory"):
        merged([b"a", b"a" * 10**6], b"a", "input", tmp_path, memory=10**6)


class Cancelled(Exception):
    pass


def interrupt(records, symbols, record_order, folder, stage):
    def report(now, share):
        if now == stage and share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        merged(records, symbols, record_order, folder, report=report)


@pytest.mark.parametrize("stage", ["sorting", "merging"])
def test_a_build_carries_on_from_its_parts_with_other_sizes(tmp_path, monkeypatch, stage):
    records, notes, sorted_again = reads(400, 30), [], []
    shrink(monkeypatch, part=1000, batch=1000)
    interrupt(records, b"ACGT", "optimal", tmp_path, stage)
    shrink(monkeypatch, part=700, batch=700)

    def sort_part(text, coding):
        sorted_again.append(len(text))
        return parts.sort_part(text, coding)

    monkeypatch.setattr(builder, "sort_part", sort_part)
    with notes_to(notes.append):
        found = merged(records, b"ACGT", "optimal", tmp_path)
    assert found == sorted_in_memory(records, b"ACGT", "optimal")
    assert sum(sorted_again) < 400 * 31 / 2
    assert "carrying on" in notes[0]


def test_a_spoilt_part_is_sorted_again(tmp_path, monkeypatch):
    records = reads(400, 30)
    shrink(monkeypatch, part=1000, batch=1000)
    interrupt(records, b"ACGT", "input", tmp_path, "merging")
    part = min(tmp_path.glob("*.part"))
    part.write_bytes(bytes(part.stat().st_size))
    assert merged(records, b"ACGT", "input", tmp_path) == sorted_in_memory(
        records, b"ACGT", "input"
    )


@pytest.mark.parametrize(
    "count, symbols, record_order",
    [(401, b"ACGT", "input"), (400, b"TGCA", "input"), (400, b"ACGT", "colex")],
)
def test_parts_of_another_build_are_not_used(tmp_path, monkeypatch, count, symbols, record_order):
    shrink(monkeypatch, part=1000, batch=1000)
    interrupt(reads(400, 30), b"ACGT", "input", tmp_path, "merging")
    records = reads(count, 30)
    expected = sorted_in_memory(records, symbols, record_order)
    assert merged(records, symbols, record_order, tmp_path) == expected


@pytest.mark.parametrize("record_order", RECORD_ORDERS)
@given(records=collections, symbols=st.permutations(b"abcdefg").map(bytes))
def test_short_reads_inserted_by_rounds(tmp_path_factory, record_order, records, symbols):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(short_reads, "_LEAST_MEAN_RECORD", 1)
        patch.setattr(short_reads, "_WINDOW", 256)
        patch.setattr(parts, "sort_column", None)
        found = merged(records, symbols, record_order, tmp_path_factory.mktemp("parts"))
    assert found == sorted_in_memory(records, symbols, record_order)
