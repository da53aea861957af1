"""What an index is built from: files, texts and other indexes, each read once, in blocks."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from bwt_tui.base.arrays import chunks, map_file
from bwt_tui.base.choices import Format, is_multi
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.threads import in_background
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.stored import IndexFile
from bwt_tui.formats import bwtx
from bwt_tui.formats.index_files import (
    MAGIC_BYTES,
    is_index,
    is_index_file,
    open_index,
    output_paths,
    parse_index,
)
from bwt_tui.formats.writing import name_lines
from bwt_tui.indexing.listing import files_under
from bwt_tui.indexing.resources import PARTS_SUFFIX, Resources
from bwt_tui.text.blocks import Block, BlockReader
from bwt_tui.text.lines import joined_line_pieces
from bwt_tui.text.model import Files, Records, Source
from bwt_tui.text.pieces import PIECE, Pieces, without_last_byte
from bwt_tui.text.pipes import Stream, pipes_among
from bwt_tui.text.read import file_size, full_name, read_pieces, short_name
from bwt_tui.text.strands import as_given

Given = str | os.PathLike[str] | Stream | Source
"""A string is a path, or `-`."""


@dataclass(frozen=True)
class Input:
    name: str
    files: Files
    has_records: bool
    """Whether its newlines part records, whatever the variant."""
    blocks: Callable[[bool], Iterator[Block]]
    """Is told whether a plain text is wanted as lines."""
    length: int = 0
    """Of its text, where that is known beforehand."""
    index: RunIndex | None = None
    are_documents: bool = False

    @property
    def has_both_strands(self) -> bool:
        return self.index is not None and self.index.contents.both_strands


class Inputs:
    """Each is opened when its turn comes, since a pipe may have nothing until then."""

    def __init__(
        self, given: Sequence[Given], format: Format, resources: Resources, *, as_documents: bool
    ) -> None:
        if not given:
            raise BwtError("there is no text to work on")
        self._given, self._format, self._resources = given, format, resources
        self._as_documents = as_documents
        # One program may fill several named pipes in turn, and wait on one as we wait on another.
        pipes = pipes_among(paths_among(given))
        named_pipes = [path for path in pipes if not path.startswith(("-", "/dev/", "/proc/"))]
        self._drained = {path: self._drain(path) for path in named_pipes[1:]}
        sizes = list(map(_size_of, given))
        self._size, self._taken = sum(sizes) * all(sizes), 0
        self.current_name = ""
        self.first = self._open(given[0])
        self.name = name_of(given)

    def __len__(self) -> int:
        return len(self._given)

    def __iter__(self) -> Iterator[Input]:
        return chain([self.first], map(self._open, self._given[1:]))

    @property
    def share_read(self) -> float | None:
        return min(self._taken / self._size, 1) if self._size else None

    def _open(self, given: Given) -> Input:
        self.current_name = name = name_of([given])
        if self._as_documents:
            return self._as_document(given)
        if isinstance(given, RunIndex):
            return self._of_index(given)
        if isinstance(given, Source):
            given = as_given(given.whole())
            blocks = partial(_blocks_of, self._contents(given), given.records, name)
            return Input(name, given.files, given.records is not None, blocks, len(given))
        if self._format == "auto" and not isinstance(given, Stream) and is_index_file(given):
            return self._of_index(open_index(Path(given)))
        reader = BlockReader(self._contents(given), name, self._format)
        if self._format == "auto" and is_index(
            reader.head[:MAGIC_BYTES], name
        ):  # compressed, or in a pipe
            return self._of_index(self._copied_index(reader))
        length = 0 if reader.read_as else _size_of(given)
        blocks = partial(_read_blocks, reader)
        return Input(name, _file_of(given), reader.has_records, blocks, length)

    def _as_document(self, given: Given) -> Input:
        """Its exact bytes, unless it is an index of documents, which brings its own."""
        if isinstance(given, RunIndex):
            return self._of_index(given)
        if self._format == "auto" and (index := _index_of_documents(given)):
            give_note(f"read {index.name} as {index.read_as}; --format raw takes it as one")
            return self._of_index(index)
        blocks = partial(_blocks_of, self._contents(given), None, self.current_name)
        return Input(self.current_name, _file_of(given), True, blocks, are_documents=True)

    def _contents(self, given: Given) -> Iterator[bytes]:
        if isinstance(given, Source):
            return self._counted(
                given.extract(part.start, part.stop) for part in chunks(len(given), PIECE)
            )
        if isinstance(given, Stream):
            return self._counted(given.pieces)
        return self._counted(self._drained.get(os.fspath(given)) or read_pieces(given))

    def _of_index(self, index: RunIndex) -> Input:
        if index.file.contents[: len(bwtx.MAGIC)].tobytes() != bwtx.MAGIC:  # which has checksums
            index.verify()
        has_records = index.records is not None

        def blocks(as_lines: bool) -> Iterator[Block]:
            pieces = self._counted(index.pieces())
            pieces = without_last_byte(pieces) if is_multi(index.variant) else pieces
            as_lines = as_lines and not has_records
            listed = None if index.are_documents else index.contents.records
            return _blocks_of(pieces, listed, index.name, as_lines)

        facts = len(index), index, index.are_documents
        return Input(index.name, index.files, has_records, blocks, *facts)

    def _copied_index(self, reader: BlockReader) -> RunIndex:
        with self._resources.nameless_file() as file:
            file.writelines(block.text for block in reader.blocks())
            file.flush()
            return parse_index(IndexFile(map_file(file), reader.name))

    def _drain(self, path: str) -> Iterator[bytes]:
        """Starts at once to copy a pipe to disk."""
        file = self._resources.nameless_file()
        copying = in_background(lambda: file.writelines(read_pieces(path)))

        def pieces() -> Iterator[bytes]:
            with file:
                copying.result()
                file.seek(0)
                yield from iter(partial(file.read, PIECE), b"")

        return pieces()

    def _counted(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        for piece in pieces:
            self._taken += len(piece)
            yield piece


def without_folders(given: Sequence[Given], output: Path, *, as_documents: bool) -> list[Given]:
    """A folder stands for the files under it, but for what this build writes there."""
    own = [*output_paths(output), output.with_name(output.name + PARTS_SUFFIX)]
    found: list[Given] = []
    for each in given:
        if isinstance(each, str | os.PathLike) and each not in ("", "-") and Path(each).is_dir():
            found += files_under(os.fspath(each), own, with_empty=as_documents)
        else:
            found.append(each)
    return found


def paths_among(given: Sequence[Given]) -> list[str]:
    return [os.fspath(each) for each in given if isinstance(each, str | os.PathLike)]


def name_of(given: Sequence[Given]) -> str:
    first = short_name(given[0]) if isinstance(given[0], str | os.PathLike) else given[0].name
    return first + (f" and {len(given) - 1:,} more" if given[1:] else "")


def _file_of(given: Given) -> Files:
    return Files.one(full_name(given) if isinstance(given, str | os.PathLike) else given.name)


def _index_of_documents(given: Given) -> RunIndex | None:
    with suppress(BwtError):
        if isinstance(given, str | os.PathLike) and is_index_file(given, bwtx.MAGIC):
            index = open_index(Path(given))
            return index if index.are_documents else None
    return None


def _size_of(given: Given) -> int:
    """0 if only reading can tell."""
    if isinstance(given, str | os.PathLike):
        return file_size(given)
    return 0 if isinstance(given, Stream) else len(given)


def _read_blocks(reader: BlockReader, as_lines: bool) -> Iterator[Block]:
    yield from reader.blocks(as_lines=as_lines)
    if reader.read_as:
        give_note(f"read {reader.name} as {reader.read_as}")


def _blocks_of(
    pieces: Iterable[bytes], records: Records | None, name: str, as_lines: bool
) -> Iterator[Block]:
    if records is not None:
        yield Block(b"", circular=records.circular)
        yield from (Block(b"", names) for names in name_lines(records.names))
    elif as_lines:
        pieces = joined_line_pieces(Pieces(pieces), name)
    yield from map(Block, Pieces(pieces))
