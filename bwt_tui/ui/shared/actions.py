"""Actions are declared on the methods that carry them out, and named in code by attribute."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVarTuple

from bwt_tui.matrix.kinds import Feature

Need = Feature | Callable[[Any], None]
"""A feature of the active pane, or a check that takes the `Shell` and may raise `BwtError`."""
Arguments = TypeVarTuple("Arguments")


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
