"""Calling `portable` functions: as plain Python at first, then compiled.

Importing numba and loading kernels takes longer than all the queries of a first screen.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.progress import is_waiting

Result = TypeVar("Result")

# Plain Python decodes about this many words of blocks in the time that loading the kernels takes.
_PLAIN_WORDS = 80_000
# An alphabet larger than IUPAC's has wider blocks, and a screenful of its rows would take seconds.
_WIDEST_PLAIN_BLOCK = 20

_loaded: dict[object, Callable[..., Any]] = {}


class Queries:
    """The queries about one column."""

    def __init__(self, name: str, block_words: int) -> None:
        self._name = name
        self.can_draw_plainly = block_words <= _WIDEST_PLAIN_BLOCK
        self._plain_words_left = _PLAIN_WORDS
        self._plain_forms: dict[int, tuple[object, object]] = {}

    def call(self, function: Callable[..., Result], words: int, *arguments: Any) -> Result:
        """`function(*arguments)`, which reads about this many words of blocks."""
        try:
            if function in _loaded:
                return cast(Result, _loaded[function](*arguments))
            self._plain_words_left -= words
            # Loading may mean compiling, which takes seconds.
            if self._plain_words_left >= 0 or (self.can_draw_plainly and not is_waiting()):
                return function(self._plain_form(arguments[0]), *map(_plain, arguments[1:]))
            result = _kernel_of(function)(*arguments)
            _loaded[function] = _kernel_of(function)
            return cast(Result, result)
        except DamagedError:
            with blaming(self._name):
                raise

    def runs_plainly(self, function: Callable[..., Any]) -> bool:
        return self.can_draw_plainly and function not in _loaded

    def expect(self, words: int) -> None:
        """Go straight to the kernels, if plain Python would not get through this much anyway."""
        if words > self._plain_words_left:
            self._plain_words_left = -1

    def _plain_form(self, structure: object) -> object:
        if id(structure) not in self._plain_forms:
            self._plain_forms[id(structure)] = structure, _plain(structure)
        return self._plain_forms[id(structure)][1]


@cache
def _kernel_of(function: Callable[..., Any]) -> Callable[..., Any]:
    from bwt_tui.base.jit.compiling import lean_kernel

    return lean_kernel(function)


def _plain(value: Any) -> Any:
    """Arrays become memoryviews, whose items are Python's own quick integers."""
    if isinstance(value, np.ndarray):
        return value.data
    return type(value)(*map(_plain, value)) if isinstance(value, tuple) else value
