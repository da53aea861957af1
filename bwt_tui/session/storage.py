"""Saving and loading sessions."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from bwt_tui.base.choices import MAX_MISMATCHES, VARIANTS
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.files import atomic_write
from bwt_tui.base.resources import MAX_TEXT_BYTES, require_memory
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.matrix.sorting.marker import matrix_bytes, restore_matrix
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.optimize.search.plan import searched_texts
from bwt_tui.queries.find.criteria import EXACT, Criteria
from bwt_tui.session.checkpoint import Checkpoint, new_tail, read_checkpoint
from bwt_tui.session.container import ContainerReader, Fields, write_container
from bwt_tui.session.lock import WriterLock
from bwt_tui.session.model import (
    MAX_MARKS,
    MAX_PANES,
    MAX_RESULTS,
    PANE_WIDTHS,
    Pane,
    Place,
    Session,
    TextFigures,
)
from bwt_tui.session.results import Tables, oldest_version, pack_result, unpack_result
from bwt_tui.sources.matrices import source_kind
from bwt_tui.sources.references import candidates, from_copy, reference_to, referred_to
from bwt_tui.text.model import SEPARATOR, Source, Text
from bwt_tui.text.names import BYTES_PER_RECORD, records_of
from bwt_tui.text.read import open_input

SUFFIX = ".bwts"

_MAX_TEXTS = 10_000
_MOST_NEIGHBOURS, _MOST_SESSIONS_READ = 2000, 16
_LEVEL = 3
# Suffix arrays barely compress, and a recovery session is written against the clock.
_HURRIED_LEVEL = -5
_MAX_CIRCULAR = 1000  # they serve only a note


def is_session_file(source: str) -> bool:
    """Whether a path is a session by its name or, if it is a regular file, by its contents."""
    path = Path(source)
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return ContainerReader(file).is_session()
    except OSError:
        return False


def session_beside(path: Path, text: Source) -> Path | None:
    """The newest session in a file's folder that has a text of this name and size."""
    changed: dict[Path, float] = {}
    with suppress(OSError):
        # A folder may hold millions of files, so the likely names are tried as well as the first.
        likely = [f"{stem}{SUFFIX}" for stem in (path.name, path.stem, path.name.split(".")[0])]
        with os.scandir(path.parent) as entries:
            listed = [entry.name for entry in islice(entries, _MOST_NEIGHBOURS)]
        files = (path.with_name(name) for name in {*likely, *listed} if name.endswith(SUFFIX))
        changed = {file: file.stat().st_mtime for file in files if file.is_file()}
    for file in sorted(changed, key=changed.__getitem__, reverse=True)[:_MOST_SESSIONS_READ]:
        with suppress(OSError, BwtError, DamagedError):
            if any(_stands_for(fields, path, text) for fields in _stored_texts(file)):
                return file
    return None


def indexes_of(path: Path) -> list[Path]:
    """The files that a session may need in order to open. Any other file needs none."""
    found: list[Path] = []
    with suppress(OSError, BwtError, DamagedError):
        for fields in _stored_texts(path) if path.is_file() else ():
            if fields.has("index") and (own := fields.child("index")).has("path"):
                found += candidates(Path(own.get("path", str)), own.get("relative", str), path)
    return found


def _stored_texts(path: Path) -> list[Fields]:
    with path.open("rb") as stream:
        reader = ContainerReader(stream)
        return reader.state("").children("texts", _MAX_TEXTS) if reader.is_session() else []


def _stands_for(fields: Fields, path: Path, text: Source) -> bool:
    if fields.has("index"):
        index = fields.child("index")
        return index.has("path") and Path(index.get("path", str)).name == path.name
    return (fields.get("name", str), fields.integer("bytes")) == (text.name, len(text))


def save_session(session: Session, path: Path, *, cache: bool = False) -> None:
    """Save, unless a search is writing to that file. `cache` keeps the sorted panes too."""
    with WriterLock.acquire(path):
        write_session(session, path, cache=cache)


def write_session(
    session: Session,
    path: Path,
    *,
    cache: bool = False,
    recovery: bool = False,
    checkpoint: Checkpoint | None = None,
) -> None:
    """Write the file atomically; with a checkpoint, add the slots that a search updates."""
    blobs: list[memoryview] = []
    tables, cache = Tables(), cache and source_kind(session.text).supports(Feature.CACHING)
    state: dict[str, Any] = {
        "texts": [
            _pack_source(text, path, blobs) | _pack_work_on(text, session)
            for text in (session.text, *session.other_texts)
        ],
        **({"text_number": session.text_number} if session.text_number else {}),
        "panes": [_pack_pane(pane, tables, blobs if cache else None) for pane in session.panes],
        "active": session.active,
        "split": session.split,
        "follow": session.follow,
        **({} if session.folds is None else {"folds": session.folds}),
        "marks": sorted(session.marks),
        "query": session.query,
        **({} if session.criteria == EXACT else {"criteria": asdict(session.criteria)}),
        "tool": session.tool,
        "results": [pack_result(result, tables) for result in session.results],
    }
    if stored := tables.to_bytes():
        state["table_bytes"] = len(stored)
        blobs.insert(0, memoryview(stored))
    level = _HURRIED_LEVEL if recovery or cache else _LEVEL
    with atomic_write(path, private=recovery) as file:
        write_container(file, state, blobs, level, _oldest_version(session, checkpoint))
        if checkpoint is not None:
            file.write(new_tail(checkpoint))


