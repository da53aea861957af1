import errno
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.base import arrays
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.notes import notes_to
from bwt_tui.formats.index_files import open_index
from bwt_tui.indexing import intake, methods, resources
from bwt_tui.indexing.merging import builder
from bwt_tui.indexing.request import Request
from bwt_tui.indexing.resources import work_folder
from bwt_tui.repeat_tree.from_runs import indexes, tree
from bwt_tui.sources.too_large import temporary_index
from bwt_tui.text import pieces, strands
from bwt_tui.text.model import Text
from bwt_tui.text.names import records_of
from tests.clusters import local_cluster
from tests.indexing.columns import listing

rng = np.random.default_rng(0)


def bases(count):
    return rng.choice(np.frombuffer(b"ACGT", np.uint8), count).tobytes()


GENOME, NOISE = bases(5000), bases(600_000)
COPIES = b"\n".join(GENOME[cut:] for cut in range(60))
CHROMOSOMES = b"\n".join(NOISE[at : at + 20_000] for at in range(0, len(NOISE), 20_000))
READS = b"\n".join(GENOME[at : at + 60] for at in rng.integers(0, 4900, 3000))


@pytest.fixture(autouse=True)
def small_steps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(methods, "_SAMPLE_BYTES", 10_000)
    monkeypatch.setattr(builder, "_PART_SYMBOLS", 30_000)
    monkeypatch.setattr(pieces, "PIECE", 10_000)
    monkeypatch.setattr(resources, "_LEAST_WORKING_BYTES", 1)
    monkeypatch.setattr(resources, "PROGRAM_BYTES", 0)


@pytest.mark.parametrize(
    "data, options, last_stage",
    [
        (COPIES, {}, "sorting phrases"),
        (COPIES, {"variant": "multi"}, "sorting phrases"),
        (COPIES, {"variant": "multi", "order": "fda"}, "sorting phrases"),
        (COPIES, {"records": "optimal", "variant": "multi"}, "merging"),
        (NOISE, {}, "sorting"),
        (READS, {"variant": "multi"}, "merging"),
        (CHROMOSOMES, {"variant": "multi"}, "merging"),
        (COPIES + b"\n" + CHROMOSOMES, {"variant": "multi", "memory": 1_500_000}, "merging"),
    ],
    ids=["one", "copies", "fda", "ordered", "noise", "reads", "no gain", "out of room"],
)
def test_each_method_is_chosen_where_it_suits(tmp_path, data, options, last_stage):
    stages = []
    built = bwt_tui.build_index(
        data, "x.bwtx", **options, on_progress=lambda stage, _: stages.append(stage)
    )
    assert [stage for stage in stages if stage != "sampling positions"][-1] == last_stage
    options = {name: value for name, value in options.items() if name != "memory"}
    assert built.stats == bwt_tui.stats(data, **options)
    if "records" not in options:
        index = open_index(tmp_path / "x.bwtx")
        assert index.whole().data == data
        assert index.extract(100_000, 100_050) == data[100_000:100_050]


@pytest.mark.parametrize("start", [b"", b">one\nCAT\n>two\n"], ids=["plain", "FASTA"])
def test_contexts_of_a_parsed_text_come_from_its_repeat_tree(tmp_path, start):
    (tmp_path / "in").write_bytes(start + COPIES)
    text = bwt_tui.read_text("in")
    order = {"order": list(b"GTAC"), "context": 1, "contexts": {"41": list(b"TC")}}
    assert bwt_tui.build_index("in", "x.bwtx", order, variant="marker").stats == bwt_tui.stats(
        text, order
    )
    index = open_index(tmp_path / "x.bwtx")
    assert bwt_tui.bwt(index).last == bwt_tui.bwt(text, order).last
    assert index.extract(100_000, 100_050) == text.data[100_000:100_050]


def test_one_text_that_cannot_fit_is_refused_before_it_is_all_read():
    shares = []
    with pytest.raises(BwtError, match="needs 3 MB of memory, and the limit is 500 kB"):
        bwt_tui.build_index(NOISE, "x.bwtx", memory="500k", on_progress=lambda *a: shares.append(a))
    assert len(shares) < len(NOISE) / pieces.PIECE / 3


