import math
import random
import zlib
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui._api.transforms import bwt, decode, encode, inverse_bwt, stats
from bwt_tui.base import threads
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.formats.codec import compressed, run_coder
from bwt_tui.formats.codec.compressed import pack_number
from bwt_tui.formats.codec.encoded_file import MAGIC
from bwt_tui.formats.index_files import index_in
from tests import naive, naive_contexts
from tests.formats import naive_compressed
from tests.formats.test_encoded_file import CONTEXTS, CONTEXTS_TEXT, edits, sealed
from tests.strategies import over, small_texts, with_order

STORED = Path(__file__).parents[1] / "stored"
READS = [b"GATTACA", b"TACA", b"", b"GATA", b"GATTACA"]


def stored_text():
    """Enough to take every branch of the model: long runs, repeated lengths, and cooling."""
    words = b"the of and to a in that is was he for it with as his on be at by \0 \xff".split()
    prose = b" ".join(words[number * number % 101 % len(words)] for number in range(60))
    digits = b"".join(b"%d," % (7**number % 1009) for number in range(150))
    return prose * 37 + digits + b"z" * 70_000


def compress(text, order=None, **options):
    return encode(text, order, compress=True, **options)


def refusal(contents):
    with pytest.raises(BwtError, match=r"^the encoded data ") as caught:
        decode(contents)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def forged(length, parts, preamble=None, marker_row=1):
    """A file of the symbols a and b, with a correct checksum. A part is its runs and its code."""
    if preamble is None:
        preamble = (2 + 257 * (97 + math.comb(99, 2))).to_bytes(3, "little")
    sizes = [number for runs, code in parts for number in (runs, len(code))]
    column = b"".join(map(pack_number, [marker_row, len(preamble), len(parts), *sizes]))
    column += preamble + b"".join(code for _, code in parts)
    return sealed(MAGIC + b"\3\0" + b"".join(map(pack_number, [len(column), 0, length])) + column)


def code_of(*runs):
    symbols, lengths = zip(*runs, strict=True)
    tree = compressed._grow_tree(2, lambda low, high: 1)
    pieces = run_coder.write_runs(np.array(symbols, np.uint8), np.array(lengths, np.int32), tree)
    return len(runs), b"".join(piece for _, piece in pieces)


@settings(max_examples=40)
@given(with_order())
def test_round_trip_and_the_documented_decoder_agrees(case):
    data, order = case
    assert decode(contents := compress(data, order)) == data
    assert naive_compressed.read(contents) == (order, naive.last_column(data, order))


@settings(max_examples=25)
@given(naive_contexts.ordered_texts())
def test_round_trip_under_contexts(case):
    text, order = case
    assert decode(contents := compress(text, order)) == text.data
    assert stats(index_in(contents, "x")).runs == stats(text, order).runs


@settings(max_examples=25)
@given(st.lists(over(b"\tAC", 6), min_size=1, max_size=5), st.permutations(b"\tAC"))
def test_a_collection_decodes_as_it_does_uncompressed(reads, order):
    for records in ("input", "colex", "optimal"):
        options = {"variant": "multi", "records": records}
        contents = compress(reads, bytes(order), **options)
        assert decode(contents) == decode(encode(reads, bytes(order), **options))


@settings(max_examples=25)
@given(with_order())
def test_it_opens_as_an_index(case):
    data, order = case
    index = index_in(compress(data, order), "x")
    assert bwt(index) == bwt(data, order)
    assert inverse_bwt(index) == data


@pytest.mark.parametrize("is_compressed", [False, True])
def test_a_collection_of_empty_lines(is_compressed):
    assert decode(encode(b"\n\n", variant="multi", compress=is_compressed)) == b"\n\n"


def test_stored_files_are_still_read_and_written():
    for name, text, order, options in [
        ("encoded-v3.bwtr", stored_text(), "t,h,e,0xff", {}),
        ("encoded-v3-contexts.bwtr", CONTEXTS_TEXT, CONTEXTS, {}),
        ("encoded-v3-multi.bwtr", READS, "reverse", {"variant": "multi"}),
    ]:
        contents = (STORED / name).read_bytes()
        assert decode(contents) == (b"\n".join([*text, b""]) if options else text)
        assert compress(text, order, **options) == contents
    order, column = naive_compressed.read((STORED / "encoded-v3.bwtr").read_bytes())
    last = bytes(ord("$") if symbol == naive.MARKER else symbol for symbol in column)
    assert last == bwt(stored_text(), order).last


def test_an_ordering_takes_the_bits_that_it_needs():
    def bits(order):
        compressed._put_ordering(digits := compressed._Digits(), order)
        assert compressed._take_ordering(compressed._Digits(bytes(digits)), alphabet) == order
        return digits.value.bit_length()

    alphabet = bytes(range(256))
    shuffled = bytes(random.Random(0).sample(alphabet, 256))
    assert bits(alphabet) == 0
    assert bits(alphabet[:9] + alphabet[10:200] + b"\t" + alphabet[200:]) < 40
    assert max(bits(shuffled), bits(alphabet[::-1])) <= math.log2(math.factorial(256)) + 9


