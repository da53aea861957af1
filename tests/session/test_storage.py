import io
import random
import tracemalloc
from contextlib import suppress
from pathlib import Path

import msgpack
import pytest
import zstandard
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.search.progress import Distribution, Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Pane, Result, Session
from bwt_tui.session.storage import is_session_file, load_session, save_session
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from tests.strategies import with_order

FORMATS = Path(__file__).parents[1] / "stored"


def full_session():
    text = parse_text(b">one\nGATTACA\n>none\n>two\nCAT\n", "tiny.fa")
    panes = [
        Pane("ascii", Ordering(b"ACGT"), position=3, line=2),
        Pane("mine", Ordering(b"TGCA"), "cyclic", column=1),
    ]
    panes[0].attach(sort_rotations(text, Ordering(b"ACGT")))
    start, best = Stats(b"ACGT", 15, 14, 28), Stats(b"TACG", 15, 12, 24)
    sample = Distribution(9, 24, 30, 27.5, 1.5)
    progress = Progress(
        "stopped", "sample", 2, start, best, 26, 9, 1, 0.5, 0.25, ((0.0, 28),), False, sample
    )
    result = Result(Settings("sample", seconds=2, seed=7), Ordering(b"ACGT"), progress)
    return Session(
        text, panes, 1, True, True, {0, 12}, b"CA", "optimiser", [result], [Text(b"TAG", "other")]
    )


def contents(session):
    def text_of(text):
        records = text.records and (list(text.records.names), text.records.lengths.tolist())
        return text.data, text.name, text.read_as, records

    panes = [
        (p.name, p.order, p.variant, p.position, p.line, p.column, p.width) for p in session.panes
    ]
    rest = session.active, session.split, session.follow, session.marks, session.query
    return [text_of(text) for text in session.texts], panes, rest, session.tool, session.results


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("sessions") / "s.bwts"


def unpacked(path):
    return msgpack.unpackb(
        zstandard.ZstdDecompressor().decompressobj().decompress(path.read_bytes())
    )


def repacked(path, values):
    path.write_bytes(zstandard.compress(msgpack.packb(values)))
    return path


@pytest.mark.parametrize("cache", [False, True])
def test_everything_comes_back(scratch, cache):
    save_session(full_session(), scratch, cache=cache)
    loaded = load_session(scratch)
    assert contents(loaded) == contents(full_session())
    assert [pane.is_sorted for pane in loaded.panes] == [cache, False]


@given(with_order())
def test_any_text_and_its_cached_transform(scratch, case):
    text, pane = Text(case[0], "\udcff name"), Pane("p", Ordering(case[1]))
    pane.attach(sort_rotations(text, Ordering(case[1])))
    save_session(Session(text, [pane]), scratch, cache=True)
    loaded = load_session(scratch)
    assert (loaded.text.data, loaded.text.name) == (text.data, text.name)
    assert loaded.panes[0].matrix.positions.tolist() == pane.matrix.positions.tolist()


def test_a_text_of_many_pieces(scratch):
    text = Text(random.Random(0).randbytes(6_000_000))
    save_session(Session(text, [Pane("p", Ordering(text.alphabet))]), scratch)
    assert load_session(scratch).text.data == text.data


def test_version_1_still_opens():
    assert contents(load_session(FORMATS / "session-1.bwts")) == contents(full_session())
    run = load_session(FORMATS / "run-1.bwts")
    (result,) = run.results
    assert (run.text.data, result.progress.best.runs) == (b"aacaacaacbdccccc", 6)


def test_only_what_needs_version_2_is_saved_in_it(scratch):
    session = full_session()
    save_session(session, scratch)
    assert unpacked(scratch)["version"] == 1
    session.panes[1].variant = "multi-optimal"
    save_session(session, scratch)
    assert unpacked(scratch)["version"] == 2
    for path in (scratch, FORMATS / "session-2-multi.bwts"):
        assert contents(load_session(path)) == contents(session)


