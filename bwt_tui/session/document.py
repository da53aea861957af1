"""A session together with its file, its live search, and whether it has unsaved work."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bwt_tui.base.choices import Variant, record_order_of
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.orderings.presets import FIXED_PRESETS
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.session.live import LiveSearch, WatchedSearch
from bwt_tui.session.model import Pane, Place, Result, Session, name_for
from bwt_tui.session.own_bests import OwnBests
from bwt_tui.session.resume import result_fits
from bwt_tui.session.searches import SearchStatus, search_status
from bwt_tui.session.storage import load_session
from bwt_tui.sources.matrices import (
    default_order_name,
    default_variant,
    note_own_marker,
    order_for,
    source_kind,
)
from bwt_tui.sources.references import prepare_reference
from bwt_tui.text.model import Source, Text

EXAMPLE = Text(b"she sells sea shells by the sea shore", "example")
_MOST_RECORDS_SHOWN_FIRST = 1 << 20


@dataclass(eq=False)
class Document:
    session: Session
    path: Path | None = None
    search: LiveSearch | None = None
    """While there is one, the session's last result is its progress."""
    is_cached: bool = False
    """Whether saves keep the sorted panes."""
    recovered_from: Path | None = None
    """The recovery file, which is kept until the work is saved or given up."""
    saved_at: float | None = None
    origins: dict[Source, Path] = field(default_factory=dict)
    """The files that texts were read from."""
    own_bests: OwnBests | None = None
    """With several texts: what follows the last search, to give each text's figures."""
    saved_work: object = field(init=False)
    _stamp: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        self.saved_work = None if self.recovered_from else self.work()
        for text in self.session.texts:
            prepare_reference(text)

    @classmethod
    def of_text(
        cls,
        text: Source,
        specs: Sequence[str] = (),
        variants: Sequence[Variant] = (),
        others: Sequence[Source] = (),
    ) -> "Document":
        note_own_marker(text)
        session = Session(text, [], split=len(variants) > 1, other_texts=list(others))
        session.panes = panes_for(session, specs or [None], variants)
        if text.turned is not None:  # one strand would miss the records that were turned
            session.criteria = Criteria(both_strands=True)
        if _opens_on_its_records(text):
            session.tool = "collection"
        return cls(session)

    @classmethod
    def of_example(cls, specs: Sequence[str] = (), variants: Sequence[Variant] = ()) -> "Document":
        document = cls.of_text(EXAMPLE, specs or ["ascii", "vowels"], variants)
        document.session.split = True
        return document

    @classmethod
    def of_file(cls, path: Path) -> "Document":
        """A saved session. If it holds a search that is not over, that is followed."""
        stamp, session, status = _stamp(path), load_session(path), search_status(path)
        is_open = status and status.state in ("running", "dead")
        watched = WatchedSearch(path, status) if status and is_open else None
        is_cached = any(pane.matrix for pane in session.panes)
        return cls(session, path, watched, is_cached, saved_at=path.stat().st_mtime, _stamp=stamp)

    @property
    def is_unsaved(self) -> bool:
        return self.work() != self.saved_work

    def work(self) -> object:
        """What would be a loss. Cursors are not, nor a search in a file of its own."""
        session = self.session
        results = (
            session.results[:-1] if isinstance(self.search, WatchedSearch) else session.results
        )
        return _work(session, results)

    def edits(self) -> object:
        """The part of the work that only the user changes."""
        return _work(self.session, [])

    def snapshot(self) -> Session:
        """A copy to save, with the search as it stands at this instant."""
        session = self.session.copy()
        if search := self.search:
            session.results[-1:] = [search.result()]
        return session

    def add_text(self, text: Source, origin: Path) -> None:
        """A pane that is still a preset goes on being one. In others, new symbols come last."""
        session = self.session
        session.other_texts.append(text)
        prepare_reference(text)
        self.origins[text] = origin
        self.forget_figures()
        for pane in session.panes:
            if pane.name in FIXED_PRESETS:
                known, preset = pane.order_for_all, resolve_order(pane.name, *session.texts)
                if preset.restricted_to(known.symbols) == known:
                    pane.fit(preset, session.text)

    def compare_texts(self) -> None:
        """Work out what the last search does to each of several texts, unless that is known."""
        session, search = self.session, self.search
        if not (session.other_texts and session.results) or self.is_comparing:
            return
        result = session.results[-1]
        is_running = search is not None and result.progress.phase == "running"
        is_unknown = not (search or self.own_bests or session.figures)
        is_apart = not kind_of(result.settings.variant).supports(Feature.RECORD_ORDER)
        if (is_running or is_unknown) and is_apart and result_fits(session.texts, result):
            self.own_bests = self.own_bests or OwnBests(session.texts)
            self.own_bests.follow(search.result if search else lambda: result)

    @property
    def is_comparing(self) -> bool:
        return self.own_bests is not None and self.own_bests.is_at_work

    def forget_figures(self) -> None:
        if self.own_bests:
            self.own_bests.abandon()
        self.own_bests, self.session.figures = None, {}

    def close(self) -> None:
        for work in filter(None, (self.search, self.own_bests)):
            work.abandon()

    def owns(self, path: Path) -> bool:
        """Whether this is the document's file, and no other process has written it since."""
        return path == self.path and _stamp(path) in (self._stamp, None)

    def note_saved(self, path: Path, work: object) -> None:
        self.path, self._stamp = path, _stamp(path)
        self.saved_work, self.saved_at = work, time.time()
        self.discard_recovery()

    def follow(self, path: Path, status: SearchStatus, saved: Session) -> None:
        """The search has gone to another process, which keeps `saved` and its result in `path`."""
        self.close()
        self.forget_figures()
        self.session.results = list(saved.results)
        self.session.add_result(status.checkpoint.result)
        self.search = WatchedSearch(path, status)
        self.note_saved(path, _work(saved, saved.results))

    def poll(self) -> str:
        """Bring the last result up to date. Once the search is over, say why if it failed."""
        if self.own_bests:
            self.session.figures = self.own_bests.poll()
        if (search := self.search) is None:
            return ""
        is_over, was_saved = search.is_over(), not self.is_unsaved
        self.session.results[-1] = search.result()
        if not is_over:
            return ""
        self.search = None
        if self.session.results[-1].progress.best is None:
            self.session.results.pop()
        if isinstance(search, WatchedSearch):
            self.saved_work = self.work() if was_saved else None
            if search.path == self.path:
                self._stamp = _stamp(search.path)
        return search.failure()

    def discard_recovery(self) -> None:
        if self.recovered_from:
            self.recovered_from.unlink(missing_ok=True)
            self.recovered_from = None


