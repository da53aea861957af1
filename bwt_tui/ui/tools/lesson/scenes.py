"""What each step of the lesson says, and what it points at in the pane."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.textbook.backward_search import Step, backward_steps
from bwt_tui.textbook.examples import sorted_up_to, telling_run
from bwt_tui.ui.commands.move import lf_working
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, glyph_table, spell, spell_entry
from bwt_tui.ui.draw.lines import Line, Span, flow, paint, quiet, strong, wrap
from bwt_tui.ui.draw.pane import Column, Highlight

_LABEL = 9


class Scene(NamedTuple):
    paragraphs: Sequence[str]
    working: list[Line]
    """The values that the step uses. A figure of it has them too."""
    highlight: Highlight | None = None


class View(NamedTuple):
    """What a scene is made from."""

    matrix: Matrix
    row: int
    """The cursor's."""
    pattern: bytes
    width: int

    def spell(self, symbols: Sequence[int]) -> str:
        return spell(symbols, glyph_table(self.matrix.text))

    @property
    def marker(self) -> str:
        return self.spell([MARKER])

    @property
    def text(self) -> str:
        return self.spell([*self.matrix.text.whole().data, MARKER])

    @property
    def last(self) -> str:
        return self.spell(self.matrix.last.symbols(0, len(self.matrix)).tolist())

    def labelled(self, label: str, parts: Sequence[Line], gap: str = "") -> list[Line]:
        """The parts go on below if they are too long."""
        lines = flow(parts, Span(gap), self.width - _LABEL)
        return [[quiet(f"{label * (not y):{_LABEL}}"), *line] for y, line in enumerate(lines)]

    def symbols(self, label: str, text: str, *patches: tuple[int, int, str]) -> list[Line]:
        spans = paint(text, styles.STRONG, patches)
        return self.labelled(label, [[Span(glyph, s.style)] for s in spans for glyph in s.text])


class Slide(NamedTuple):
    scene: Callable[[View], Scene]
    row: int | None = None
    """Where the cursor goes."""


def rotations(view: View) -> Scene:
    spaces = f" A space shows as {spell(b' ')}." * (b" " in view.matrix.text.alphabet)
    return Scene(
        [
            "The Burrows–Wheeler transform (BWT) rearranges a text so that it compresses well, "
            "and can still be searched and restored.",
            f"First add an end marker, {view.marker}, and write down every rotation: each row is "
            f"the one above with its first symbol moved to the end.{spaces}",
        ],
        view.symbols("text", view.text),
        Highlight(unsorted=sorted_up_to(view.matrix, 0)),
    )


def by_first_symbol(view: View) -> Scene:
    first, *later = (strong(view.spell([symbol])) for symbol in view.matrix.sections)
    return Scene(
        [
            "Now sort the rows as in a dictionary: by their first symbols, to begin with. "
            f"The end marker {view.marker} comes before all the others."
        ],
        view.labelled("ordering", [[first], *([Span("< "), each] for each in later)], " "),
        Highlight(range(len(view.matrix)), 1, unsorted=sorted_up_to(view.matrix, 1)),
    )


def wholly_sorted(view: View) -> Scene:
    position = view.matrix.position(view.row)
    return Scene(
        [
            "Rows that start alike are sorted by their next symbols, and so on. The sorted rows "
            "are called the matrix.",
            "The column SA, the suffix array, says where in the text each row starts, counting "
            "from 0. The up and down keys show it for other rows.",
        ],
        [
            *view.labelled(f"row {view.row}", [[Span(f"starts at SA[{view.row}] = {position}")]]),
            *view.symbols("text", view.text, (position, len(view.matrix), styles.MATCH)),
        ],
        Highlight(columns=(_suffix_array(view.matrix),)),
    )


def last_column(view: View) -> Scene:
    runs, stats = ["".join(run) for _, run in groupby(view.last)], view.matrix.stats
    size = f"{stats.rle_bytes} B, {stats.change_percent:+.2f}% on the text's"
    return Scene(
        [
            "The first column is called F, and the last L. Read downwards, L is the transform: "
            "the text's own symbols, in another order.",
            "A run is a stretch of one symbol in L, even of just one row; brackets show the longer "
            "ones. It can be stored in two bytes (B), a symbol and a count, so fewer runs take "
            "less room. A short text often grows.",
        ],
        [
            *view.symbols("L", view.last),
            *view.labelled(counted(len(runs), "run"), [[Span(r, styles.RUN)] for r in runs], " "),
            *view.labelled("size", [[Span(size)]]),
        ],
        Highlight(),
    )


