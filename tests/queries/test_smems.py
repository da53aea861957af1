"""SMEMs against their definition, on texts and on every backing of an index."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.queries import smem_lanes, smems
from bwt_tui.text.model import Text
from tests.columns.cases import QUERY_BACKINGS, genomes, index_of, marker_matrices, on_backing
from tests.queries import naive
from tests.strategies import over


def other_strand(string):
    return string[::-1].translate(naive.COMPLEMENT)


def places(records, string, is_dna):
    strands = [string, other_strand(string)][: 1 + is_dna]
    return sorted(
        (number, offset, bool(reverse))
        for number, record in enumerate(records)
        for reverse, strand in enumerate(strands)
        for offset in range(len(record))
        if record.startswith(strand, offset)
    )


def brute_force(records, queries, least, count, is_dna):
    """Each SMEM's query, start, end and places."""
    found = []
    for number, query in enumerate(queries):
        last_end = 0
        for start in range(len(query)):
            end = max(start, last_end)
            while (
                end < len(query) and len(places(records, query[start : end + 1], is_dna)) >= count
            ):
                end += 1
            if end > last_end and end - start >= least:
                found.append((number, start, end, places(records, query[start:end], is_dna)))
            last_end = end
    return found


def check(source, records, queries, least, count, is_dna):
    expected = brute_force(records, queries, least, count, is_dna)
    found = bwt_tui.smems(source, queries, min_length=least, min_count=count, positions=3)
    listed = np.column_stack((found.query, found.start, found.end, found.count)).tolist()
    assert listed == [[*smem, len(where)] for *smem, where in expected]
    for number, (*_, where) in enumerate(expected):
        own = found.smem == number
        given = set(zip(found.record[own], found.offset[own], found.reverse[own], strict=True))
        assert given <= set(where)
        assert len(given) == min(3, len(where))
    return expected


@st.composite
def dna_cases(draw):
    pool = draw(
        st.lists(over(b"ACGT", 20) | over(b"AT", 12) | over(b"ACGTN", 9), min_size=1, max_size=3)
    )
    records = [pool[0], *draw(st.lists(st.sampled_from([*pool, b""]), max_size=3))]
    pieces = st.sampled_from([*pool, *map(other_strand, pool), b"A", b"C", b"N", b""])
    cut = st.builds(lambda piece, start: piece[start:], pieces, st.integers(0, 4))
    return records, draw(st.lists(st.lists(cut, max_size=3).map(b"".join), min_size=1, max_size=3))


leasts, counts = st.sampled_from([1, 2, 5]), st.sampled_from([1, 1, 2, 3])


@pytest.mark.parametrize("backing", QUERY_BACKINGS)
@settings(max_examples=40)
@given(dna_cases(), leasts, counts, st.booleans(), st.sampled_from(["marker", "multi"]))
def test_dna_in_an_index(folder, monkeypatch, backing, case, least, count, both_strands, variant):
    records, queries = case
    monkeypatch.setattr(RunColumn, "for_steps", lambda runs, *_: on_backing(runs, backing))
    bwt_tui.build_index(
        naive.fasta(*records), folder / "x.bwtx", variant=variant, both_strands=both_strands
    )
    check(bwt_tui.read_index(folder / "x.bwtx"), records, queries, least, count, True)


@given(dna_cases(), leasts, counts)
def test_dna_in_a_text(case, least, count):
    check(naive.fasta(*case[0]), *case, least, count, True)


@settings(max_examples=40)
@given(
    marker_matrices.filter(lambda matrix: matrix.text.records is None), st.data(), leasts, counts
)
def test_any_bytes_under_any_ordering(folder, matrix, data, least, count):
    text = matrix.text.data[:40]
    starts = data.draw(st.lists(st.integers(0, len(text)), max_size=3))
    query = b"".join(text[start : start + 9] for start in starts) + b"\0"
    is_dna = smems.is_nucleotides(matrix.text)
    for source in (matrix.text, index_of(matrix, folder)) if not is_dna else ():
        check(source, [matrix.text.data], [query], least, count, False)


def test_all_256_bytes():
    text = bytes(range(256)) + b"\n\0\n"
    found = check(Text(text), [text], [text[250:] + text[:20], b"\0\n\0\n\x0b"], 2, 1, False)
    assert found[0] == (0, 0, 9, [(0, 250, False)])


@pytest.mark.parametrize("count", [1, 2])
def test_long_matches_and_more_queries_than_lanes(tmp_path, monkeypatch, count):
    """One strand takes probes, and two do not."""
    monkeypatch.setattr(smems, "_SYMBOLS_A_JOB", 9000)
    records, chance, queries = genomes(4, 3000), random.Random(0), []
    for _ in range(3 * smem_lanes._LANES):
        start = chance.randrange(2000)
        query = bytearray(chance.choice(records)[start : start + chance.choice([5, 150, 900])])
        for _ in range(chance.randrange(4)):
            query[chance.randrange(len(query))] = chance.choice(b"ACGT")
        queries.append(chance.choice([bytes, other_strand])(bytes(query)))
    text = naive.fasta(*records)
    results = [
        bwt_tui.smems(source, queries, min_count=count)
        for source in (text, bwt_tui.both_strands(text))
    ]
    one, two = (np.stack((own.query, own.start, own.end, own.count)) for own in results)
    assert np.array_equal(one, two)
    joined = b"\n".join([*records, *map(other_strand, records)])
    for number, start, end, occurrences in one.T.tolist():
        query = queries[number]
        assert joined.count(query[start:end]) == occurrences >= count
        assert end == len(query) or joined.count(query[start : end + 1]) < count
        assert start == 0 or joined.count(query[start - 1 : end]) < count
    assert (one[2] - one[1]).max() > 2 * smem_lanes._FIRST_PROBE


def test_no_queries_and_bad_settings():
    assert len(bwt_tui.smems("ACGT", [])) == len(bwt_tui.smems("ACGT", [""], positions=1)) == 0
    for bad in ({"min_length": 0}, {"min_count": 0}, {"positions": -1}, {"threads": 0}):
        with pytest.raises(bwt_tui.BwtError):
            bwt_tui.smems("ACGT", "A", **bad)
