"""A damaged index gets one line, and never a crash, an endless walk or a large allocation."""

import logging
import os
import random
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import reporting_to
from bwt_tui.columns import walking
from bwt_tui.formats import bwtx
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.sources.opening import read_source
from bwt_tui.text.model import Files
from tests.columns.cases import genomes, write
from tests.debugging_modes import IS_DEBUGGING
from tests.formats.test_index_files import FORMATS, dna

pytestmark = pytest.mark.bounds

TRIALS = int(os.environ.get("BWT_TUI_FUZZ_TRIALS", 20 if IS_DEBUGGING else 40))
KEPT = ["ropebwt3.fmd", "ropebwt3.bre", "grlbwt.rl_bwt", "index-1.bwtx", "index-1-contexts.bwtx"]
KEPT += ["index-1-files.bwtx", "index-2-oriented.bwtx", "index-2-documents.bwtx"]


class LongEnough(Exception):
    """A changed length can leave a sound index of billions of rows."""


def questions(index):
    matrix, rows = RunMatrix(index), range(0, len(index), len(index) // 5 + 1)
    return [
        lambda: [matrix.rotation(row, 0, 9).tolist() for row in rows],
        lambda: [matrix.last.next_boundary("breaker", row, -1) for row in rows],
        lambda: [(matrix.lf(row), matrix.inverse_lf(row)) for row in rows],
        lambda: [matrix.describe_row(row) for row in rows],
        lambda: [matrix.row_of(row) for row in rows],
        lambda: [matrix.find(pattern) for pattern in (b"GATTACA", b"TTTT", b"abra", b"N")],
        lambda: list(bwt_tui.find(index, "ACA", mismatches=1)),
        lambda: matrix.stats,
        lambda: index.for_matching().data,
        lambda: b"".join(index.pieces()),
        lambda: bwt_tui.records(index, by="file").lengths.tolist(),
    ]


def answers(path, most_reports=200):
    """None for each that is refused."""
    try:
        asked = questions(open_index(path))
    except BwtError as error:
        assert "\n" not in str(error)
        return [None]
    found = [None] * len(asked)
    for number, question in enumerate(asked):
        reports = iter(range(most_reports))

        def report(_, reports=reports):
            if next(reports, None) is None:
                raise LongEnough

        with suppress(BwtError, LongEnough), reporting_to(report):
            found[number] = question()
    return found


def damaged(contents, chance):
    changed = bytearray(contents)
    for _ in range(chance.choice([1, 1, 1, 2, 9])):
        at = chance.randrange(min(len(changed), chance.choice([130, 1 << 30, 1 << 30])))
        if chance.random() < 0.6:
            changed[at] ^= 1 << chance.randrange(8)
        else:
            number = chance.choice([0, 1, 1 << 31, 1 << 40, 1 << 62, -1, -(1 << 63)])
            changed[at & ~7 : (at & ~7) + 8] = struct.pack("<q", number)
    return bytes(changed)[: len(contents)]


def with_true_checksums(sound, changed):
    """As if a faulty program had written it."""
    fields, end = list(bwtx._HEADER.unpack_from(changed)), 128
    sections, contents = [], bytearray(changed)
    for size in bwtx._HEADER.unpack_from(sound)[8:15]:
        sections.append(slice(end, end + size))
        end += size + -size % 64
    blocks = changed[sections[1]]
    pages = [zlib.crc32(blocks[at : at + 512]) for at in range(0, len(blocks), 512)]
    contents[sections[2]] = np.array(pages, np.uint32).tobytes()
    header = bwtx._HEADER.pack(*fields[:15], *(zlib.crc32(contents[part]) for part in sections))
    return header + struct.pack("<I", zlib.crc32(header)) + contents[len(header) + 4 :]


@pytest.fixture(autouse=True)
def quiet(caplog):
    caplog.set_level(logging.ERROR)


@pytest.fixture
def short_walks(monkeypatch):
    """Most changed lengths make for very long walks."""
    monkeypatch.setattr(walking, "_BUDGET", 500)


@pytest.mark.parametrize("name", KEPT)
def test_fuzzed_files(tmp_path, short_walks, name):
    sound, chance = (FORMATS / name).read_bytes(), random.Random(name)
    assert None not in (expected := answers(FORMATS / name))
    for trial in range(TRIALS):
        changed = damaged(sound, chance)
        (path := tmp_path / f"{trial}-{name}").write_bytes(changed)
        found = answers(path)
        if name.endswith(".bwtx"):
            assert all(ours in (None, right) for ours, right in zip(found, expected, strict=False))
            path.unlink()
            path.write_bytes(with_true_checksums(sound, changed))
            answers(path)


# The brief one has two million runs, each time that it is read.
QUICK_ENCODED = sorted(path for path in FORMATS.glob("*.bwtr") if "brief" not in path.name)


@pytest.mark.parametrize("sound", QUICK_ENCODED, ids=lambda path: path.name)
def test_fuzzed_encoded_files(tmp_path, sound):
    """With a true checksum, which would otherwise stop them all."""
    chance = random.Random(sound.name)
    assert None not in answers(sound, most_reports=10_000)
    for trial in range(TRIALS):
        changed = damaged(sound.read_bytes()[:-4], chance)
        (path := tmp_path / f"{trial}.bwtr").write_bytes(
            changed + struct.pack("<I", zlib.crc32(changed))
        )
        answers(path)


def test_fuzzed_pairs_of_movi(tmp_path, short_walks):
    bwt_tui.build_index(b"abracadabra" * 9 + genomes(1, 60)[0], tmp_path / "x.bwt.heads")
    assert None not in answers(tmp_path / "x.bwt.heads")
    chance, ends = random.Random(0), (".bwt.heads", ".bwt.len")
    for trial in range(TRIALS // 2):
        for end in ends:
            sound = (tmp_path / f"x{end}").read_bytes()
            changed = damaged(sound, chance) if end == ends[trial % 2] else sound
            (tmp_path / f"{trial}{end}").write_bytes(changed)
        answers(tmp_path / f"{trial}.bwt.len")


def test_fuzzed_files_beside_an_fmd(tmp_path):
    chance, samples = random.Random(0), (FORMATS / "ropebwt3.fmd.ssa").read_bytes()
    for trial in range(TRIALS):
        (path := tmp_path / f"{trial}.fmd").write_bytes((FORMATS / "ropebwt3.fmd").read_bytes())
        Path(f"{path}.ssa").write_bytes(damaged(samples, chance))
        if trial % 2:
            Path(f"{path}.len").write_bytes(damaged(b"a\t35\nb\t306\nc\t35\nd\t400\n", chance))
        assert answers(path)[0] is not None


@pytest.mark.slow
def test_fuzzed_files_with_bounds_checked():
    command = [sys.executable, "-m", "pytest", "-q", __file__, "-k", "fuzzed"]
    checking = os.environ | {"NUMBA_BOUNDSCHECK": "1", "BWT_TUI_FUZZ_TRIALS": "400"}
    assert subprocess.run(command, env=checking, check=False).returncode == 0


@pytest.mark.parametrize("name", KEPT)
def test_a_file_that_is_cut_short_is_refused(cli, tmp_path, name):
    sound = (FORMATS / name).read_bytes()
    for size in (8, 9, 30, 100, len(sound) // 2, len(sound) - 8, len(sound) - 1):
        (tmp_path / name).unlink(missing_ok=True)
        (tmp_path / name).write_bytes(sound[:size])
        assert name in cli("stats", tmp_path / name).error


def test_no_changed_bit_of_a_short_fmd_changes_a_count(tmp_path):
    sound = (FORMATS / "ropebwt3.fmd").read_bytes()
    expected = list(bwt_tui.find(open_index(FORMATS / "ropebwt3.fmd"), "ACG"))
    for at in range(0, len(sound), 3):
        changed = bytearray(sound)
        changed[at] ^= 1 << at % 8
        with suppress(BwtError):
            index = read_source("x.fmd", read=lambda name, own=bytes(changed): (own, name))
            assert list(bwt_tui.find(index, "ACG")) == expected


def test_a_damaged_page_is_found_only_when_it_is_read(tmp_path):
    matrix = dna(genomes(2, 30_000))
    contents = bytearray(write(matrix, tmp_path / "x.bwtx").read_bytes())
    contents[9000] ^= 1
    (tmp_path / "y.bwtx").write_bytes(contents)
    ours = RunMatrix(open_index(tmp_path / "y.bwtx"))
    assert ours.last[0] == matrix.last[0]
    with pytest.raises(BwtError, match=r"y\.bwtx is damaged: a checksum does not match"):
        _ = ours.stats


@pytest.mark.parametrize(
    ("heads", "lengths", "reason"),
    [
        (b"", [], "the index of nothing"),
        (b"\0", [1], "the index of nothing"),
        (b"ab", [1, 1], "it has no end marker"),
        (b"a\0", [1, 2], "it has 2 end markers"),
        (b"a\0", [0, 1], "impossible length"),
        (b"a\0", [1], "5 bytes for each"),
        (b"a\0cb", [1, 1, 2, 2], "not the transform of any text"),
    ],
)
def test_impossible_runs(cli, tmp_path, heads, lengths, reason):
    (tmp_path / "x.bwt.heads").write_bytes(heads)
    (tmp_path / "x.bwt.len").write_bytes(b"".join(n.to_bytes(5, "little") for n in lengths))
    for command in (["stats"], ["invert"], ["find", "b", "--count"]):
        assert reason in cli(command[0], tmp_path / "x.bwt.heads", *command[1:]).error


def test_a_trillion_rows_in_no_text_take_little_memory(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("bwt_tui.base.resources.available_memory", lambda: 200_000_000)
    (tmp_path / "x.bwt.heads").write_bytes(b"a\0b")
    (tmp_path / "x.bwt.len").write_bytes(b"\1\0\0\0\0" * 2 + b"\xff" * 5)
    for command in (["invert"], ["index", "-o", tmp_path / "x.bwtx"]):
        assert "not the transform of any text" in cli(*command, tmp_path / "x.bwt.heads").error


def test_a_later_version_asks_for_a_newer_program(cli):
    assert "needs a newer bwt-tui" in cli("stats", "-", stdin=bwtx.MAGIC + b"\3\0").error


@pytest.mark.parametrize(
    "change",
    [
        {"files": Files(["a"], np.array([0]), np.array([1]))},
        {"files": Files(["a", "b"], np.array([0, 2]), np.array([0, 1]))},
        {"files": Files(["a", "b"], np.array([0, 0]), np.array([0, 1]))},
        {"turned": np.zeros(9, bool)},
    ],
)
def test_origins_that_are_not_those_of_the_records(cli, tmp_path, change):
    """Fuzzing seldom gets this far, since they are compressed."""
    bwt_tui.build_index([b"GATTACA", b"TACA"], tmp_path / "x.bwtx", orient=True)
    index = open_index(tmp_path / "x.bwtx")
    write_index(tmp_path / "y.bwtx", index.column.runs(), replace(index.contents, **change))
    assert "its files are not those of its records" in cli("records", tmp_path / "y.bwtx").error
