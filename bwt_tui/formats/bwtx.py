"""Our own index file. docs/reference/file-formats.md gives its layout."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import zstandard

from bwt_tui.base.arrays import Bools, Bytes, Int64s, chunks, map_file
from bwt_tui.base.choices import MAX_CONTEXT, Variant, is_multi
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import format_size, return_freed_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import PAGE_BYTES, Blocks
from bwt_tui.columns.column import NO_JUMPS, Jumps
from bwt_tui.columns.runs import MOST_ROWS, Contents, Runs
from bwt_tui.columns.samples import (
    SHORT_RECORD,
    Numbers,
    RowSamples,
    Samples,
    SortedKeys,
    Stops,
    TextSamples,
    bucket_count,
    number_width,
    record_bits_for,
)
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats.writing import Job, name_lines, packed_on_disk, scratch_file, write_array
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.compression import expand
from bwt_tui.text.model import SEPARATOR, Files, Records
from bwt_tui.text.names import ChosenNames, NameLines

MAGIC = b"\x89BWTX\r\n\x1a"
VERSION = 2

# A variant's code is its place here.
_VARIANTS: tuple[Variant, ...] = ("marker", "multi", "multi-colex", "multi-optimal")
# Codes of `strands` and of `parting`. The second of each came with version 2.
_BOTH_STRANDS, _CHOSEN_STRANDS = 1, 2
_SEPARATED, _DOCUMENTS = 1, 2
_HEADER = struct.Struct("<8sHBBBBHQ7Q7I")
_CHECKSUM = struct.Struct("<I")
# The origins stand before the contexts in a frame that zstd skips, as older releases therefore do.
_SKIPPED_FRAME, _SKIPPED_MAGIC = struct.Struct("<II"), 0x184D2A50
# Sections start on a cache line, and so do the blocks of DNA.
_ALIGNMENT = 64
# In version 2, which scatters its samples in 32-bit arithmetic.
_WIDEST_GAP_BITS = 30
_SAMPLING_BYTES_A_RECORD = 50

Part = TypeVar("Part")


class _Sections(NamedTuple, Generic[Part]):
    alphabet: Part
    blocks: Part
    page_checksums: Part
    contexts: Part
    samples: Part
    lengths: Part
    names: Part


class _Facts(NamedTuple):
    variant_code: int
    strands: int
    parting: int
    context_depth: int
    gap_bits: int
    first_frame: int

    @property
    def both_strands(self) -> bool:
        return self.strands == _BOTH_STRANDS

    @property
    def has_separator(self) -> bool:
        return self.parting == _SEPARATED

    def records_in(self, column: RunColumn) -> int:
        return column.markers + self.has_separator * int(column.counts[SEPARATOR])


class _Origins(NamedTuple):
    files: Files | None
    turned: Bools


class _Section(NamedTuple):
    unchecked: Bytes
    checksum: int

    def read(self) -> Bytes:
        if zlib.crc32(self.unchecked.data) != self.checksum:
            raise DamagedError("a checksum does not match")
        return self.unchecked


def read(file: IndexFile) -> Stored:
    """Only the header and the ordering are read. The rest is checked as it is first used."""
    version, facts, sections = _read_header(file)
    alphabet = sections.alphabet.read()
    codes = len(alphabet) // 9 + 1
    order = alphabet[8 * codes :].tobytes()
    separator = bytes([SEPARATOR]) * facts.has_separator
    blocks, checksums = sections.blocks.unchecked, sections.page_checksums.unchecked
    if (
        len(alphabet) != 9 * codes - 1
        or len(set(order)) < len(order)
        or not order.startswith(separator)
        or len(blocks) % 8
        or len(checksums) != 4 * -(-len(blocks) // PAGE_BYTES)
    ):
        raise DamagedError("its header is impossible")
    mapped = Blocks.over(
        blocks, facts.first_frame, alphabet[: 8 * codes].view(np.uint64).tolist(), checksums
    )
    if not mapped.is_whole:
        raise DamagedError("its header is impossible")
    listed, jumps = Ordering(order[len(separator) :]), NO_JUMPS
    if facts.context_depth:
        contexts, jumps = _read_contexts(
            sections.contexts, facts.context_depth, int(mapped.tops[-1])
        )
        listed = Ordering(listed.symbols, contexts)
    column = RunColumn(mapped, order, file.name, jumps)
    column.check_counts()
    are_documents = facts.parting == _DOCUMENTS
    has_names = len(sections.names.unchecked) > 0
    # A sequence file's records lose their names only in another order, or in a conversion.
    are_lines = _VARIANTS[facts.variant_code] == "multi" and not facts.both_strands
    are_sequences = True if has_names else False if are_lines else None
    origins = cache(partial(_read_origins, sections.contexts, column, facts))
    return Stored(
        column,
        listed,
        _VARIANTS[facts.variant_code],
        separator,
        facts.both_strands,
        lambda: (
            _read_documents(sections, column, origins().files)
            if are_documents
            else _read_records(sections, column, facts)
        ),
        lambda: None if has_names else _read_lengths(sections.lengths, len(column), column.markers),
        partial(_read_samples, version, sections.samples, column, facts.gap_bits),
        are_sequences,
        lambda: origins().files,
        (lambda: origins().turned) if facts.strands == _CHOSEN_STRANDS else None,
        are_documents,
    )


def write(job: Job, runs: Iterable[Runs]) -> int:
    contents = job.contents
    with packed_on_disk(job, runs, contents.column_order) as column, scratch_file(job) as names:
        samples = _sample(job, column)
        lengths = None if samples is None else samples.lengths(len(column))
        blocks, records = column.blocks.words.view(np.uint8), contents.records
        pages = (zlib.crc32(blocks.data[page]) for page in chunks(len(blocks), PAGE_BYTES))
        circular = np.array(() if records is None else records.circular, np.int64)
        lengths = lengths if records is None else records.lengths
        if records is not None and not contents.are_documents:
            names.writelines(_compressed(name_lines(records.names)))
        sections = _Sections(
            _array(
                np.diff(column.blocks.tops).tobytes()
                + column.symbol_of[1:].astype(np.uint8).tobytes()
            ),
            blocks,
            np.fromiter(pages, np.uint32).view(np.uint8),
            _array(
                _origins_frame(contents)
                + _contexts_section(contents.order.contexts, column.on_blocks.jumps)
            ),
            _array(b"") if samples is None else _samples_section(samples),
            _array(b"" if lengths is None else _squeezed(lengths, circular)),
            map_file(names),
        )
        facts = _Facts(
            _VARIANTS.index(contents.variant),
            contents.both_strands if contents.turned is None else _CHOSEN_STRANDS,
            _DOCUMENTS if contents.are_documents else len(contents.separator),
            contents.order.depth,
            0 if samples is None else samples.stops.gap_bits,
            column.blocks.first_frame,
        )
        checksums = (zlib.crc32(section.data) for section in sections)
        version = max(1 if samples is None else 2, facts.strands, facts.parting)
        header = _HEADER.pack(MAGIC, version, *facts, *map(len, sections), *checksums)
        parts = _array(header + _CHECKSUM.pack(zlib.crc32(header))), *sections
        with atomic_write(job.path) as file:
            for part in parts:
                write_array(file, part)
                file.write(bytes(-len(part) % _ALIGNMENT))
        return sum(len(part) + -len(part) % _ALIGNMENT for part in parts)


def _sample(job: Job, column: RunColumn) -> TextSamples | None:
    """None where a walk to a record's ends is short anyway, or the records are too many."""
    records, longest = job.contents.records, len(column) // column.markers
    if records is not None and is_multi(job.contents.variant):
        longest = int(records.lengths.max())
    if longest <= SHORT_RECORD:
        return None
    needed = _SAMPLING_BYTES_A_RECORD * column.markers
    if job.memory is not None and needed > job.memory:
        more = format_size(needed - job.memory)
        give_note(f"{job.path.name} gets no position samples, which need {more} more memory")
        return None
    from bwt_tui.columns.sampling import find_samples

    return_freed_memory()
    return find_samples(column, job.report, job.memory)


