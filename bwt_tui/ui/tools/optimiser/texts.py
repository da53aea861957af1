"""What one ordering for all the texts does to each."""

from bwt_tui.base.csv_cells import Table
from bwt_tui.session.model import Session
from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, ending, fit, quiet, signed, window

_HEADINGS = ("start", "shared", "own best")
_COST = "sharing costs"
_LEAST_NAME_CELLS = 8


def text_lines(session: Session, unit: str, width: int, height: int) -> list[Line]:
    """A heading, and a line for each text around the one that is shown."""
    texts, figures = session.texts, session.figures
    if not figures or height < 2:
        return []
    cells = 2 + max(len(_HEADINGS[-1]), *(len(f"{each.start:,}") for each in figures.values()))
    room = max(_LEAST_NAME_CELLS, width - 3 * cells - len(_COST) - 3)
    names = min(room, max(_LEAST_NAME_CELLS, *(len(text.name) for text in texts)))
    headings = "".join(heading.rjust(cells) for heading in _HEADINGS)
    lines = [[quiet(f" {f'in {unit}':{names}}{headings}  {_COST}")]]
    for number in window(session.text_number, len(texts), height - 1):
        text = texts[number]
        line = [Span("▸" if text is session.text else " ")]
        line += fit([Span(ending(text.name, names))], names)
        if (own := figures.get(text)) is None:
            line.append(quiet("scoring…".rjust(cells)))
        else:
            cost = own.shared - own.own
            line += [Span(f"{value:>{cells},}") for value in own]
            share = f"{signed(cost)} ({100 * cost / own.own:.1f}%)" if cost else "nothing"
            line.append(Span(f"  {share:>{len(_COST)}}", styles.gain_or_loss(cost)))
        lines.append(line)
    return lines


def text_table(session: Session) -> Table:
    yield "text", "objective", "start", "shared", "own_best"
    for text in session.texts:
        if figures := session.figures.get(text):
            yield printable(text.name), session.results[-1].settings.objective, *figures
