"""`bwt-tui find`"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from bwt_tui.base.choices import MAX_MISMATCHES
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit_stream
from bwt_tui.cli.progress import with_spinner
from bwt_tui.text.escapes import format_pattern, parse_pattern

if TYPE_CHECKING:
    from bwt_tui.queries.find.finder import Finder
    from bwt_tui.queries.records import Grouping

_PATTERN_HELP = r"What to look for; \xNN, \n, \r, \t, \0 and \\ stand for bytes."
_FILE_HELP = "Look for each line of this file, or each FASTA or FASTQ record; adds a first column."
_STRANDS_HELP = "Search the reverse complement too; adds a last column, + or -."
_CIRCULAR_HELP = "Also match across the end of each record, as on a plasmid."
_BED_HELP = "Print BED6: record, start, end, pattern, mismatches, strand."
_IUPAC_HELP = "Let codes such as N and R in a pattern stand for their bases, and U for T."
_BY_HELP = "Print each record or file that has hits, and how many."
_WITH_FILE_HELP = "Add the file as a column before the record."
_AROUND_HELP = "Add three last columns: the N symbols before each hit, the hit, and the N after."
_CLASHES = {
    "--bed": ("--count", "--by", "--with-file", "--around"),
    "--around": ("--count", "--by", "--circular"),
    "--with-file": ("--count",),
}


def command(
    source: options.Input = None,
    typed: Annotated[
        str | None, Argument(metavar="PATTERN", help=_PATTERN_HELP, show_default=False)
    ] = None,
    literal: options.Text = None,
    file: Annotated[str | None, Option("--patterns", metavar="FILE", help=_FILE_HELP)] = None,
    both_strands: Annotated[bool, Option("--both-strands", help=_STRANDS_HELP)] = False,
    iupac: Annotated[bool, Option("--iupac", help=_IUPAC_HELP)] = False,
    mismatches: Annotated[
        int, Option(metavar="N", min=0, max=MAX_MISMATCHES, help="Allow up to N substitutions.")
    ] = 0,
    circular: Annotated[bool, Option("--circular", help=_CIRCULAR_HELP)] = False,
    bed: Annotated[bool, Option("--bed", help=_BED_HELP)] = False,
    count: Annotated[bool, Option("--count", help="Print only how many there are.")] = False,
    by: Annotated[Literal["record", "file"] | None, Option("--by", help=_BY_HELP)] = None,
    with_file: Annotated[bool, Option("--with-file", help=_WITH_FILE_HELP)] = False,
    around: Annotated[int | None, Option(metavar="N", min=0, help=_AROUND_HELP)] = None,
    format: options.Format = "auto",
) -> None:
    """List a pattern's positions, from 0; in a sequence file, records and offsets."""
    from bwt_tui.queries.find.criteria import Criteria
    from bwt_tui.queries.find.finder import choose_finder
    from bwt_tui.queries.find.pattern_file import read_patterns
    from bwt_tui.queries.find.patterns import Patterns
    from bwt_tui.text.pipes import Reader

    if literal is not None and typed is None:
        source, typed = None, source
    if typed is not None and file is not None:
        raise BwtError("give either PATTERN or --patterns, not both")
    if source == file == "-":
        raise BwtError("standard input cannot hold both the text and the patterns")
    given = {"--bed": bed, "--count": count and not by, "--by": by, "--circular": circular}
    given |= {"--with-file": with_file, "--around": around is not None}
    for flag, others in _CLASHES.items():
        if given[flag] and (other := next(filter(given.get, others), None)):
            raise BwtError(f"give either {flag} or {other}, not both")
    criteria = Criteria(both_strands, iupac, mismatches, circular)
    opening, sources = Opening(format, work="scan"), [] if source is None else [source]
    if file is not None:
        read = Reader(filter(None, (source, file)))
        (text,), _ = opening.all(sources, literal, read)
        sequences = criteria.wants_sequences(text)
        patterns = with_spinner(
            f"reading {file}", lambda: read_patterns(*read(file), sequences=sequences)
        )
    elif typed is not None:
        patterns = criteria.accept(Patterns.of([parse_pattern(typed)]))  # before a long read
        text, _ = opening.one(sources, literal)
    else:
        raise BwtError("no pattern: give INPUT PATTERN, --text STRING PATTERN, or --patterns FILE")
    as_given, named = bool(bed or by or with_file or around is not None), file is not None
    finder = with_spinner(
        "searching", lambda: choose_finder(text, patterns, criteria, as_given=as_given)
    )
    if by:
        lines = _tallies(finder, named, by, with_file)
    elif count or bed:
        lines = (_counts if count else _bed)(finder, named)
    else:
        lines = _places(finder, named, with_file, around)
    emit_stream("searching", lines)


def _counts(finder: "Finder", named: bool) -> Iterator[str]:
    import numpy as np

    from bwt_tui.cli.tables import string_cells, tab_lines

    counts = finder.counts()
    names = [string_cells(finder.patterns.records.names, np.arange(len(counts)))] if named else []
    yield tab_lines(*names, counts)


def _tallies(finder: "Finder", named: bool, by: "Grouping", with_file: bool) -> Iterator[str]:
    from bwt_tui.cli.tables import string_cells, tab_lines
    from bwt_tui.queries.find.reports import tallies
    from bwt_tui.queries.records import Catalogue

    catalogue = Catalogue(finder.text)
    if finder.has_strands and not finder.criteria.both_strands:
        give_note(f"{finder.text.name} holds both strands, so the hits on both are counted")
    for patterns, groups, counts in tallies(finder, by):
        if len(counts):
            columns = [string_cells(finder.patterns.records.names, patterns)] if named else []
            if with_file and by == "record":
                columns.append(
                    string_cells(finder.text.files.names, catalogue.file_numbers(groups))
                )
            yield tab_lines(*columns, string_cells(catalogue.group_names(by), groups), counts)


def _places(finder: "Finder", named: bool, with_file: bool, around: int | None) -> Iterator[str]:
    from bwt_tui.cli.tables import byte_cells, name_cells, strand_cells, string_cells, tab_lines
    from bwt_tui.queries.find.reports import surroundings

    text = finder.text
    for hits, *spelled in zip(finder.hits()) if around is None else surroundings(finder, around):
        columns = [string_cells(finder.patterns.records.names, hits.patterns)] if named else []
        if with_file:
            columns.append(string_cells(text.files.names, text.files.of(hits.records)))
        if text.records is not None:
            columns.append(name_cells(text, hits.records))
        columns.append(hits.offsets)
        if finder.has_strands:
            columns.append(strand_cells(hits.reverse))
        yield tab_lines(*columns, *map(byte_cells, spelled))


def _bed(finder: "Finder", named: bool) -> Iterator[str]:
    """A match that crosses the end of a circle ends past it, as seqkit writes it."""
    import numpy as np

    from bwt_tui.cli.tables import name_cells, strand_cells, string_cells, tab_lines

    patterns, names = finder.patterns, finder.patterns.records.names
    for hits in finder.hits():
        numbers, which = np.unique(hits.patterns, return_inverse=True)
        labels = [
            (named and names[own]) or format_pattern(patterns[own]) for own in numbers.tolist()
        ]
        yield tab_lines(
            name_cells(finder.text, hits.records),
            hits.offsets,
            hits.offsets + patterns.lengths[hits.patterns],
            string_cells(labels, which),
            hits.mismatches,
            strand_cells(hits.reverse),
        )