def like_contexts(view: View) -> Scene:
    matrix = view.matrix
    paragraphs = [
        "In the text, a row's last symbol stands just before its first. Sorting gathers rows that "
        "start alike, and those often have the same symbol before them. That makes a run.",
        "The column LCP, the longest common prefix, counts the symbols that a row shares with the "
        "one above.",
    ]
    lcp = Column.of_numbers("LCP", 2, lambda row: str(matrix.lcp(row, len(matrix))))
    if not (found := telling_run(matrix)):
        lacking = "No run of this text has two rows that start alike."
        return Scene(paragraphs, wrap(lacking, view.width), Highlight(columns=(lcp,)))
    rows, shared = found
    starts = list(map(matrix.position, rows))
    context, before = spell(matrix.suffix(rows[0], shared)), BYTE_GLYPHS[matrix.last[rows[0]]]
    named = f"{rows[0]} {'and' if len(rows) == 2 else 'to'} {rows[-1]}"
    told = f"Rows {named} start with {context}, which follows {before} each time:"
    patches = [(at, at + shared, styles.MATCH) for at in starts]
    patches += [(at - 1, at, styles.STARRED) for at in starts]
    return Scene(
        paragraphs,
        [*wrap(told, view.width), *view.symbols("text", view.text, *patches)],
        Highlight(rows, shared, rows.__contains__, (lcp,)),
    )


def lf_by_rotating(view: View) -> Scene:
    matrix, row, size = view.matrix, view.row, len(view.matrix)
    target = matrix.lf(row)
    ours, theirs = (view.spell(matrix.rotation(each, 0, size).tolist()) for each in (row, target))
    return Scene(
        [
            "Move a row's last symbol to its front, and you get another row: the one that starts "
            "a place earlier in the text. This step, from L to F, is called LF.",
            "The up and down keys try other rows.",
        ],
        [
            *view.symbols(f"row {row}", ours, (size - 1, size, styles.STARRED)),
            *view.symbols(f"row {target}", theirs, (0, 1, styles.MATCH)),
        ],
        replace(_lf_highlight(matrix, row), columns=(_suffix_array(matrix),), ranks_only=False),
    )


def lf_by_rank(view: View) -> Scene:
    return Scene(
        [
            "LF needs nothing but L, since F is just L sorted. Give each symbol its rank: how many "
            "of the same stand above it. Equal symbols keep their order, so a symbol has the same "
            "rank in L and in F.",
            "The table C gives the row at which each symbol starts in F.",
        ],
        _lf_working(view, view.row),
        _lf_highlight(view.matrix, view.row),
    )


def inverting(view: View, row: int) -> Scene:
    known = view.matrix.position(row) - 1
    if known < 0:
        said = f"This row ends in {view.marker}, so the text is whole again, from L alone."
        return Scene([said], view.symbols("text", view.text), _lf_highlight(view.matrix, row))
    patches = (0, known, f"not bold {styles.QUIET}"), (known, known + 1, styles.STARRED)
    return Scene(
        [
            f"So L can be undone. Row 0 starts with {view.marker}, so its L is the text's last "
            "symbol. LF leads to the row whose L is the symbol before that.",
            "Each step spells one more symbol, from the right.",
        ],
        [*view.symbols("text", "?" * known + view.text[known:], *patches), *_lf_working(view, row)],
        _lf_highlight(view.matrix, row),
    )


