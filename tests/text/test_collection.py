"""Several texts as one collection."""

import numpy as np

from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.text.strands import with_both_strands


def file_of_each_record(text):
    numbers = text.files.of(np.arange(len(text.records or "1")))
    return [text.files.names[number] for number in numbers]


def test_a_text_is_its_own_file():
    assert file_of_each_record(Text(b"banana", "fruit")) == ["fruit"]
    assert file_of_each_record(parse_text(b">x\nAC\n>y\nGG\n", "a.fa")) == ["a.fa", "a.fa"]


def test_records_keep_their_files_through_joins_and_on_both_strands():
    a, b = parse_text(b">x\nAC\n>y\nGG\n", "a.fa"), parse_text(b">z\nT\n", "b.fa")
    joined = as_collection([Text(b"A\nC\n", "lines"), as_collection([a, b])])
    assert file_of_each_record(joined) == ["lines", "lines", "a.fa", "a.fa", "b.fa"]
    both = with_both_strands(as_collection([b, a]))
    assert file_of_each_record(both) == ["b.fa"] * 2 + ["a.fa"] * 4
