"""`bwt-tui mems`"""

from bwt_tui.cli import match_options as flags
from bwt_tui.cli.options import FormatOption
from bwt_tui.cli.streaming import emit_stream

GROUP = "Index"


def command(
    reference_source: flags.ReferenceInput,
    query_sources: flags.QueryInputs,
    min_length: flags.MinLength = 20,
    both: flags.BothStrands = False,
    reverse_only: flags.ReverseOnly = False,
    forward_positions: flags.ForwardPositions = False,
    acgt_only: flags.AcgtOnly = False,
    always_name: flags.AlwaysName = False,
    show_lengths: flags.ShowLengths = False,
    show_strings: flags.ShowStrings = False,
    format: FormatOption = "auto",
) -> None:
    """List maximal exact matches, as 'mummer -maxmatch' does."""
    from bwt_tui.cli.match_table import MatchTable
    from bwt_tui.index.matches import MatchSettings

    strands = flags.choose_strands(both, reverse_only, forward_positions)
    settings = MatchSettings("neither", min_length, strands, acgt_only)
    reference, queries = flags.load_pair(reference_source, query_sources, format)
    table = MatchTable(
        reference, settings, forward_positions, always_name, show_lengths, show_strings
    )
    emit_stream("matching", table.lines(queries))