def test_parts_and_batches_do_not_depend_on_the_threads(monkeypatch):
    text = stored_text()[:3000]
    monkeypatch.setattr(compressed, "_RUNS_OF_ONE_PART", 10)
    monkeypatch.setattr(compressed, "_RUNS_OF_TWO_PARTS", 200)
    contents = compress(text)
    monkeypatch.setattr(run_coder, "_RUNS_A_CALL", 7)
    for cpus in (1, 3):
        monkeypatch.setattr(threads, "available_cpus", lambda cpus=cpus: cpus)
        assert compress(text) == contents
        assert decode(contents) == text
    assert naive_compressed.read(contents)[1] == naive.last_column(text, bytes(sorted(set(text))))


@settings(max_examples=15)
@given(with_order())
def test_the_documented_decoder_agrees_on_brief_parts(case):
    data, order = case
    with (
        patch.object(run_coder, "_MOST_RUNS_IN_FULL", 3),
        patch.object(naive_compressed, "MOST_RUNS_IN_FULL", 3),
    ):
        assert decode(contents := compress(data, order)) == data
        assert naive_compressed.read(contents) == (order, naive.last_column(data, order))


def test_a_stored_file_with_brief_parts():
    """The digits of 1/p have a run in nearly every row, but in a pattern, so the file is small."""
    prime = 2097317
    digits = f"{8 ** (prime - 1) // prime:o}".encode()
    assert decode((STORED / "encoded-v3-brief.bwtr").read_bytes()) == digits


def test_the_longest_runs_are_coded_without_their_rows():
    length = 2_000_000_000
    index = index_in(forged(length, [code_of((1, 1), (0, length - 1))]), "x")
    assert index.counts[ord("a")] == length - 1


def test_every_flipped_bit_and_every_cut_is_noticed():
    whole = compress(CONTEXTS_TEXT, CONTEXTS)
    for place in range(1, len(whole)):
        flips = [bytes([whole[place] ^ 1 << bit]) + whole[place + 1 :] for bit in range(8)]
        for rest in (b"", *flips):
            refusal(whole[:place] + rest)


def test_each_lie_is_named(monkeypatch):
    runs, code = honest = code_of((1, 1), (0, 1))
    assert decode(forged(2, [honest])) == b"ab"
    assert "not the transform" in refusal(forged(2, [honest], marker_row=0))
    # No lie may get as far as taking memory for the rows that it claims.
    monkeypatch.setattr("bwt_tui.formats.codec.encoded_file._inverted", None)
    for contents, cause in [
        (forged(2 * 10**9, [honest]), "do not add up"),
        (forged(2, [code_of((1, 1), (0, 10**9))]), "do not add up"),
        (forged(2 * 10**9, [(10**9, b"\xff")]), "ends before its runs"),
        (forged(2 * 10**9, [(10**9, bytes(1000))]), "do not add up"),
        (forged(2, [(runs, code + b"\0")]), "does not end with"),
        (forged(2 * 10**9 + 1, [honest]), "header"),
        (forged(2, [honest], marker_row=3), "header"),
        (forged(2, [(3, code)]), "header"),
        (forged(2, []), "header"),
        (forged(2, [honest, (0, code)]), "header"),
        (forged(2, [(runs, b"")]), "header"),
        (forged(2, [honest], preamble=b""), "header"),
        (forged(2, [honest], preamble=b"\xff" * 513), "header"),
        (sealed(MAGIC + b"\3\0" + b"\xff" * 9), "header"),
    ]:
        assert cause in refusal(contents)


def test_a_symbol_that_the_alphabet_lists_must_occur():
    assert "alphabet" in refusal(forged(2, [code_of((0, 1)), code_of((0, 1))], marker_row=2))


@settings(max_examples=200)
@given(with_order(small_texts), st.lists(edits, min_size=1, max_size=3), st.booleans())
def test_fuzz_damage_under_a_right_checksum(case, damage, is_multi):
    """Whatever is accepted has the column that the documented decoder reads."""
    data, order = case
    original = compress([data.replace(b"\n", b"") + b"x"], variant="multi") if is_multi else None
    contents = bytearray((original or compress(data, order))[:-4])
    for place, _, added in damage:
        place = 10 + place % (len(contents) - 10)
        contents[place : place + len(added)] = added[: len(contents) - place]
    try:
        text = decode(contents := sealed(contents))
    except BwtError as error:
        assert "is damaged" in str(error) and "\n" not in str(error)
    else:
        order, column = naive_compressed.read(contents)
        assert contents[11] or column == naive.last_column(text, order)


@settings(max_examples=150)
@given(st.binary(min_size=1, max_size=60), st.integers(1, 256), st.randoms(use_true_random=False))
def test_fuzz_any_code_under_any_tree(code, leaves, rng):
    tree = compressed._grow_tree(leaves, lambda low, high: rng.choice([low + 1, high - 1]))
    batches = run_coder.read_runs(np.frombuffer(bytearray(code), np.uint8), 60, tree)
    with suppress(DamagedError):
        for symbols, lengths in batches:
            assert symbols.max() < leaves and lengths.min() > 0
            assert leaves == 1 or np.diff(symbols).all()


def test_the_commands(cli, tmp_path):
    (text := tmp_path / "text").write_bytes(stored_text())
    assert cli("encode", text, "--compress", "-o", (small := tmp_path / "small.bwtr")).status == 0
    assert small.stat().st_size < len(zlib.compress(stored_text(), 9))
    assert cli("decode", small).stdout == stored_text()
    assert cli("find", small, "z" * 69_999, "--count").lines == ["2"]
