"""Opening a command's inputs. Nothing here imports numpy until it is called."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from typer import BadParameter

from bwt_tui.base.choices import Format, RecordOrder, Variant, VariantName, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import without_notes
from bwt_tui.cli.output import note
from bwt_tui.cli.progress import with_spinner, with_stages
from bwt_tui.matrix.kinds import Feature, Kind, kind_of

if TYPE_CHECKING:
    from bwt_tui.sources.opening import Work
    from bwt_tui.text.model import Source, Text
    from bwt_tui.text.pipes import Reader


@dataclass(frozen=True)
class Opening:
    """How a command wants inputs that may be indexes. One is built if a text is too large."""

    format: Format = "auto"
    variant: VariantName | None = None
    """None is an index's own, and otherwise `marker`."""
    records: RecordOrder = "input"
    both_strands: bool = False
    order: str | None = None
    """What to build an index under."""
    work: "Work" = "sort"
    """What must fit in memory beside a text."""
    may_index: bool = True
    """Whether the work can do without the text."""
    at_once: bool = False
    """Whether an index is checked only later, as in the explorer."""

    def one(self, sources: list[str] | None, literal: str | None) -> tuple["Source", Variant]:
        if self.variant != "multi" and sources and sources[1:]:
            raise BadParameter("only --variant multi takes several inputs")
        (source,), variant = self.all(sources, literal)
        return source, variant

    def all(
        self, sources: list[str] | None, literal: str | None, read: "Reader | None" = None
    ) -> tuple[Sequence["Source"], Variant]:
        """The texts, of which the multi variant makes one, and the variant."""
        from bwt_tui.formats.index_files import is_index_file
        from bwt_tui.sources.opening import held_or_indexed
        from bwt_tui.text.pipes import Reader

        sources = sources or []
        if literal is not None:
            return self._in_memory(sources, literal)
        if self.variant or not (sources and is_index_file(sources[0])):
            choose_variant(self.variant or "marker", self.records)  # before a long read
        read = read or Reader(sources)

        def hold() -> tuple[Sequence["Source"], Variant]:
            opened = self._in_memory(sources, literal, read)
            for source in sources:
                read.forget(source)
            return opened

        if not (self.may_index and self._kind.supports(Feature.INDEX)):
            return hold()
        return held_or_indexed(sources, hold, partial(self._as_indexes, sources, read))

    @property
    def _kind(self) -> Kind:
        return kind_of(self.variant or "marker")

    def _in_memory(
        self, sources: list[str], literal: str | None, read: "Reader | None" = None
    ) -> tuple[Sequence["Source"], Variant]:
        import bwt_tui
        from bwt_tui._api.inputs import sources_for, variant_for
        from bwt_tui.sources.opening import require_room
        from bwt_tui.text.formats import WRAPPED

        takes_lines = self._kind.is_collection or self.both_strands
        with without_notes(WRAPPED) if takes_lines else nullcontext():
            found = load_sources(sources, literal, self.format, read, at_once=self.at_once)
        variant = variant_for(found, self.variant, self.records)
        if self.both_strands:
            found = with_spinner("adding strands", lambda: [*map(bwt_tui.both_strands, found)])
        texts = with_spinner("rebuilding the text", partial(sources_for, variant, found))
        require_room(texts, variant, self.work)
        return texts, variant

    def _as_indexes(self, sources: list[str], read: "Reader") -> tuple[Sequence["Source"], Variant]:
        from bwt_tui._api.inputs import variant_for
        from bwt_tui.indexing.request import Request
        from bwt_tui.orderings.notation import read_spec
        from bwt_tui.sources.too_large import index_instead, temporary_index

        # The command reads the ordering again, which a pipe would not allow.
        spec = self.order
        is_readable = spec and (not spec.startswith("@") or Path(spec[1:]).is_file())
        request = Request(
            order=read_spec(spec) if spec and is_readable else None,
            variant=self.variant,
            records=self.records,
            both_strands=self.both_strands,
            format=self.format,
        )
        given = list(map(read.again, sources))
        groups = [given] if self.variant == "multi" else [[each] for each in given]
        # A search finds the same under either variant, and only `multi` is sure to fit.
        build = temporary_index if self.work == "scan" else index_instead
        indexes = [with_stages(partial(build, group, request)) for group in groups]
        return indexes, variant_for(indexes, self.variant, self.records)


def load_text(source: str | None, literal: str | None = None, format: Format = "auto") -> "Text":
    """`load_texts`, for commands that take one input."""
    return with_spinner("rebuilding the text", load_source(source, literal, format).whole)


def load_source(source: str | None, literal: str | None, format: Format) -> "Source":
    return load_sources([] if source is None else [source], literal, format)[0]


def load_texts(sources: list[str] | None, literal: str | None, format: Format) -> list["Text"]:
    """`load_sources`, where the text of an index is rebuilt, if it fits."""
    found = load_sources(sources or [], literal, format)
    return [with_spinner("rebuilding the text", each.whole) for each in found]


def load_to_match(sources: list[str], literal: str | None, format: Format) -> list["Text"]:
    """`load_texts`, for repeats and matches. They take documents, and undo chosen strands."""
    from bwt_tui._api.inputs import text_to_match

    found = load_sources(sources, literal, format)
    return [with_spinner("rebuilding the text", partial(text_to_match, each)) for each in found]


def load_sources(
    sources: list[str],
    literal: str | None,
    format: Format,
    read: "Reader | None" = None,
    *,
    at_once: bool = False,
) -> list["Source"]:
    """The texts or indexes that INPUT or `--text` gives, with a note on how each file was read."""
    from bwt_tui.text.pipes import Reader
    from bwt_tui.text.read import parse_text

    if sources and literal is not None:
        raise BwtError("give either INPUT or --text, not both")
    if literal is not None:
        return [parse_text(os.fsencode(literal), "text", "raw" if format == "auto" else format)]
    if not sources:
        raise BwtError("no input: give a path, - for standard input, or --text STRING")
    read = read or Reader(sources)
    return [_load(source, format, read, at_once) for source in sources]


def _load(source: str, format: Format, read: "Reader", at_once: bool) -> "Source":
    from bwt_tui.sources.opening import read_source

    if format == "auto" and source.lower().endswith(".bwts"):
        from bwt_tui.session.storage import load_session

        text = with_spinner(f"reading {source}", lambda: load_session(Path(source))).text
        with_spinner(f"reading {source}", text.verify)
        note(f"read {source} as a session, whose text is {text.name}")
        return text
    found = with_spinner(
        f"reading {source}", lambda: read_source(source, format, read, at_once=at_once)
    )
    if found.read_as:
        note(f"read {found.name} as {found.read_as}")
    return found
