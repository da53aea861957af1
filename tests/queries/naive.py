"""Each analysis by its definition, and the texts to try them on."""

from collections import defaultdict

from hypothesis import strategies as st

from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from tests.strategies import over, periodic, small_texts

COMPLEMENT = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")


def fasta_bytes(sequences):
    return b"".join(b">r%d\n%s\n" % record for record in enumerate(sequences))


def fasta(*sequences):
    return parse_text(fasta_bytes(sequences), "records.fa")


sequences = st.one_of(st.just(b""), over(b"AT", 16), over(b"ACGTN", 16), over(b"AN", 8))
sequence_lists = st.lists(sequences, min_size=1, max_size=4).filter(any)
sequence_texts = sequence_lists.map(lambda records: fasta(*records))
short_texts = st.one_of(small_texts.map(Text), over(b"A\nT").map(Text), sequence_texts)
# Long enough to span several blocks of the rank and LCP tables.
repetitive_texts = st.lists(periodic, min_size=3, max_size=8).map(b"".join).map(Text)


def records(text):
    """Each record's start and bytes."""
    start = 0
    for record in text.data.split(b"\n") if text.records else [text.data]:
        yield start, record
        start += len(record) + 1


def occurrences(text, pattern):
    return [
        start + offset
        for start, record in records(text)
        for offset in range(len(record) + 1)
        if record.startswith(pattern, offset)
    ]


def contexts(text):
    """For each substring, its occurrences as (position, before, after). No two ends are equal."""
    found = defaultdict(list)
    for start, record in records(text):
        padded = [object(), *record, object()]
        for low in range(len(record)):
            for high in range(low + 1, len(record) + 1):
                found[record[low:high]].append((start + low, padded[low], padded[high + 1]))
    return found


def right_maximal(*texts):
    """For each such string of all the texts: its positions in each, and if it is left-maximal."""
    tables = [contexts(text) for text in texts]
    found = {}
    for string in set.intersection(*map(set, tables)):
        _, before, after = zip(*(each for table in tables for each in table[string]), strict=True)
        if len(set(after)) > 1:
            positions = [[each[0] for each in table[string]] for table in tables]
            found[string] = positions, len(set(before)) > 1
    return found


def maximal_repeats(text):
    return {string: where[0] for string, (where, left) in right_maximal(text).items() if left}


def matches(reference, query, settings):
    """(reference position, forward query position, length, reverse), sorted."""
    found = []
    for query_start, record in records(query):
        for reverse in settings.reversals:
            strand = record[::-1].translate(COMPLEMENT) if reverse else record
            for start, target in records(reference):
                for offset, place, length in _maximal(target, strand, settings.acgt_only):
                    string = strand[place : place + length]
                    if length >= settings.min_length and _rare(string, reference, strand, settings):
                        forward = len(strand) - place - length if reverse else place
                        found.append((start + offset, query_start + forward, length, reverse))
    return sorted(found)


def _rare(string, reference, strand, settings):
    counted = {"both": [reference, Text(strand)], "reference": [reference], "neither": []}
    return all(len(occurrences(text, string)) == 1 for text in counted[settings.unique])


def _maximal(one, other, acgt_only):
    def agree(i, j):
        inside = 0 <= i < len(one) and 0 <= j < len(other)
        return inside and one[i] == other[j] and (not acgt_only or one[i] in b"ACGTacgt")

    for i in range(len(one)):
        for j in range(len(other)):
            if agree(i, j) and not agree(i - 1, j - 1):
                length = 1
                while agree(i + length, j + length):
                    length += 1
                yield i, j, length
