"""`bwt-tui explain`"""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, zip_longest
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

import bwt_tui
from bwt_tui.base.choices import choose_variant, name_of
from bwt_tui.base.quantities import counted
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit, emit_json
from bwt_tui.cli.progress import with_spinner
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.text.escapes import format_pattern, printable

if TYPE_CHECKING:
    from bwt_tui.optimize.explain.explanation import Explanation

# The report fits on a screen of 80 by 24.
_WIDTH, _TABLE_ROWS, _GROUP_LINES, _LONGEST_NAME = 79, 7, 3, 20
_ORDERS_HELP = "Twice for A and B. Once, it is B, and A is ascii or an index's own."


def command(
    sources: options.Inputs = None,
    literal: options.Text = None,
    specs: Annotated[
        list[str] | None,
        Option("--order", metavar="O", help=f"{options.ORDER_HELP} {_ORDERS_HELP}"),
    ] = None,
    format: options.Format = "auto",
    variant: options.OwnVariant = None,
    records: options.Records = "input",
    both_strands: options.BothStrands = False,
    as_json: options.Json = False,
) -> None:
    """Say why one ordering has other runs than another: where, by which symbols, by what kin."""
    from bwt_tui.sources.matrices import default_order_name

    if not specs or len(specs) > 2:
        raise BadParameter("give --order once, or twice to compare with another than the input's")
    if variant:  # refuse before a long read
        kind_of(choose_variant(variant, records)).require(Feature.EXPLANATION)
    against = specs[0] if specs[1:] else None
    opening = Opening(format, variant, records, both_strands, against, work="search")
    text, chosen = opening.one(sources, literal)
    explain = partial(bwt_tui.explain, against=against, variant=name_of(chosen), records=records)
    explanation = with_spinner("explaining", partial(explain, text, specs[-1]))
    if as_json:
        emit_json(explanation.to_dict())
        return
    own = default_order_name(text).replace("index", "the index's own")
    names = [_cut(printable(name), _LONGEST_NAME) for name in (own, *specs)]
    for line in _report(explanation, *names[-2:]):
        emit(line.rstrip())


def _report(found: "Explanation", first: str, second: str) -> Iterator[str]:
    yield from textwrap.wrap(_summary(found, first, second), _WIDTH, break_on_hyphens=False)
    depths = [*map(str, range(len(found.by_depth) - 1)), f"{len(found.by_depth) - 1}+"]
    yield ""
    yield from _table([("depth", *depths), ("change", *map(_signed, found.by_depth))], 1)
    prefixes = [
        (quoted, _signed(each.share))
        for each in found.prefixes
        if (quoted := _quoted(each.prefix, 12)) == _quoted(each.prefix)
    ]
    worths = [(_quoted(bytes([symbol])), f"{worth:,.1f}") for symbol, worth in found.symbols]
    kin = [
        (_quoted(each.pair), _quoted(each.preceded_by[:3], 8), "{} -> {}".format(*each.apart))
        for each in found.kin
    ]
    tables = [
        _table([("prefix", "change"), *prefixes[:_TABLE_ROWS]], 1),
        _table([("symbol", "worth"), *worths[:_TABLE_ROWS]], 1),
        _table([("kin", "after", "apart"), *kin[:_TABLE_ROWS]], 2),
    ]
    tables = [table for table in tables if table[1:]]
    yield ""
    for cells in zip_longest(*tables, fillvalue=""):
        yield " | ".join(cell.ljust(len(own[0])) for cell, own in zip(cells, tables, strict=True))
    groups = " ".join(_quoted(group).replace(" ", "\0") for group in found.groups[1])
    yield ""
    yield f"{second}, in groups of kin:"
    for line in textwrap.wrap(groups, _WIDTH, max_lines=_GROUP_LINES, break_on_hyphens=False):
        yield line.replace("\0", " ")


def _summary(found: "Explanation", first: str, second: str) -> str:
    before, after = found.runs
    change = counted(abs(after - before), f"{'fewer' if after < before else 'more'} run")
    sentences = [f"{second} has {change} than {first}: {after:,} against {before:,}."]
    if after == before:
        sentences = [f"{second} and {first} both have {counted(after, 'run')}."]
    sentences.append(found.describe_kinship())
    best = [symbol for symbol, worth in found.symbols if worth > 0]
    worst = [symbol for symbol, worth in found.symbols[::-1] if worth < 0 and after > before]
    if leading := (worst or best)[:3]:
        *others, last = (_quoted(bytes([symbol])) for symbol in leading)
        listed = f"{', '.join(others)} and {last}" if others else last
        sentences.append(f"It {'loses' if worst else 'gains'} most by where it puts {listed}.")
    return " ".join(sentences)


def _table(rows: Sequence[Sequence[str]], labels: int) -> list[str]:
    """The first columns, which are `labels`, stand to the left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.ljust] * labels + [str.rjust] * (len(widths) - labels)
    return [
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)
        )
        for row in rows
    ]


def _signed(change: int) -> str:
    return f"{change:+,}" if change else "0"


def _quoted(symbols: bytes, most: int = 1024) -> str:
    """As many symbols as fit in `most` characters."""
    spelled = [format_pattern(bytes([symbol])).replace('"', '\\"') for symbol in symbols[:most]]
    kept = sum(length <= most for length in accumulate(map(len, spelled)))
    return f'"{"".join(spelled[:kept])}"'


def _cut(string: str, most: int) -> str:
    return string if len(string) <= most else f"{string[: most - 3]}..."