def test_sessions_are_known_by_their_contents(tmp_path):
    save_session(full_session(), tmp_path / "plain")
    (tmp_path / "other.zst").write_bytes(zstandard.compress(b"banana"))
    assert is_session_file(str(tmp_path / "plain"))
    assert not is_session_file(str(tmp_path / "other.zst"))


def test_foreign_and_newer_files(scratch):
    for foreign in (b"", b"banana", zstandard.compress(b"banana"), zstandard.compress(b"\x80")):
        scratch.write_bytes(foreign)
        with pytest.raises(BwtError, match="not a bwt-tui session"):
            load_session(scratch)
    with pytest.raises(BwtError, match=r"format 5 .* upgrade"):
        load_session(repacked(scratch, {"format": "bwt-tui session", "version": 5}))


def test_no_cut_or_flipped_bit_gives_a_wrong_session(scratch):
    whole, expected = (FORMATS / "session-1.bwts").read_bytes(), contents(full_session())
    for place in range(len(whole)):
        scratch.write_bytes(whole[:place])
        with pytest.raises(BwtError):
            load_session(scratch)
        scratch.write_bytes(
            whole[:place] + bytes([whole[place] ^ 1 << place % 8]) + whole[place + 1 :]
        )
        with suppress(BwtError):
            assert contents(load_session(scratch)) == expected


def test_a_wrong_cached_transform_is_refused(scratch):
    values = unpacked(FORMATS / "session-1.bwts")
    positions = values["chunks"][-1]
    for wrong in (
        positions[:-4] + b"\xff\xff\xff\x7f",
        positions[:-8] + positions[-4:] + positions[-8:-4],
    ):
        values["chunks"][-1] = wrong
        with pytest.raises(BwtError, match="cached transform"):
            load_session(repacked(scratch, values))


def peak_while_loading(path):
    tracemalloc.start()
    try:
        with suppress(BwtError):
            load_session(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_bombs_are_refused_before_they_expand(scratch):
    start = b"\x84" + b"".join(
        map(msgpack.packb, ("format", "bwt-tui session", "version", 1, "state"))
    )
    for opening, filler in ((b"\xc6\x7f\xff\xff\xff", b"\0"), (b"\xdd\x7f\xff\xff\xff", b"\x90")):
        packed = io.BytesIO()
        with zstandard.ZstdCompressor().stream_writer(packed, closefd=False) as stream:
            stream.write(start + opening)
            for _ in range(500):
                stream.write(filler * (1 << 20))
        scratch.write_bytes(packed.getvalue())
        with pytest.raises(BwtError):
            load_session(scratch)
        assert peak_while_loading(scratch) < 150 << 20


def places(values, path=()):
    children = (
        values.items()
        if isinstance(values, dict)
        else enumerate(values)
        if isinstance(values, list)
        else ()
    )
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


anything = st.one_of(
    st.sampled_from(
        [None, True, -1, 0, 1, 13, 2**31, 1_999_999_999, 2**64 - 1, [], {}, [{}], [[0]]]
    ),
    st.floats(),
    st.binary(max_size=8),
    st.text(max_size=8),
)


@settings(max_examples=200)
@given(st.data())
def test_any_value_anywhere_loads_or_is_refused(scratch, draws):
    values = parent = unpacked(FORMATS / "session-1.bwts")
    *path, key = draws.draw(st.sampled_from(list(places(values))))
    for step in path:
        parent = parent[step]
    parent[key] = draws.draw(anything)
    assert peak_while_loading(repacked(scratch, values)) < 20 << 20


def test_a_stored_session_with_marks_in_several_texts_opens():
    session = load_session(FORMATS / "session-3-texts.bwts")
    assert [text.data for text in session.texts] == [b"cacatcg", b"bandana"]
    assert session.text.name == "two"
    assert (session.marks, session.panes[0].order.symbols) == ({4}, b"ndba")
    session.show_text(0)
    assert (session.marks, session.panes[0].order.symbols) == ({1, 2}, b"tgca")
