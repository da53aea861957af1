"""The views of a comparison: prefixes, symbols, kin, and depths with run lengths."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bwt_tui.optimize.explain.explanation import NO_WORTHS, Explanation
from bwt_tui.optimize.explain.prefixes import Node, Prefix
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    crop,
    ending,
    fit,
    join,
    quiet,
    safe,
    signed,
    split,
    strong,
    wrap,
)

JOIN_MARKS = {True: Span("= ", styles.GOOD), False: Span("× ", styles.BAD), None: Span("  ")}
"""For the first row of a branch: whether its run goes on from the row above."""

_CHANGES: dict[tuple[bool | None, ...], str] = {(False, True): "joined", (True, False): "broken"}
_GROUP_STYLES = (styles.QUIET, styles.SHARED_PREFIX)
_PREFIX_CELLS, _PARTING_CELLS, _NAME_CELLS = 12, 14, 12


class View(NamedTuple):
    """Some lines, and under them a list."""

    heading: list[Line]
    length: int = 0
    describe: Callable[[int], Line] = lambda _: []


def prefixes(node: Node, glyphs: tuple[str, ...], width: int) -> View:
    whole, branches = node.prefix, node.branches
    rows_cells = max(len(f"{len(whole.rows[0]):,}"), 4) + 1
    runs_cells = max(len(f"{max(whole.runs):,}") + 3, 7)
    half = max(1, (width - _PREFIX_CELLS - rows_cells - 2 * runs_cells - _PARTING_CELLS - 5) // 2)
    greatest = max(1, *(abs(branch.share) for branch in branches))

    def describe(index: int) -> Line:
        branch = branches[index]
        rows = max(map(len, branch.rows))
        bar = charts.bar(abs(branch.share) / greatest, half)
        fewer, more = (bar, "") if branch.share < 0 else ("", bar)
        return [
            strong(ending(spell(branch.symbols, glyphs), _PREFIX_CELLS).ljust(_PREFIX_CELLS)),
            Span(f"{rows:{rows_cells},}{branch.runs[0]:{runs_cells},}"),
            _change(branch.share, runs_cells),
            Span(fewer.rjust(half + 1), styles.GOOD),
            quiet("│"),
            Span(more.ljust(half + 1), styles.BAD),
            *_parting(branch),
        ]

    figures = f"{'rows':>{rows_cells}}{'runs':>{runs_cells}}{'change':>{runs_cells}}"
    bars = f"{'fewer ':>{half + 1}}│{' more':{half + 1}}"
    heading = f" {'prefix':{_PREFIX_CELLS}}{figures}{bars}to row above"
    return View([[quiet(heading)]], len(branches), describe)


def open_prefix_note(node: Node, glyphs: tuple[str, ...]) -> Line:
    name = ending(spell(node.prefix.symbols, glyphs), _PREFIX_CELLS)
    change, own = _change(node.prefix.share, 0), _change(node.own_share, 0)
    return [strong(name), Span(" "), change, quiet(", with "), own, quiet(" between branches")]


def symbols_note(found: Explanation) -> Line:
    leading = [[strong(spell([symbol]))] for symbol, worth in found.symbols[:3] if worth > 0]
    return [quiet("symbols worth most: "), *join(leading, Span(" "))] if leading else []


def symbols(found: Explanation, width: int) -> View:
    if not found.symbols:
        return View(wrap(f"{NO_WORTHS.capitalize()}.", width, styles.QUIET))
    greatest = max(abs(worth) for _, worth in found.symbols) or 1

    def describe(index: int) -> Line:
        symbol, worth = found.symbols[index]
        style = styles.gain_or_loss(-worth)
        figure = Span(f"{worth:12,.1f} ".replace("-", "−"), style)
        bar = Span(charts.bar(abs(worth) / greatest, max(1, width - 21)), style)
        return [strong(spell([symbol])), quiet(f" 0x{symbol:02x}"), figure, bar]

    heading = f" symbol{'worth':>12} the runs that its place saves, against an average one"
    return View([[quiet(heading)]], len(found.symbols), describe)


def kin(found: Explanation, names: Sequence[str], width: int, group_lines: int) -> View:
    def describe(index: int) -> Line:
        pair, strength, preceded_by, (before, after) = found.kin[index]
        apart = Span(f"{after:<4}", styles.gain_or_loss(after - before))
        return [
            strong(" ".join(spell(pair))),
            Span(f"{strength:13,.1f}   {' '.join(spell(preceded_by)):13}{before:8} → "),
            apart,
        ]

    lines = wrap(found.describe_kinship(), width)
    cells = min(max(map(len, names)), _NAME_CELLS) + 1
    for name, groups in zip(names, found.groups, strict=True):
        drawn = ([Span(spell(group), _GROUP_STYLES[len(group) > 1])] for group in groups)
        rest = crop(join(drawn, Span(" ")), group_lines * (width - cells))
        label = fit([safe(name, styles.QUIET)], cells - 1)
        while rest:
            line, rest = split(rest, width - cells)
            lines.append([*label, Span(" "), *line])
            label = fit([], cells - 1)
    heading = f" kin{'strength':>13}   {'both come after':16}{'places apart':>13}"
    return View([*lines, [quiet(heading)]], len(found.kin), describe)


def depths(found: Explanation, width: int) -> list[Line]:
    *exact, deepest = map(str, range(len(found.by_depth)))
    labels, changes = [quiet("prefix length")], [quiet("change".ljust(13))]
    spare = width - 13 - sum(len(signed(change)) for change in found.by_depth)
    for label, change in zip([*exact, f"{deepest}+"], found.by_depth, strict=True):
        cells = max(len(signed(change)) + max(1, min(spare // len(found.by_depth), 4)), 3)
        labels.append(quiet(label.rjust(cells)))
        changes.append(_change(change, cells))
    return [labels, changes]


def run_lengths(
    lengths: list[tuple[int, int]], names: Sequence[str], width: int, height: int
) -> list[Line]:
    """Lengths that do not fit are gathered in the last line."""
    bins = lengths[: max(1, height - 1)]
    rest = lengths[len(bins) - 1 :]
    bins[-1] = sum(runs[0] for runs in rest), sum(runs[1] for runs in rest)
    greatest, half = max(map(max, bins)), max(12, (width - 12) // 2)
    titles = (fit([safe(f"runs in {name}", styles.QUIET)], half) for name in names)
    lines = [[quiet("run length".ljust(12)), *(span for title in titles for span in title)]]
    for power, counts in enumerate(bins):
        label = f"{2**power}–{2 ** (power + 1) - 1}" if power else "1"
        is_rest = power == len(bins) - 1 and len(rest) > 1
        line = [Span((f"{2**power}+" if is_rest else label).ljust(12))]
        for side, count in enumerate(counts):
            bar = Span(charts.bar(count / greatest, half - 12), styles.series(side))
            line += fit([bar, Span(f" {count:,}")], half)
        lines.append(line)
    return lines


def _change(runs: int, cells: int) -> Span:
    return Span(signed(runs).rjust(cells), styles.gain_or_loss(runs))


def _parting(branch: Prefix) -> Line:
    before, after = branch.joins
    if before is None and after is None:
        return []
    change = Span(_CHANGES.get(branch.joins, ""))
    return [JOIN_MARKS[before], quiet("→ "), JOIN_MARKS[after], change]