def _opens_on_its_records(text: Source) -> bool:
    """The first rows of a collection's index are bare markers, which tell nothing."""
    kind, records = source_kind(text), len(text.records or ())
    return kind.is_collection and 1 < records <= _MOST_RECORDS_SHOWN_FIRST


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def _work(session: Session, results: list[Result]) -> object:
    places = session.places | {session.text: Place(frozenset(session.marks))}
    return (
        [(pane.name, session.order_of(pane), pane.variant) for pane in session.panes],
        [(text, places.get(text, Place()).marks) for text in session.texts],
        [result.progress.best for result in results],
    )


def panes_for(
    session: Session, specs: Sequence[str | None], variants: Sequence[Variant] = ()
) -> list[Pane]:
    """A pane for each ordering in each variant. Several variants are the record orders.

    None is the default ordering. For an index, that and the default variant are its own.
    """
    panes, variants = [], variants or [default_variant(session.text)]
    for spec in specs:
        order = order_for(spec, *session.texts)
        name = default_order_name(session.texts[0]) if spec is None else name_for(spec)
        for variant in variants:
            names = [name] if specs[1:] or not variants[1:] else []
            names += [str(record_order_of(variant))] if variants[1:] else []
            panes.append(Pane.of(" ".join(names), order, variant, session.text))
    return panes
