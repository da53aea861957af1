"""The user's settings: a TOML file, and the locale."""

import os
import re
import sys
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from platformdirs import user_config_path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.typed_files import read_typed_file
from bwt_tui.ui.shared.actions import Keymap
from bwt_tui.ui.shell.table import all_actions
from bwt_tui.ui.shell.themes import THEMES


@dataclass(frozen=True)
class Config:
    theme: str = "terminal"
    mouse: bool = True
    ascii: bool = False
    keymap: Keymap = field(default_factory=lambda: Keymap(all_actions()))


def config_path() -> Path:
    return user_config_path("bwt-tui") / "config.toml"


def load_config(path: Path | None = None) -> Config:
    """Read the given file, or the usual one if there is one."""
    if path is None:
        path = config_path()
        if not os.access(path, os.R_OK):
            return Config(ascii=not _locale_is_utf8())
    written = read_typed_file(path, "settings file")
    try:
        return _interpret(tomllib.loads(written))
    except (tomllib.TOMLDecodeError, BwtError, RecursionError) as error:
        raise BwtError(f"{path}: {error}") from error


def _interpret(values: dict[str, Any]) -> Config:
    kinds = {"theme": str, "mouse": bool, "ascii": bool, "keys": dict}
    for name, value in values.items():
        if name not in kinds:
            raise BwtError(f"unknown setting {name!r}; there are {', '.join(kinds)}")
        if not isinstance(value, kinds[name]):
            expected = {str: "a string", bool: "true or false", dict: "a table"}[kinds[name]]
            raise BwtError(f"{name} must be {expected}")
    if (theme := values.get("theme", Config.theme)) not in THEMES:
        raise BwtError(f"the theme must be one of {', '.join(THEMES)}")
    return Config(
        theme=theme,
        mouse=values.get("mouse", True),
        ascii=values.get("ascii", not _locale_is_utf8()),
        keymap=Keymap(all_actions(), _key_overrides(values.get("keys", {}))),
    )


def _key_overrides(table: dict[str, Any], prefix: str = "") -> dict[str, list[str]]:
    """TOML reads an unquoted `move.up` as a nested table; both spellings work."""
    overrides: dict[str, list[str]] = {}
    for name, value in table.items():
        keys = [value] if isinstance(value, str) else value
        if isinstance(value, dict):
            overrides |= _key_overrides(value, f"{prefix}{name}.")
        elif isinstance(keys, list) and all(isinstance(key, str) for key in keys):
            overrides[prefix + name] = keys
        else:
            raise BwtError(f"the keys of {prefix}{name} must be a string or a list of strings")
    return overrides


def _locale_is_utf8() -> bool:
    names = ["LC_ALL", "LC_CTYPE", "LANG"]
    if os.environ.get("LC_CTYPE") == "C.UTF-8" and _python_set_the_locale():
        names.remove("LC_CTYPE")
    locale = next(filter(None, map(os.environ.get, names)), "")
    return re.search("utf-?8", locale, re.IGNORECASE) is not None


def _python_set_the_locale() -> bool:
    """Under LANG=C, Python sets LC_CTYPE=C.UTF-8 by itself, which says nothing of the terminal."""
    try:
        at_start = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:  # it then also turns its UTF-8 mode on unasked
        is_asked = os.environ.get("PYTHONUTF8") == "1" or "utf8" in sys._xoptions
        return bool(sys.flags.utf8_mode) and not is_asked
    return b"LC_CTYPE=C.UTF-8" not in at_start
