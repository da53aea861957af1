from dataclasses import replace
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.queries import matches, matching_statistics, query_filter
from bwt_tui.queries.matches import MatchSettings, find_matches
from bwt_tui.text.model import Text
from tests.queries import naive
from tests.strategies import all_bytes, over

choices = st.builds(
    MatchSettings,
    st.sampled_from(["both", "reference", "neither"]),
    st.integers(1, 4),
    st.sampled_from(["forward", "reverse", "both"]),
    st.booleans(),
)
plain_texts = st.one_of(over(b"at\nN"), over(b"\0$\xff")).map(Text)
lines = over(b"AT\n").map(Text)


def found(reference, query, chosen):
    return sorted(
        (*map(int, fields), batch.reverse)
        for batch in find_matches(reference, query, chosen)
        for fields in zip(batch.reference, batch.query, batch.lengths, strict=True)
    )


@settings(max_examples=200)
@given(
    st.one_of(
        st.tuples(plain_texts, plain_texts),
        st.tuples(*[st.one_of(naive.sequence_texts, naive.sequence_texts, lines)] * 2),
    ),
    choices,
    st.sampled_from([1, 12, 1000]),
)
def test_matches_in_parts_of_any_size(pair, chosen, size):
    with (
        patch.object(matches, "_GROUP_BYTES", size),
        patch.object(matching_statistics, "_BATCH", size),
        patch.object(query_filter, "_STEPS", size),
        patch.object(matching_statistics, "chunks", lambda length, _=0: chunks(length, size)),
    ):
        assert found(*pair, chosen) == naive.matches(*pair, chosen)


@settings(max_examples=30)
@given(naive.repetitive_texts, naive.repetitive_texts, st.sampled_from([1, 3, 9]))
def test_mems_of_repetitive_texts(reference, query, min_length):
    chosen = MatchSettings("neither", min_length)
    assert found(reference, query, chosen) == naive.matches(reference, query, chosen)


@settings(max_examples=30)
@given(st.randoms(use_true_random=True), st.sampled_from([8, 17, 33, 40]), choices)
def test_long_matches_between_mutated_copies(rng, min_length, chosen):
    ancestor = rng.choices(b"ACGT", k=70)

    def copy():
        return bytes(rng.choice(b"ACGTN") if rng.random() < 0.04 else base for base in ancestor)

    reference = naive.fasta(copy(), copy()[20:])
    query = naive.fasta(copy() + copy()[::-1].translate(naive.COMPLEMENT))
    chosen = replace(chosen, min_length=min_length)
    for steps in (rng.randrange(1, 60), 1000):
        with patch.object(matching_statistics, "_STEPS", steps):
            assert found(reference, query, chosen) == naive.matches(reference, query, chosen)


@pytest.mark.parametrize("repeat", [2**15 - 1, 2**15])
def test_a_repeat_whose_length_just_fits_16_bits_or_not(repeat):
    stretch = bytes(Random(1).choices(b"ACGT", k=repeat))
    reference = Text(b"w" + stretch + b"xy" + stretch + b"z")
    assert found(reference, Text(stretch), MatchSettings()) == []
    assert found(reference, Text(stretch + b"z"), MatchSettings()) == [
        (repeat + 3, 0, repeat + 1, False)
    ]


@settings(max_examples=10)
@given(all_bytes.map(Text), all_bytes.map(Text), st.sampled_from(["both", "neither"]))
def test_every_byte_value(reference, query, unique):
    chosen = MatchSettings(unique, 1)
    assert found(reference, query, chosen) == naive.matches(reference, query, chosen)


def test_one_letter_many_times():
    size = 300_000
    text = Text(b"a" * size)
    assert found(text, text, MatchSettings("both")) == [(0, 0, size, False)]
    diagonals = [(max(d, 0), max(-d, 0), size - abs(d), False) for d in range(20 - size, size - 19)]
    assert found(text, text, MatchSettings("neither")) == sorted(diagonals)


def test_runs_of_n():
    reference, query = naive.fasta(b"ACGNNNNTTA"), naive.fasta(b"ACGNNNNTTA")
    assert found(reference, query, MatchSettings("both", 3)) == [(0, 0, 10, False)]
    only_acgt = MatchSettings("neither", 3, acgt_only=True)
    assert found(reference, query, only_acgt) == [(0, 0, 3, False), (7, 7, 3, False)]


def test_a_query_that_ends_in_the_reverse_complement():
    reference, query = naive.fasta(b"GATTACAG"), naive.fasta(b"", b"GGCTGTAATC")
    assert found(reference, query, MatchSettings("both", 5, "both")) == [(0, 3, 8, True)]


def test_each_record_and_strand_is_unique_on_its_own():
    reference, query = naive.fasta(b"GATTACA"), naive.fasta(b"GATTACATGTAATC", b"GATTACA")
    expected = [(0, 0, 7, False), (0, 7, 7, True), (0, 15, 7, False)]
    assert found(reference, query, MatchSettings("both", 7, "both")) == expected


def test_a_plain_text_matches_a_sequence_file_in_either_case():
    plain, records = Text(b"gattaca"), naive.fasta(b"GATTACA")
    for pair in ((plain, records), (records, plain)):
        assert found(*pair, MatchSettings("both", 5)) == [(0, 0, 7, False)]


@pytest.mark.parametrize("acgt_only", [False, True])
def test_rna_has_a_reverse_strand(acgt_only, caplog):
    chosen = MatchSettings("both", 7, "reverse", acgt_only)
    strands = b"AAGGCUUCAGGAUCCAUGCA", b"UGCAUGGAUCCUGAAGCCUU"
    for read in (naive.fasta, Text, lambda strand: Text(strand.lower())):
        assert (0, 0, 20, True) in found(*map(read, strands), chosen)
    assert found(naive.fasta(b"UUUUUUUU"), naive.fasta(b"UUUUUUUU"), chosen) == []
    assert not caplog.messages


def test_each_record_is_rna_or_dna_on_its_own():
    chosen, query = MatchSettings("both", 5, "reverse"), naive.fasta(b"GAACT", b"GAACU", b"GAACG")
    undecided = (6, 12, 5, True)
    assert found(naive.fasta(b"AGUUC", b"CGUUC"), query, chosen) == [(0, 6, 5, True), undecided]
    assert found(naive.fasta(b"AGTTC", b"CGTTC"), query, chosen) == [(0, 0, 5, True), undecided]


def test_only_nucleotides_get_the_note_on_u_and_t(caplog):
    assert found(Text(b"mustard"), Text(b"custard"), MatchSettings("both", 5)) == [(1, 1, 6, False)]
    assert not caplog.messages
    pair = Text(b"GAUUACA"), Text(b"GATTACA")
    assert found(*pair, MatchSettings("both", 5)) == [] and "RNA and DNA" in caplog.text
    for texts in (pair, pair[::-1]):
        assert found(*texts, MatchSettings("both", 5, u_as_t=True)) == [(0, 0, 7, False)]


def test_bad_settings():
    with pytest.raises(BwtError, match="at least 1"):
        MatchSettings(min_length=0)
    with pytest.raises(BwtError, match="strands"):
        MatchSettings(strands="plus")