def load_session(path: Path) -> Session:
    """Read and check a session. A search's newest checkpoint becomes its last result."""
    with blaming(path), open_input(path) as file:
        reader = ContainerReader(file)
        session = _read(reader, path)
        if checkpoint := read_checkpoint(file):
            session.add_result(checkpoint.result)
        if reader.version < 3 and not _results_fit(session):
            raise DamagedError("a search result does not fit the text")
    return session


def _oldest_version(session: Session, checkpoint: Checkpoint | None) -> int:
    """The oldest format that can hold the session, so that older releases open all they can."""
    results = [*session.results, *([checkpoint.result] if checkpoint else [])]
    if any(own.marks for own in session.places.values()) or not _results_fit(session):
        return 3
    kinds = *(pane.kind for pane in session.panes), *map(source_kind, session.texts)
    return max(*(kind.session_version for kind in kinds), *map(oldest_version, results))


def _pack_source(source: Source, path: Path, blobs: list[memoryview]) -> dict[str, Any]:
    reference = reference_to(source, path, blobs)
    return {"index": reference} if reference else pack_text(source.whole(), blobs)


def pack_text(text: Text, blobs: list[memoryview]) -> dict[str, Any]:
    blobs.append(memoryview(text.data))
    packed: dict[str, Any] = {"name": text.name, "read_as": text.read_as, "bytes": len(text)}
    if text.records is not None:
        names = "\n".join(text.records.names).encode("utf-8", "surrogateescape")
        blobs.append(memoryview(names))
        packed["records"] = {"count": len(text.records), "name_bytes": len(names)}
        if text.records.circular:
            packed["records"]["circular"] = list(text.records.circular[:_MAX_CIRCULAR])
    return packed


def _pack_work_on(text: Source, session: Session) -> dict[str, Any]:
    packed: dict[str, Any] = {}
    if place := session.places.get(text):
        packed |= {"marks": sorted(place.marks), "position": place.position}
    if figures := session.figures.get(text):
        packed["figures"] = figures._asdict()
    return packed


def _pack_pane(pane: Pane, tables: Tables, blobs: list[memoryview] | None) -> dict[str, Any]:
    cached = False
    if blobs is not None and pane.matrix and pane.is_sorted and pane.kind.supports(Feature.CACHING):
        positions, cached = with_suffix_array(pane.matrix).positions, True
        blobs.append(positions.astype("<i4", copy=False).view(np.uint8).data)
    keys = ("name", "variant", "position", "line", "column", "width")
    return {key: getattr(pane, key) for key in keys} | {
        "order": tables.pack(pane.order),
        "cached": cached,
        **({"row": pane.row} if pane.position is None and pane.row else {}),
        **({"all_symbols": pane.all_symbols} if pane.all_symbols else {}),
        **{key: True for key in ("shows_sa", "shows_lcp") if getattr(pane, key)},
    }


def _read(reader: ContainerReader, path: Path) -> Session:
    name = str(path)
    if not reader.is_session():
        raise BwtError(f"{name} is not a bwt-tui session, or its start is damaged")
    state = reader.state(name)
    table_bytes = state.count("table_bytes")
    require_memory(4 * table_bytes, f"opening {name}")
    tables = Tables.from_bytes(reader.blob(table_bytes))
    stored = {
        _read_source(each, reader.blob, path): each for each in state.children("texts", _MAX_TEXTS)
    }
    texts = list(stored)
    if not texts:
        raise DamagedError("it has no text")
    text = texts[0]
    panes = [
        _read_pane(fields, text, tables, reader.blob)
        for fields in state.children("panes", MAX_PANES)
    ]
    reader.finish()
    return Session(
        text,
        panes,
        active=state.integer("active", 0, len(panes) - 1),
        split=state.get("split", bool),
        follow=state.get("follow", bool),
        folds=state.get("folds", bool) if state.has("folds") else None,
        marks=set(_read_marks(state, text)),
        query=state.get("query", bytes),
        criteria=_read_criteria(state.child("criteria")) if state.has("criteria") else EXACT,
        tool=state.get("tool", str),
        results=[
            unpack_result(fields, tables) for fields in state.children("results", MAX_RESULTS)
        ],
        other_texts=texts[1:],
        text_number=state.count("text_number", len(texts) - 1),
        places={
            other: Place(_read_marks(stored[other], other), _read_position(stored[other], other))
            for other in texts[1:]
            if stored[other].has("marks")
        },
        figures={
            each: TextFigures(
                *(fields.child("figures").integer(key, 1) for key in TextFigures._fields)
            )
            for each, fields in stored.items()
            if fields.has("figures")
        },
    )


