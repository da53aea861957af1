"""Write the page of keys from the table of actions: `python -m docs.make_keys`."""

from pathlib import Path

from bwt_tui.ui.config import Config

PAGE = Path(__file__).parent / "reference" / "keys.md"

_INTRODUCTION = """\
# Keys

`?` shows these keys in the app, and `:` searches every action by name, also those without a key.
Escape closes a dialog, then the tool panel, then the search; it never quits. The mouse can click
rows, tabs, entries and hints, and is never needed.

A tool's keys work while its panel is open, and come before the global ones. Where a tool takes the
arrows, `j` and `k` still move through the matrix.

## Settings

The file is `~/.config/bwt-tui/config.toml`, on macOS
`~/Library/Application Support/bwt-tui/config.toml`, or the one given to `--config`.
`bwt-tui keys` prints the present keys in this form.

```toml
theme = "light"   # terminal (the default: your terminal's own colours), dark or light
mouse = false     # as --no-mouse
ascii = true      # as --ascii; by default, true unless the locale is UTF-8

[keys]
move.down = ["down", "ctrl+n"]
panes.close = "w"
```

A key is a character, or a name such as `space`, `tab`, `pagedown`, `f5` or `ctrl+x`. A key that you
give to one action leaves the one that had it. An empty list unbinds an action.
"""


def keys_page() -> str:
    keymap, lines = Config().keymap, [_INTRODUCTION]
    for scope, heading in keymap.headings.items():
        lines += [f"## {heading}\n", "| Keys | Action | Id |", "|---|---|---|"]
        for action in keymap.in_scope(scope):
            keys = " ".join(f"`{key}`" for key in keymap.all_keys(action).split())
            lines.append(f"| {keys} | {action.title} | `{action.id}` |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(keys_page())
