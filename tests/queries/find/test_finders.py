import itertools
import random
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui import BwtError, find
from bwt_tui.base.choices import MAX_MISMATCHES
from bwt_tui.queries.find import backtrack, finder, scan
from bwt_tui.queries.find.backtrack import LEAST, MOST, plan_search
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import CircularFinder, IndexFinder, ScanFinder, choose_finder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.model import Text
from tests.queries import naive
from tests.strategies import over, small_texts

MEANINGS = {"A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "N": "ACGT"}
MEANINGS.update(R="AG", Y="CT", S="CG", W="AT", K="GT", M="AC", B="CGT", D="AGT", H="ACT", V="ACG")


def brute_force(text, patterns, criteria):
    """Compare each pattern with each window of each record, and with its reverse complement."""
    fold = criteria.iupac or text.records is not None
    letters = text.data.upper()
    partners = [b for b in "TU" if b.encode() in letters] or ["T", "U"]

    def agrees(wanted, symbol):
        if criteria.iupac:
            return symbol.replace("U", "T") in MEANINGS[wanted]
        return wanted == symbol

    def complements(symbol):
        pairs = dict(zip("CGTURYKMBVDH", "GCAAYRMKVBHD", strict=True))
        upper = partners if symbol in "Aa" else [pairs.get(symbol.upper(), symbol)]
        return [each.lower() if symbol.islower() else each for each in upper]

    def spell(string):
        return (string.upper() if fold else string).decode("latin-1")

    found = []
    for number, pattern in enumerate(map(spell, patterns)):
        for start, record in naive.records(text):
            turns = record * (len(pattern) + 1) if criteria.circular else record
            for offset in range(min(len(record), len(turns) - len(pattern) + 1)):
                window = spell(turns[offset : offset + len(pattern)])
                strands = [window, map(complements, window[::-1])]
                for reverse, strand in enumerate(strands[: 1 + criteria.both_strands]):
                    differing = sum(
                        not any(agrees(wanted, symbol) for symbol in symbols)
                        for wanted, symbols in zip(pattern, strand, strict=True)
                    )
                    if differing <= criteria.mismatches:
                        found.append((number, start + offset, bool(reverse), differing))
    return found


def listed(finder):
    """Each hit's pattern, position, strand and mismatches."""
    found = []
    for hits in finder.hits():
        positions = finder.text.positions_at(hits.records, hits.offsets)
        found += zip(hits.patterns, positions, hits.reverse, hits.mismatches, strict=True)
    return found


def check(text, patterns, criteria, few_rows=backtrack.FEW_ROWS):
    for circular in (not criteria.circular, criteria.circular):
        expected = _check(text, patterns, replace(criteria, circular=circular), few_rows)
    return expected


def _check(text, patterns, criteria, few_rows):
    scored = brute_force(text, patterns, criteria)
    expected = [hit[:3] for hit in scored]
    counts = [sum(hit[0] == number for hit in expected) for number in range(len(patterns))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(backtrack, "FEW_ROWS", few_rows)
        for kind in (ScanFinder, IndexFinder):
            create = partial(CircularFinder, kind) if criteria.circular else kind
            finder = create(text, Patterns.of(patterns), criteria)
            assert listed(finder) == scored, kind
            assert finder.counts().tolist() == counts, kind
    return expected


@st.composite
def patterns_in(draw, text, symbols):
    """Stretches of the text with a few changes, which may span two records."""
    start = draw(st.integers(0, len(text) - 1))
    stretch = text.data[start : start + draw(st.sampled_from([1, 2, 4, 7, 12, 30]))]
    pattern = bytearray(byte if byte in symbols else symbols[0] for byte in stretch)
    for place in draw(st.lists(st.integers(0, len(pattern) - 1), max_size=3)):
        pattern[place] = draw(st.sampled_from(symbols))
    return bytes(pattern)


alphabets = st.sampled_from([b"AT", b"ACGT", b"ACGU", b"ACGTN", b"AGC", b"ATUNRYacgt"])
genomes = alphabets.flatmap(
    lambda alphabet: st.one_of(
        over(alphabet, 60).map(Text),
        st.lists(st.just(b"") | over(alphabet), min_size=1, max_size=4)
        .filter(any)
        .map(lambda records: naive.fasta(*records)),
    )
)
mismatches = st.sampled_from([0, 0, 1, 2, 3, 4, MAX_MISMATCHES])
few_rows = st.sampled_from([0, 2, backtrack.FEW_ROWS])


@settings(max_examples=200)
@given(st.data(), genomes, st.builds(Criteria, st.booleans(), st.booleans(), mismatches), few_rows)
def test_nucleotides(data, text, criteria, few_rows):
    patterns = data.draw(st.lists(patterns_in(text, b"ACGTUNRYacgt"), min_size=1, max_size=3))
    check(text, patterns, criteria, few_rows)


@given(st.data(), small_texts.map(Text) | naive.sequence_texts, mismatches, few_rows)
def test_any_bytes(data, text, mismatches, few_rows):
    some = patterns_in(text, bytes(range(256)))
    if text.records is not None:  # a pattern that cannot be a sequence is refused
        some = patterns_in(text, b"ACGTNXacgt").filter(bytes.isalpha)
    patterns = data.draw(st.lists(some, min_size=1, max_size=3))
    check(text, patterns, Criteria(mismatches=mismatches), few_rows)


def test_every_code_on_both_strands():
    codes = "".join(MEANINGS).encode()
    for iupac in (False, True):
        assert check(naive.fasta(codes), [bytes([code]) for code in codes], Criteria(True, iupac))


def test_a_palindrome_is_on_both_strands():
    found = check(naive.fasta(b"CGAAUUC"), [b"GAAUUC"], Criteria(both_strands=True))
    assert found == [(0, 1, False), (0, 1, True)]


@pytest.mark.parametrize("mismatches", [0, 1])
def test_a_record_boundary_is_no_mismatch(mismatches):
    text = naive.fasta(b"ACGT" * 6, b"CCCC")
    spanning = [text.data.replace(b"\n", between) for between in (b"-", b"A", b"")]
    assert check(text, spanning, Criteria(mismatches=mismatches)) == []


def test_results_that_come_in_many_batches(monkeypatch):
    rng = random.Random(1)
    text = naive.fasta(*(bytes(rng.choices(b"ACGT", k=40_000)) for _ in range(2)))
    patterns = Patterns.of([b"A", b"ACGTACGTAC", b"NNNNNNNNN", b"TTTTTTTTTTTTTTTTTT", b"RY"])
    monkeypatch.setattr(scan, "_WINDOWS", 30_000)
    monkeypatch.setattr(finder, "_HITS", 50_000)
    criteria = Criteria(both_strands=True, iupac=True, mismatches=2)
    scanned, indexed = (
        np.hstack([*kind(text, patterns, criteria).hits()]) for kind in (ScanFinder, IndexFinder)
    )
    assert np.array_equal(scanned, indexed)
    assert np.count_nonzero(scanned[0] == 2) == 2 * 2 * (40_000 - 8)


@pytest.mark.parametrize(("length", "most"), [(1, 3), (5, 2), (9, 3), (11, 4), (10, 8)])
def test_each_placing_of_mismatches_belongs_to_one_search(length, most):
    bounds = np.empty((most + 1, length + 1, 2), np.int64)
    leftwards = [
        plan_search(length, most, search, most + 1, bounds[search]) for search in range(most + 1)
    ]

    def passes(differs, leftward, bounds):
        read = [
            differs[column] for column in [*reversed(range(leftward)), *range(leftward, length)]
        ]
        return all(
            sum(read[:step]) <= bounds[step, MOST]
            and sum(read[leftward:step]) >= bounds[step, LEAST]
            for step in range(length + 1)
        )

    for differs in itertools.product([0, 1], repeat=length):
        passing = sum(passes(differs, *search) for search in zip(leftwards, bounds, strict=True))
        assert passing == (sum(differs) <= most)


def test_only_many_patterns_repay_an_index():
    text = Text(b"ACGT" * 1_000_000)
    assert isinstance(choose_finder(text, Patterns.of([b"AC"]), Criteria()), ScanFinder)
    assert isinstance(choose_finder(text, Patterns.of([b"AC"] * 5000), Criteria()), IndexFinder)


def test_the_public_function():
    assert list(find("ACGT", [])) == []
    assert list(find("ttac", naive.fasta(b"AC", b"T"))) == [(0, 2, 0), (1, 0, 0), (1, 1, 0)]
    assert list(find("a\nb", Text(b"\nb"))) == [(0, 1, False)]
    with pytest.raises(BwtError, match="at index 1 is empty"):
        find("ACGT", iter(["A", ""]))
    with pytest.raises(BwtError, match="from 0 to 8"):
        find("ACGT", "A", mismatches=1.5)
