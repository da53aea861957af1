"""The functions of `layout.py` and `steps.py`, compiled. A kernel that calls any imports this."""

from collections.abc import Callable
from inspect import getmembers, isfunction
from typing import Any

from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.columns.blocks import layout, steps

for _module in (layout, steps):
    for _, _function in getmembers(_module, isfunction):
        if _function.__module__ == _module.__name__:
            helper(_function)

KERNELS: dict[object, Callable[..., Any]] = {
    function: lean_kernel(function)
    for function in (
        layout.decode,
        steps.move_back,
        steps.move_forward,
        steps.search,
        steps.spell_backwards,
        steps.spell_forwards,
        layout.rank,
    )
}
"""Those that Python calls."""
