"""Write docs/kinds.md from the table of kinds: `python -m docs.make_kinds`."""

from pathlib import Path

from bwt_tui.matrix.kinds import KINDS, Feature

_INTRODUCTION = """\
# Kinds of matrix

A pane's kind is its [variant](transforms.md#variants), and whether its ordering has
[contexts](contexts.md). Scrolling, searching, marks and LF work on every kind. The table has
the rest. The app offers only what applies, and a command refuses the rest in one line.
"""


def kinds_page() -> str:
    lines = [_INTRODUCTION, *(f"- **{name}**: {kind.about}" for name, kind in KINDS.items()), ""]
    lines += [f"| | {' | '.join(KINDS)} |", "|---|" + ":-:|" * len(KINDS)]
    for feature in Feature:
        cells = ("yes" if kind.supports(feature) else "–" for kind in KINDS.values())
        lines.append(f"| {feature.value} | {' | '.join(cells)} |")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    Path(__file__).with_name("kinds.md").write_text(kinds_page())
