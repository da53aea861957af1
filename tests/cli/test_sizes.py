"""`stats --sizes` against the files that the commands write."""

import json
import math
from itertools import groupby
from pathlib import Path

import pytest
from hypothesis import given, settings

import bwt_tui
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources.sizes import gamma_size
from tests import naive
from tests.formats.test_encoded_file import CONTEXTS, CONTEXTS_TEXT
from tests.strategies import with_order

FASTA = b">one\nGATTACAGATTACA\n>two\nTTACAGG\n>three\nGATTACAGG\n"


@settings(max_examples=30)
@given(with_order())
def test_the_gamma_size_is_that_of_the_codes_written_out(case):
    data, order = case
    runs = [len(list(run)) for _, run in groupby(naive.last_column(data, order))]
    symbol = "0" * math.ceil(math.log2(len(order) + 1))
    written = "".join(symbol + "0" * (length.bit_length() - 1) + f"{length:b}" for length in runs)
    matrix = build_matrix(bwt_tui.Text(data), Ordering(order))
    assert gamma_size(matrix) == math.ceil(len(written) / 8)


@pytest.mark.parametrize(
    ("contents", "options"),
    [
        (CONTEXTS_TEXT * 9, "--variant marker --order ascii"),
        (CONTEXTS_TEXT, "--variant marker --order @contexts.json"),
        (FASTA, "--variant marker --order T,A --format auto"),
        (FASTA, "--variant multi --order T,A"),
        (FASTA, "--variant multi --records optimal --order reverse"),
    ],
    ids=range(5),
)
def test_each_size_is_that_of_the_written_file(cli, tmp_path, monkeypatch, contents, options):
    monkeypatch.chdir(tmp_path)
    Path("in").write_bytes(contents)
    Path("contexts.json").write_text(json.dumps(CONTEXTS))
    (found,) = cli("stats", "in", "--sizes", "--json", *options.split()).objects
    cli("encode", "in", "--compress", "-o", "out.bwtr", *options.split())
    cli("index", "in", "-o", "out.bwtx", *options.split())
    assert found["compressed_bytes"] == Path("out.bwtr").stat().st_size
    assert found["index_bytes"] == Path("out.bwtx").stat().st_size
    (from_runs,) = cli("stats", "out.bwtx", "--sizes", "--json").objects
    assert from_runs | {"name": found["name"]} == found


def test_both_strands_are_indexed_as_index_does_it(cli, tmp_path):
    (path := tmp_path / "in.fa").write_bytes(FASTA)
    options = "--variant", "multi", "--both-strands", "--order", "ascii", "--json"
    (built,) = cli("index", path, "-o", tmp_path / "out.bwtx", *options).objects
    assert cli("stats", path, "--sizes", *options).objects[0]["index_bytes"] == built["index_bytes"]
    assert "ordinary file" in cli("stats", "-", "--sizes", *options, stdin=FASTA).error


def test_a_variant_without_files_has_just_the_gamma_size(cli):
    lines = cli("stats", "--text", "banana", "--sizes", "--variant", "cyclic", "--order", "a").lines
    assert lines[1].split()[3:] == ["gamma_bytes", "compressed_bytes", "index_bytes"]
    assert lines[2].split() == ["a", "3", "6", "2", "-", "-"]
    assert bwt_tui.sizes("banana", variant="cyclic").compressed_bytes is None