def test_a_full_disk_gets_one_line_and_keeps_the_parts(cli, tmp_path, monkeypatch):
    arguments = "index", "-", "--variant", "multi", "-o", "x.bwtx", "--json"
    left, replace = iter(range(3)), Path.replace

    def filling(draft, target):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", filling)
        assert cli(*arguments, stdin=READS).error.endswith("No space left on device")
    assert listing() == ["x.bwtx.parts"]
    again = cli(*arguments, stdin=READS)
    assert again.objects[0]["runs"] == bwt_tui.stats(READS, variant="multi").runs
    assert "carrying on" in again.stderr
    assert listing() == ["x.bwtx"]


def test_parts_of_a_text_that_differs_in_one_base_are_not_used():
    def stop(stage, _):
        if stage == "merging":
            raise InterruptedError

    with pytest.raises(BwtError):
        bwt_tui.build_index(b"A" + READS, "x.bwtx", variant="multi", on_progress=stop)
    assert len(listing("x.bwtx.parts")) > 3
    with notes_to((notes := []).append):
        bwt_tui.build_index(b"C" + READS, "x.bwtx", variant="multi")
    assert not notes


@pytest.mark.parametrize("unit", [b"N", b"CAG"])
@pytest.mark.parametrize("variant", ["marker", "multi"])
def test_a_gap_is_reordered_without_a_leaf_for_each_symbol(monkeypatch, unit, variant):
    data, stages = GENOME[:300] + unit * 50_000 + GENOME[300:600], set()
    monkeypatch.setattr(indexes, "_FEW_LEAVES", 1)
    monkeypatch.setattr(tree, "find_gaps", None)  # which would list them
    expected = bwt_tui.stats(data, "reverse", variant=variant)
    bwt_tui.build_index(data, "x.bwtx", variant=variant)
    assert bwt_tui.stats(bwt_tui.read_index("x.bwtx"), "reverse") == expected
    built = bwt_tui.build_index(
        "x.bwtx", "y.bwtx", "reverse", on_progress=lambda *a: stages.add(a[0])
    )
    assert built.stats == expected and "reading" in stages


def stages_of(*arguments, **options):
    stages = []
    bwt_tui.build_index(*arguments, **options, on_progress=lambda stage, _: stages.append(stage))
    return stages


def test_a_tree_that_outgrows_the_limit_gives_way_to_the_text():
    bwt_tui.build_index(GENOME[:300] + b"N" * 50_000, "x.bwtx")
    assert "reading" not in stages_of("x.bwtx", "y.bwtx", "reverse", memory="10M")
    assert "reading" in stages_of("x.bwtx", "y.bwtx", "reverse", memory="1M")


@pytest.mark.slow
def test_long_names_are_not_held_together():
    Path("x.fa").write_bytes(b"".join(b">%s\nACGT\n" % bases(5000) for _ in range(2000)))
    bwt_tui.build_index(b"ACGT\nAC", "x.fmd")  # which loads the kernels
    for output in ("x.bwtx", "x.fmd"):
        tracemalloc.start()
        bwt_tui.build_index("x.fa", output)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < Path("x.fa").stat().st_size


@pytest.mark.parametrize("line", [b"\n", b"A\n"])
def test_both_strands_of_very_many_records_are_made_a_few_at_a_time(monkeypatch, line):
    paired, sizes = strands._paired, []
    monkeypatch.setattr(intake, "_RECORDS_A_PIECE", 100)
    monkeypatch.setattr(strands, "_paired", lambda *a: sizes.append(len(a[0])) or paired(*a))
    built = bwt_tui.build_index(b"ACGT\n" + line * 1000, "x.fmd")
    assert built.stats.length + 1 == 2 * (5 + 1000 * len(line)) and max(sizes) <= 100


@pytest.mark.parametrize("line", [b"\n", b"A\n"])
def test_samples_that_would_pass_the_limit_are_left_out(caplog, line):
    data = line * 30_000 + GENOME
    bwt_tui.build_index(
        Text(data, records=records_of(data, b"r\n" * 30_001, ())), "x.bwtx", memory="1M"
    )
    assert "gets no position samples" in caplog.text
    assert bwt_tui.read_index("x.bwtx").extract(len(data) - 9, len(data)) == data[-9:]


