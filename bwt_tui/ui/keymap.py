"""Which action a key stands for, after the user's own choices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from textual.keys import Keys

from bwt_tui.base.errors import BwtError
from bwt_tui.ui.actions import ACTIONS, GLOBAL_SCOPES, NUMBERED, Action
from bwt_tui.ui.draw.lines import Click

_KEY_LABELS = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "escape": "esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "home": "Home",
    "end": "End",
}
_NAMED_KEYS = {key.value for key in Keys}


class Keymap:
    """The table of actions with some keys replaced. A replaced key leaves its old action."""

    def __init__(self, overrides: Mapping[str, Sequence[str]] | None = None) -> None:
        self.actions = dict(ACTIONS)
        chosen: dict[tuple[str, str], str] = {}
        for id, keys in (overrides or {}).items():
            if id not in ACTIONS:
                raise BwtError(f"there is no action {id!r}; `bwt-tui keys` lists them")
            for key in keys:
                if (
                    not (len(key) == 1 and key.isprintable() and key != " ")
                    and key not in _NAMED_KEYS
                ):
                    raise BwtError(f"{key!r} is no key; write x, X, space, ctrl+x or f5")
                if (other := chosen.setdefault((_layer(ACTIONS[id]), key), id)) != id:
                    raise BwtError(f"the key {key} is given to both {other} and {id}")
            self.actions[id] = replace(ACTIONS[id], keys=tuple(keys))
        for id, action in self.actions.items():
            kept = (key for key in action.keys if chosen.get((_layer(action), key), id) == id)
            self.actions[id] = replace(action, keys=tuple(kept))
        self._by_key = {
            (_layer(action), key): action for action in self.actions.values() for key in action.keys
        }

    def lookup(self, key: str, panel: str | None = None) -> Action | None:
        """The open panel has the first claim on a key."""
        return self._by_key.get((panel or "", key)) or self._by_key.get(("", key))

    def key_for(self, id: str) -> str:
        """How to name the action's key in a sentence."""
        keys = self.actions[id].keys
        return key_label(keys[0]) if keys else "(no key)"

    def all_keys(self, id: str) -> str:
        keys = self.actions[id].keys
        if id == NUMBERED and len(keys) > 2:
            return f"{keys[0]}–{keys[-1]}"
        return " ".join(map(key_label, keys))

    def hint(
        self, id: str, label: str = "", panel: str | None = None
    ) -> list[tuple[str, str, Click]]:
        """The action's hint, unless it has no key or the open panel has taken it."""
        action = self.actions[id]
        if not action.keys or self.lookup(action.keys[0], panel or action.scope) != action:
            return []
        return [(self.key_for(id), label or action.hint, ("action", id))]


def key_label(key: str) -> str:
    return _KEY_LABELS.get(key, key)


def _layer(action: Action) -> str:
    return "" if action.scope in GLOBAL_SCOPES else action.scope
