"""Actions, and the keymap that says which one a key stands for.

An action is declared on the method that carries it out, and named in code by attribute.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVarTuple

from textual.keys import Keys

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import Feature
from bwt_tui.ui.draw.lines import Hint

Need = Feature | Callable[[Any], None]
"""A feature of the active pane, or a check that takes the `Shell` and may raise `BwtError`."""
Arguments = TypeVarTuple("Arguments")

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
    "delete": "Del",
}
_NAMED_KEYS = {key.value for key in Keys}


@dataclass
class Action:
    """A method with keys. Its id, `scope.method`, is what users' settings know it by."""

    keys: tuple[str, ...]
    title: str
    hint: str
    """A word for the footer, or for the panel's lower edge."""
    run: Callable[..., None]
    scope: str = ""
    """By default, its class's."""
    is_numbered: bool = False
    """Its method is told which of its keys was pressed."""
    needs: Sequence[Need] = ()
    """Without these it is offered nowhere, and its key is refused."""
    job: str = ""
    """The heading of a tool's key, among those of the other tools."""
    id: str = ""
    owner: Any = None
    """The class that declares it."""

    def __set_name__(self, owner: Any, name: str) -> None:
        self.owner, self.scope = owner, self.scope or owner.scope
        self.id = f"{self.scope}.{name}"

    def __get__(self, handler: object, owner: type) -> "Action":
        return self if handler is None else replace(self, run=partial(self.run, handler))

    def __call__(self, *arguments: object) -> None:
        self.run(*arguments)


class Opener(Action):
    """The global action that opens a tool."""

    def __set_name__(self, owner: Any, name: str) -> None:
        super().__set_name__(owner, owner.scope)


def action(
    keys: str,
    title: str,
    hint: str = "",
    *,
    scope: str = "",
    is_numbered: bool = False,
    needs: Sequence[Need] = (),
) -> Callable[[Callable[..., None]], Action]:
    """Make a method an action. `keys` are separated by spaces; with none it is in the palette."""
    return partial(
        Action, tuple(keys.split()), title, hint, scope=scope, is_numbered=is_numbered, needs=needs
    )


def binding(
    keys: str,
    title: str,
    method: Callable[[Any, *Arguments], None],
    *arguments: *Arguments,
    hint: str = "",
    needs: Sequence[Need] = (),
) -> Action:
    """An action that calls a method of its class with these arguments."""
    return action(keys, title, hint, needs=needs)(lambda handler: method(handler, *arguments))


class Keymap:
    """The table of actions with some keys replaced. A replaced key leaves its old action."""

    def __init__(
        self, actions: Sequence[Action], overrides: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        self.tools = {each.owner.scope: each.owner for each in actions if isinstance(each, Opener)}
        self.headings = {a.scope: a.owner.heading for a in actions if a.scope == a.owner.scope}
        self.global_scopes = [scope for scope in self.headings if scope not in self.tools]
        self.actions = {action.id: action for action in actions}
        self._claim(actions)
        for id in overrides or {}:
            if id not in self.actions:
                raise BwtError(f"there is no action {id!r}; `bwt-tui keys` lists them")
        own = [replace(self.actions[id], keys=(*keys,)) for id, keys in (overrides or {}).items()]
        taken = self._claim(own)
        for action in actions:
            kept = (key for key in action.keys if (self._layer(action), key) not in taken)
            self.actions[action.id] = replace(action, keys=tuple(kept))
        self.actions |= {action.id: action for action in own}
        self._by_key = self._claim(list(self.actions.values()))

    def lookup(self, key: str, tool: str | None = None) -> Action | None:
        """The open tool has the first claim on a key."""
        return self._by_key.get((tool or "", key)) or self._by_key.get(("", key))

    def in_scope(self, scope: str) -> list[Action]:
        return [action for action in self.actions.values() if action.scope == scope]

    def key_for(self, action: Action) -> str:
        """How to name the action's key in a sentence."""
        keys = self.actions[action.id].keys
        return key_label(keys[0]) if keys else "(no key)"

    def all_keys(self, action: Action) -> str:
        keys = self.actions[action.id].keys
        if action.is_numbered and len(keys) > 2:
            return f"{keys[0]}–{keys[-1]}"
        return " ".join(map(key_label, keys))

    def hint(self, action: Action, label: str = "", tool: str | None = None) -> list[Hint]:
        """The action's hint, unless it has no key or the open tool has taken it."""
        action = self.actions[action.id]
        if not action.keys or self.lookup(action.keys[0], tool or action.scope) is not action:
            return []
        return [(self.key_for(action), label or action.hint, ("action", action.id))]

    def _claim(self, actions: Sequence[Action]) -> dict[tuple[str, str], Action]:
        claims: dict[tuple[str, str], Action] = {}
        for action in actions:
            for key in action.keys:
                is_character = len(key) == 1 and key != " " and key.isprintable()
                if not is_character and key not in _NAMED_KEYS:
                    raise BwtError(f"{key!r} is no key; write x, X, space, ctrl+x or f5")
                if (other := claims.setdefault((self._layer(action), key), action)) is not action:
                    raise BwtError(f"the key {key} is given to both {other.id} and {action.id}")
        return claims

    def _layer(self, action: Action) -> str:
        return action.scope if action.scope in self.tools else ""


def key_label(key: str) -> str:
    return _KEY_LABELS.get(key, key)
