"""Write "What works where" from the table of kinds: `python -m docs.make_kinds`."""

from pathlib import Path

from bwt_tui.matrix.kinds import KINDS, Feature, on_runs

PAGE = Path(__file__).parent / "reference" / "what-works-where.md"

_INTRODUCTION = """\
# What works where

## Variants

| `--variant` | Rows | Example | `invert` gives |
|---|---|---|---|
| `marker` | the n + 1 rotations of the text and an end marker | `banana` → `annb$aa` | the text |
| `cyclic` | the n rotations of the text | `banana` → `nnbaaa`, row 3 | the rotation in `--row` |
| `extended` | the rotations of each line or record, compared as endless repetitions \
| `bana`, `na` → `nbnaaa` | the necklaces, one a line |
| [`multi`](../guides/reads.md) | the suffixes of each line or record, with a marker each \
| `bana`, `na` → `aannb$a$` | the records, one a line |

Periodic and duplicate strings have equal rows, which stand in order of text position.

The extended transform leaves out [line ends](inputs.md#lines-as-records) and empty lines, though n
in its statistics still counts them. It forgets the order of the strings, where each began, and
whether it was a repetition: `nana` comes back as `an` twice. The inverse lists each necklace as its
least rotation. Every string without a newline is the extended transform of exactly one multiset of
necklaces.

Before it starts, sorting checks that memory allows 10 bytes for each byte of text (cyclic), or 20
and a further 48 for each line (extended).

## Kinds of matrix

A pane's kind is its variant, and whether its ordering has [contexts](../guides/contexts.md).
Scrolling, searching, marks and LF work on every kind. The table has the rest. The app offers only
what applies, and a command refuses the rest in one line.
"""


def kinds_page() -> str:
    lines = [_INTRODUCTION, *(f"- **{name}**: {kind.about}" for name, kind in KINDS.items()), ""]
    lines += [f"| | {' | '.join(KINDS)} |", "|---|" + ":-:|" * len(KINDS)]
    for feature in Feature:
        cells = ("yes" if kind.supports(feature) else "–" for kind in KINDS.values())
        lines.append(f"| {feature.value} | {' | '.join(cells)} |")
    lost = {each for kind in KINDS.values() for each in kind.features - on_runs(kind).features}
    lines.append("\nAn [index](../guides/using-indexes.md) lacks these, whatever its kind:\n")
    lines += [f"- {feature.value}" for feature in Feature if feature in lost]
    marker = KINDS["marker"]
    lost = set(on_runs(marker).features - on_runs(marker, has_newlines_in_records=True).features)
    documents = "[documents](../guides/building-indexes.md#index-whole-files)"
    lines.append(f"\nAn index of {documents} that have newlines also lacks these:\n")
    lines += [f"- {feature.value}" for feature in Feature if feature in lost]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    PAGE.write_text(kinds_page())