def _read_marks(fields: Fields, text: Source) -> frozenset[int]:
    marks = fields.items("marks", MAX_MARKS)
    if not all(type(mark) is int and 0 <= mark <= len(text) for mark in marks):
        raise DamagedError("a mark lies outside the text")
    return frozenset(marks)


def _read_position(fields: Fields, text: Source) -> int | None:
    return fields.integer("position", 0, len(text)) if fields.has("position") else None


def _read_criteria(fields: Fields) -> Criteria:
    mismatches = fields.integer("mismatches", 0, MAX_MISMATCHES)
    circular = fields.has("circular") and fields.get("circular", bool)
    return Criteria(
        fields.get("both_strands", bool), fields.get("iupac", bool), mismatches, circular
    )


def _read_source(fields: Fields, read_blob: Callable[[int], bytes], path: Path) -> Source:
    if not fields.has("index"):
        return unpack_text(fields, read_blob, str(path))
    if (own := fields.child("index")).has("path"):
        return referred_to(
            Path(own.get("path", str)), own.get("relative", str), own.integer("checksum"), path
        )
    require_memory(size := own.integer("bytes", 1), f"opening {path}")
    return from_copy(read_blob(size), own.get("name", str))


def unpack_text(fields: Fields, read_blob: Callable[[int], bytes], name: str) -> Text:
    size = fields.integer("bytes", 1, MAX_TEXT_BYTES)
    require_memory(size, f"opening {name}")
    data = read_blob(size)
    records = None
    if fields.has("records"):
        own = fields.child("records")
        count = own.integer("count", 1, size + 1)
        name_bytes = own.integer("name_bytes", 0, MAX_TEXT_BYTES)
        require_memory(2 * name_bytes + BYTES_PER_RECORD * count, f"opening {name}")
        names = read_blob(name_bytes)
        if not names.count(SEPARATOR) == data.count(SEPARATOR) == count - 1:
            raise DamagedError("its records do not match its text")
        circular = own.items("circular", _MAX_CIRCULAR) if own.has("circular") else []
        if not all(type(number) is int and 0 <= number < count for number in circular):
            raise DamagedError("a circular record is not among its records")
        records = records_of(data, names + b"\n", circular)
    return Text(data, fields.get("name", str), records, fields.get("read_as", str))


def _read_pane(
    fields: Fields, text: Source, tables: Tables, read_blob: Callable[[int], bytes]
) -> Pane:
    pane = Pane(
        name=fields.get("name", str),
        order=tables.unpack(fields, "order"),
        variant=fields.choice("variant", VARIANTS),
        position=_read_position(fields, text),
        line=fields.integer("line", 0, len(text)),
        column=fields.integer("column", 0, len(text)),
        width=fields.choice("width", PANE_WIDTHS),
        shows_sa=fields.has("shows_sa") and fields.get("shows_sa", bool),
        shows_lcp=fields.has("shows_lcp") and fields.get("shows_lcp", bool),
        row=fields.count("row", len(text)),
        all_symbols=fields.order("all_symbols") if fields.has("all_symbols") else b"",
    )
    if bytes(sorted(pane.order.symbols)) != text.alphabet:
        raise DamagedError("a pane's ordering does not fit the text")
    if not kind_of(pane.variant).follows(pane.order):
        raise DamagedError("only the marker variant has contexts")
    if fields.get("cached", bool):
        if not pane.kind.supports(Feature.CACHING):
            raise DamagedError(f"a {pane.kind.name} pane is never cached")
        if not source_kind(text).supports(Feature.CACHING):
            raise DamagedError("the pane of an index is never cached")
        require_memory(matrix_bytes(text), f"restoring a pane of {text.name}")
        positions = np.frombuffer(read_blob(4 * (len(text) + 1)), "<i4")
        try:
            pane.attach(restore_matrix(text.whole(), pane.order, positions).prepare())
        except BwtError as error:
            raise DamagedError(str(error)) from error
    return pane


def _results_fit(session: Session) -> bool:
    """Whether every search covered the shown text. One that was added later may have more bytes."""
    for result in session.results:
        alphabet = searched_texts([session.text], result.settings.variant)[0].alphabet
        for stats in (result.progress.start, result.progress.best):
            if stats and not set(alphabet) <= set(stats.order):
                return False
    return True