def _read_header(file: IndexFile) -> tuple[int, _Facts, _Sections[_Section]]:
    contents, end = file.contents, _HEADER.size + _CHECKSUM.size
    if (version := int.from_bytes(contents[8:10].tobytes(), "little")) > VERSION:
        raise BwtError(f"{file.name} has format version {version}: it needs a newer bwt-tui")
    if len(contents) < end:
        raise DamagedError("it is cut short")
    header = _Section(contents[: _HEADER.size], *_CHECKSUM.unpack_from(contents.data, _HEADER.size))
    fields = _HEADER.unpack(header.read().data)[2:]
    facts, sizes, checksums = _Facts(*fields[:6]), fields[6:13], fields[13:]
    if (
        not version
        or facts.variant_code >= len(_VARIANTS)
        or max(facts.strands, facts.parting) > min(version, 2)
        or (facts.strands == _CHOSEN_STRANDS and not facts.variant_code)
        or (facts.parting == _DOCUMENTS and (facts.variant_code != 1 or facts.strands))
        or (facts.variant_code and (facts.has_separator or facts.context_depth))
        or facts.context_depth > MAX_CONTEXT
        or facts.gap_bits >= MOST_ROWS.bit_length()
    ):
        raise DamagedError("its header is impossible")
    sections = []
    for size, checksum in zip(sizes, checksums, strict=True):
        start = end + -end % _ALIGNMENT
        end = start + size
        sections.append(_Section(contents[start:end], checksum))
    file.require_end_at(end + -end % _ALIGNMENT)
    return version, facts, _Sections(*sections)