@pytest.fixture
def nfs(tmp_path, monkeypatch):
    """There, a folder is not empty while a file that was in it is open or mapped."""
    remove = os.rmdir

    def rmdir(path, **options):
        held = Path("/proc/self/maps").read_text()
        held += "".join(map(os.path.realpath, Path("/proc/self/fd").iterdir()))
        if f"{Path(path).absolute()}/" in held:
            raise OSError(errno.ENOTEMPTY, os.strerror(errno.ENOTEMPTY))
        remove(path, **options)

    monkeypatch.setattr(os, "rmdir", rmdir)
    monkeypatch.setattr(arrays, "LARGEST_UNMAPPED", 0)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for NFS reads /proc")
@pytest.mark.parametrize(
    "order", [None, {"order": list(b"GTAC"), "context": 1, "contexts": {"41": list(b"TC")}}]
)
def test_on_nfs_no_folder_stays_behind(nfs, order):
    Path("x.fa").write_bytes(b">one\n" + COPIES)
    bwt_tui.build_index("x.fa", "x.bwtx", order, variant="marker")
    index = temporary_index(["x.fa"], Request(), lambda *_: None)
    assert listing() == ["x.bwtx", "x.fa"] and index.extract(0, 9) == COPIES[:9]


def test_two_builds_of_one_output(tmp_path):
    with work_folder(tmp_path / "x.bwtx"), pytest.raises(BwtError, match="another process"):
        bwt_tui.build_index(b"banana", "x.bwtx")


@pytest.mark.parametrize("stem", ["x", "x" * 60])
def test_the_drafts_of_a_killed_build_go_and_no_others(tmp_path, stem):
    output, lengths = tmp_path / f"{stem}.bwt.heads", tmp_path / f"{stem}.bwt.len"
    other = tmp_path / f"{output.name}.bwtx"
    with atomic_write(output), atomic_write(lengths):
        drafts = list(tmp_path.iterdir())
    for draft in drafts:
        draft.touch()
    with atomic_write(other):
        bwt_tui.build_index(b"banana", output)
    assert set(tmp_path.iterdir()) == {output, lengths, other}


def test_a_cluster_gives_the_same_file_though_it_loses_a_worker(tmp_path):
    bwt_tui.build_index(READS, "here.fmd", records="optimal")
    with local_cluster(n_workers=2, processes=False) as cluster:
        lost = []

        def lose_a_worker(stage, share):
            if stage == "sorting" and share > 0.2 and not lost:
                lost.append(cluster.workers[0])
                cluster.sync(lost[0].close, executor_wait=False)

        options = {"scheduler": cluster.scheduler_address, "on_progress": lose_a_worker}
        bwt_tui.build_index(READS, "there.fmd", records="optimal", **options)
        assert lost and cluster.workers[1].state.executed_count
    assert (tmp_path / "there.fmd").read_bytes() == (tmp_path / "here.fmd").read_bytes()


_SMALL_PARTS = """
import sys
from bwt_tui.cli.main import main
from bwt_tui.indexing import methods
from bwt_tui.indexing.merging import builder
builder._PART_SYMBOLS = methods._SAMPLE_BYTES = 20_000
print(flush=True)
main()
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "data, options",
    [(READS * 8, ["--records", "optimal"]), (COPIES * 30, [])],
    ids=["merge", "parse"],
)
def test_builds_killed_at_random_moments_end_in_the_same_file(tmp_path, data, options):
    (tmp_path / "in").write_bytes(data)

    def build(output, seconds=None):
        arguments = ["index", "in", "--variant", "multi", "-o", output, *options]
        command = [sys.executable, "-c", _SMALL_PARTS, *arguments]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            started = time.monotonic()
            try:
                process.wait(seconds)
            except subprocess.TimeoutExpired:
                process.kill()
            assert process.wait() in (0, -signal.SIGKILL)
        return time.monotonic() - started

    build("whole.bwtx")  # which may have to compile
    duration, moments = build("whole.bwtx"), random.Random(0)
    expected, killed = (tmp_path / "whole.bwtx").read_bytes(), tmp_path / "killed.bwtx"
    for _ in range(3):
        for _ in range(3):
            build(killed, duration * moments.uniform(0.2, 0.9))
            assert not killed.exists() or killed.read_bytes() == expected
        build(killed)
        assert killed.read_bytes() == expected
        killed.unlink()
        assert listing() == ["in", "whole.bwtx"]
