"""Hits by record and by file, and the text round them, on a text and on an index."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.columns.positions import Positions
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.find import finder, reports
from bwt_tui.text.strands import reverse_complement, with_both_strands
from tests.columns import cases
from tests.debugging_modes import small_if_plain
from tests.queries.test_records import collections, naive_own_runs, text_of


def naive_hits(strings, patterns, both_strands, reach):
    for number, pattern in enumerate(patterns):
        for record, string in enumerate(strings):
            for start in range(len(string) - len(pattern) + 1):
                stop = start + len(pattern)
                parts = (
                    string[:start][::-1][:reach][::-1],
                    string[start:stop],
                    string[stop:][:reach],
                )
                turned = tuple(map(reverse_complement, reversed(parts)))
                for reverse, around in enumerate([parts, turned][: 1 + both_strands]):
                    if around[1] == pattern:
                        yield number, record, start, reverse, around


def check(source, case, patterns, reach, asked=False, searched=False):
    strings, files = case
    expected = list(naive_hits(strings, patterns, searched, reach))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(finder, "_HITS", 3)
        patch.setattr(reports, "_BYTES_AT_ONCE", 9)
        found = bwt_tui.locate(source, patterns, around=reach, both_strands=asked)
        counts = bwt_tui.count(source, patterns, by="record", both_strands=asked)
        by_file = bwt_tui.count(source, patterns, by="file", both_strands=asked)
    columns = found.pattern, found.record, found.offset, found.reverse, found.around
    assert list(zip(*columns, strict=True)) == expected
    names = [name.rpartition("/")[2] for name in found.record_names]
    assert names == [f"r{number}" for number in range(len(strings))]
    files = files if len(source.files) > 1 else [0] * len(files)
    for table, groups in ((counts, range(len(strings))), (by_file, files)):
        tally = Counter((pattern, groups[record]) for pattern, record, *_ in expected)
        assert {at: table[at] for at in zip(*table.nonzero(), strict=True)} == tally


def patterns_for(data, strings):
    symbols = st.sampled_from(sorted(set(b"".join(strings))))
    return data.draw(st.lists(st.lists(symbols, min_size=1, max_size=3).map(bytes), max_size=3))


@given(collections(), st.integers(0, 20), st.data())
def test_any_bytes(folder, case, reach, data):
    text, patterns = text_of(*case, are_lines=True), patterns_for(data, case[0])
    check(text, case, patterns, reach)
    index = cases.index_of(build_matrix(text, Ordering(text.alphabet), "multi"), folder)
    check(index, case, patterns, reach)


@given(collections([b"AT", b"ACGT"]), st.integers(0, 4), st.booleans(), st.data())
def test_both_strands(tmp_path_factory, case, reach, asked, data):
    text, patterns = text_of(*case), patterns_for(data, case[0])
    path = tmp_path_factory.getbasetemp() / "strands.bwtx"
    check(text, case, patterns, reach, True, True)
    check(with_both_strands(text), case, patterns, reach, asked, True)
    bwt_tui.build_index(text, path, variant="multi", both_strands=True)
    check(bwt_tui.read_index(path), case, patterns, reach, asked, True)


def index_of_files(folder, contents, **options):
    paths = [folder / f"r{number}" for number in range(len(contents))]
    for path, own in zip(paths, contents, strict=True):
        path.write_bytes(own)
    bwt_tui.build_index(paths, folder / "files.bwtx", **options)
    return bwt_tui.read_index(folder / "files.bwtx")


@settings(max_examples=25)
@given(collections([b"a\n", bytes(range(256))]), st.booleans(), st.integers(0, 20), st.data())
def test_documents(folder, case, has_every_byte, reach, data):
    strings = case[0] + [bytes(range(256))] * has_every_byte
    index, numbers = index_of_files(folder, strings, documents=True), range(len(strings))
    check(index, (strings, numbers), patterns_for(data, strings), reach)
    table = bwt_tui.records(index, own_runs=True)
    assert [bwt_tui.extract(index, name) for name in table.names] == strings
    assert table.own_runs.tolist() == naive_own_runs(strings, numbers, len(strings))


@settings(max_examples=small_if_plain(15, 3))
@given(st.lists(st.tuples(st.sampled_from([0, 150, 300]), st.booleans()), max_size=3), st.data())
def test_chosen_strands(folder, others, data):
    (genome,) = cases.genomes(1, 400)
    strings = [genome, reverse_complement(genome[9:])]
    strings += [reverse_complement(genome[:end]) if turn else genome[:end] for end, turn in others]
    files = [b"".join(b">r%d\n%s\n" % numbered for numbered in enumerate(strings))]
    index, numbers = index_of_files(folder, files, orient=True), range(len(strings))
    assert index.turned[1]
    check(index, (strings, numbers), patterns_for(data, strings), 3, searched=True)
    assert [bwt_tui.extract(index, f"r{number}") for number in numbers] == strings
    assert bwt_tui.extract(index, "r1:3-9") == strings[1][2:9]


def test_the_text_round_a_hit_needs_no_walk_from_a_sample(tmp_path, monkeypatch):
    genomes = cases.genomes(3, 2000)
    bwt_tui.build_index(cases.collection(genomes), tmp_path / "x.bwtx", both_strands=True)
    monkeypatch.setattr(Positions, "_from_samples", lambda *_: None)
    check(bwt_tui.read_index(tmp_path / "x.bwtx"), (genomes, [0] * 3), [b"ACGA"], 30, searched=True)