def searching(view: View, taken: int) -> Scene:
    pattern, steps = view.pattern, backward_steps(view.matrix, view.pattern)
    taken = min(taken, len(steps))
    rows, split = steps[taken - 1].after if taken else steps[0].before, len(pattern) - taken
    waiting = spell(pattern[:split])[-(view.width // 2) :]
    coming = styles.SELECTED if taken < len(steps) else styles.QUIET
    matched = Span(spell(pattern[split:]), styles.MATCH)
    which = [Span(" start with " if len(rows) != 1 else " starts with "), matched]
    count = [Span(f"  {counted(len(rows), 'row')}"), *(which if taken else [Span(": all")])]
    working = [
        [quiet("pattern  "), quiet(waiting[:-1]), Span(waiting[-1:], coming), matched],
        [quiet("[lo, hi) "), strong(_ends(rows)), *count],
    ]
    if taken == len(steps):
        found = f"occurs {counted(len(rows), 'time')}" if rows else "does not occur"
        working += [[], [Span(f"The pattern {found}.", styles.GOOD if rows else styles.BAD)]]
        said = "Any row that is left is one occurrence. Counting took at most a step for each "
        said += "symbol of the pattern, and would take no more in a text of any length."
        return Scene([said], working, Highlight(rows, taken))
    step = steps[taken]
    glyph = BYTE_GLYPHS[step.symbol]
    return Scene(
        [
            "L can be searched too. Read the pattern backwards, and keep the rows that start with "
            "what is read so far: from row lo to just before row hi.",
            f"To put {glyph} in front, follow LF from those that have {glyph} in L. "
            f"rank({glyph}, n) counts each {glyph} in L above row n.",
        ],
        working + _search_working(step),
        Highlight(rows, taken, lambda row: row in rows and view.matrix.last[row] == step.symbol),
    )


def locating(view: View) -> Scene:
    matrix, length = view.matrix, len(view.pattern)
    rows = matrix.find(view.pattern)
    values = [[Span(f"SA[{row}] = {matrix.position(row)}")] for row in rows]
    patches = [(at, at + length, styles.MATCH) for at in map(matrix.position, rows)]
    patches += [(start, start + 1, styles.RUN_START) for start, _, _ in patches]
    return Scene(
        [
            "The rows say how often the pattern occurs. The suffix array, SA, says where.",
            "A real index keeps only a few values of SA. From any other row it follows LF until it "
            "meets one, and adds the number of steps.",
        ],
        [
            *view.symbols("pattern", spell(view.pattern)),
            *view.labelled("found at", values or [[Span("no row, so nowhere")]], "  "),
            *view.symbols("text", view.text, *patches),
        ],
        Highlight(rows, length, columns=(_suffix_array(matrix),)),
    )


def reordering(view: View, rival: Matrix) -> Scene:
    ours, theirs = view.matrix.stats.runs, rival.stats.runs
    outcome = f"{counted(theirs, 'run')} {'too' if ours == theirs else f'instead of {ours}'}"
    said = (
        "Nothing so far needs the usual order, ascii. Any ordering can be undone and "
        f"searched alike, but the runs differ. The second pane sorts by the one on its lower edge, "
        f"and has {outcome}."
    )
    if rival.order == view.matrix.order:
        said = "Any ordering of the symbols would do, but a text of one symbol has only one."
    return Scene([said], [], Highlight())


def inversion_slides(matrix: Matrix) -> list[Slide]:
    rows = [0]
    while len(rows) < len(matrix):
        rows.append(matrix.lf(rows[-1]))
    return [Slide(partial(inverting, row=row), row) for row in rows]


def search_slides(matrix: Matrix, pattern: bytes) -> list[Slide]:
    steps = len(backward_steps(matrix, pattern))
    return [Slide(partial(searching, taken=taken)) for taken in range(steps + 1)]


def step_taken(number: int, step: Step) -> Line:
    return [quiet(f"step {number:<3} "), Span(f"{BYTE_GLYPHS[step.symbol]}  {_ends(step.after)}")]


def _ends(rows: range) -> str:
    return f"[{rows.start:,}, {rows.stop:,})"


def _suffix_array(matrix: Matrix) -> Column:
    return Column.of_numbers("SA", 3, lambda row: str(matrix.position(row)))


def _lf_highlight(matrix: Matrix, row: int) -> Highlight:
    target = matrix.lf(row)
    return Highlight(range(target, target + 1), 1, row.__eq__, ranks_only=True)


def _lf_working(view: View, row: int) -> list[Line]:
    matrix = view.matrix
    table = [
        [Span(f"{view.spell([s])}:{rows.start}", styles.MATCH * (s == matrix.last[row]))]
        for s, rows in matrix.sections.items()
    ]
    working = wrap(lf_working(matrix, row, matrix.lf(row)), view.width)
    return [*view.labelled("C", table, "  "), *working]


def _search_working(step: Step) -> list[Line]:
    glyph, entry = BYTE_GLYPHS[step.symbol], spell_entry(step.symbol, step.followed_by)
    ends = zip(("lo", "hi"), (step.before.start, step.before.stop), step.ranks, strict=True)
    have = "has" if len(step.after) == 1 else "have"
    return [
        [
            quiet("next     "),
            Span(f"{len(step.after):,} of them {have} {glyph} in L "),
            Span("★", styles.MATCH),
        ],
        *(
            [
                Span(f"{name} = C[{entry}] + rank({glyph}, {row:,}) = "),
                Span(f"{step.smaller:,} + {rank:,} = "),
                strong(f"{step.smaller + rank:,}"),
            ]
            for name, row, rank in ends
        ),
    ]