def _read_lengths(section: _Section, rows: int, count: int) -> Int64s | None:
    """Those of `count` records, which with a marker or a separator each have this many rows."""
    if not len(section.unchecked):
        return None
    lengths, _ = _unsqueezed(section, 2)
    if len(lengths) != count or (lengths < 0).any() or lengths.sum(dtype=float) + count != rows:
        raise DamagedError("its records do not add up to its length")
    return lengths


def _read_records(
    sections: _Sections[_Section], column: RunColumn, facts: _Facts
) -> Records | None:
    if not len(sections.names.unchecked):
        return None
    strands, names = 1 + facts.both_strands, _expanded(sections.names)
    count = facts.records_in(column) // strands
    lengths = _read_lengths(sections.lengths, len(column) // strands, count)
    if lengths is None or names.count(b"\n") != count:
        raise DamagedError("its names are not those of its records")
    _, circular = _unsqueezed(sections.lengths, 2)
    return Records(
        NameLines(names, count), lengths, [n for n in circular.tolist() if 0 <= n < count]
    )


def _read_documents(
    sections: _Sections[_Section], column: RunColumn, files: Files | None
) -> Records:
    """They are named by their files."""
    lengths = _read_lengths(sections.lengths, len(column), column.markers)
    if lengths is None or files is None or len(sections.names.unchecked):
        raise DamagedError("its names are not those of its records")
    return Records(ChosenNames(files.names, files.of(np.arange(column.markers))), lengths)


def _origins_frame(contents: Contents) -> bytes:
    """Which file each record came from, and which were turned."""
    if (files := contents.files) is None:
        return b""
    names = _array("\0".join(files.names).encode("utf-8", "surrogateescape"))
    turned = _array(b"") if contents.turned is None else np.packbits(contents.turned)
    origins = _squeezed(names, np.diff(files.firsts), files.numbers, turned)
    return _SKIPPED_FRAME.pack(_SKIPPED_MAGIC, len(origins)) + origins


def _read_origins(section: _Section, column: RunColumn, facts: _Facts) -> _Origins:
    contents, count = section.read(), facts.records_in(column)
    turned_bytes = -(-count // 8) * (facts.strands == _CHOSEN_STRANDS)
    head = contents[: _SKIPPED_FRAME.size].tobytes().ljust(_SKIPPED_FRAME.size)
    magic, size = _SKIPPED_FRAME.unpack(head)
    if magic != _SKIPPED_MAGIC and not turned_bytes:
        return _Origins(None, np.zeros(0, np.bool_))
    frame = contents[_SKIPPED_FRAME.size :][:size]
    spelled, gaps, numbers, turned = _unsqueezed(_Section(frame, zlib.crc32(frame.data)), 4)
    names = spelled.astype(np.uint8).tobytes().decode("utf-8", "surrogateescape").split("\0")
    if not (
        len(numbers) == len(gaps) + 1
        and (gaps > 0).all()
        and gaps.sum(dtype=float) < count
        and 0 <= numbers.min() <= numbers.max() < len(names)
        and len(turned) == turned_bytes
    ):
        raise DamagedError("its files are not those of its records")
    bits = np.unpackbits(turned.astype(np.uint8))[:count].view(np.bool_)
    return _Origins(Files(names, np.append(0, gaps.cumsum()), numbers), bits)


def _samples_section(samples: TextSamples) -> Bytes:
    listed, segments = samples.stops.listed, samples.segments
    counts = np.array([len(listed.lows), len(segments.lows)], np.int64)
    keys = listed.firsts, segments.firsts, listed.lows, segments.lows
    parts = counts, *keys, samples.positions.contents, samples.shifts.contents
    return np.concatenate([part.view(np.uint8) for part in parts])


def _read_samples(
    version: int, section: _Section, column: RunColumn, gap_bits: int
) -> Samples | None:
    if not len(section.unchecked):
        return None
    contents, rows, markers = section.read(), len(column), column.markers
    samples: Samples | None = None
    if version > 1 and len(contents) >= 16 and gap_bits <= _WIDEST_GAP_BITS:
        samples = _text_samples(contents, rows, Stops.every(gap_bits, rows, markers))
    elif version == 1 and len(contents) % 8 == 0:
        numbers, record_bits = contents.view(np.int64), record_bits_for(markers)
        samples = RowSamples.over(numbers, rows, markers, gap_bits, record_bits)
    if samples is None:
        raise DamagedError("its samples do not belong to its runs")
    return samples


def _text_samples(contents: Bytes, rows: int, stops: Stops) -> TextSamples | None:
    """None unless the parts have the sizes that they must."""
    listed, segments = counts = contents[:16].view(np.uint64).tolist()
    width, stop_count = number_width(rows), stops.markers + stops.regular + listed
    sizes = [16, *(8 * (bucket_count(rows) + 1) * bool(count) for count in counts)]
    sizes += [2 * listed, 2 * segments, width * stop_count + 8, width * segments + 8]
    if sum(sizes) != len(contents):
        return None
    _, *arrays, positions, shifts = np.split(contents, np.cumsum(sizes[:-1]))
    keys = [SortedKeys(arrays[n].view(np.int64), arrays[n + 2].view(np.uint16)) for n in (0, 1)]
    if any((np.diff(firsts, prepend=0, append=len(lows)) < 0).any() for firsts, lows in keys):
        return None
    stops = stops._replace(listed=keys[0])
    return TextSamples(stops, Numbers(positions, width), keys[1], Numbers(shifts, width))


def _contexts_section(contexts: Contexts, jumps: Jumps) -> bytes:
    if not contexts:
        return b""
    label_gaps: Int64s = np.ediff1d(np.append(0, contexts.labels.view(np.int64)))
    table = label_gaps, contexts.lengths, np.diff(contexts.starts), contexts.symbols
    # Signs go to the lowest bit, so that small shifts have no high bytes.
    return _squeezed(*table, np.diff(jumps.starts), jumps.shifts << 1 ^ jumps.shifts >> 63)


def _read_contexts(section: _Section, depth: int, rows: int) -> tuple[Contexts, Jumps]:
    label_gaps, lengths, sizes, symbols, gaps, shifts = _unsqueezed(section, 6)
    jumps = Jumps(np.append(0, gaps.cumsum()), shifts >> 1 ^ -(shifts & 1))
    if not (
        len(label_gaps) == len(lengths) == len(sizes) > 0
        and (np.diff(lengths, prepend=1, append=depth) >= 0).all()
        and ((sizes > 0) & (sizes <= 256)).all()
        and sizes.sum() == len(symbols)
        and jumps.permute(rows)
    ):
        raise DamagedError("its contexts do not belong to its runs")
    labels, starts = label_gaps.cumsum().view(np.uint64), np.append(0, sizes.cumsum())
    return Contexts(
        depth, labels, lengths.astype(np.uint8), starts, symbols.astype(np.uint8)
    ), jumps


def _squeezed(*arrays: Int64s | Bytes) -> bytes:
    """The arrays' lengths and their items as 64-bit numbers, with like bytes together."""
    planes = (
        (array[part].astype(np.int64) >> shift).astype(np.uint8).tobytes()
        for shift in range(0, 64, 8)
        for array in (np.array(list(map(len, arrays))), *arrays)
        for part in chunks(len(array))
    )
    return b"".join(_compressed(planes))


def _unsqueezed(section: _Section, count: int) -> list[Int64s]:
    planes = _array(_expanded(section))
    if len(planes) % 8 == 0 and len(planes) >= 8 * count:
        numbers = planes.reshape(8, -1).T.copy().view(np.int64).ravel()
        sizes, items = numbers[:count], numbers[count:]
        if sizes.min() >= 0 and sum(sizes.tolist()) == len(items):
            return np.split(items, sizes.cumsum()[:-1])
    raise DamagedError("a section is impossible")


def _compressed(pieces: Iterable[bytes]) -> Iterator[bytes]:
    stream = zstandard.ZstdCompressor(level=6).compressobj()
    yield from map(stream.compress, pieces)
    yield stream.flush()


def _expanded(section: _Section) -> bytes:
    return expand(section.read().tobytes(), "a section of the index")[0]


def _array(contents: bytes) -> Bytes:
    return np.frombuffer(contents, np.uint8)
