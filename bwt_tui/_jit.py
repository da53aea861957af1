"""Decorators for numba kernels.

Importing this module imports numba, which takes half a second. Modules on the way to `--help`
or the first screen import their kernels inside the functions that need them.

numba's cache notices edits to a kernel's own file only, so keep a kernel beside its callees,
or delete the package's `__pycache__` after editing one that other files call.
A kernel cannot be interrupted: give a long one a step budget, and call it in a loop.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache wherever a folder is writable."""
    try:
        compiled = numba.njit(nogil=True, cache=True, error_model="numpy")(function)
    except RuntimeError:  # numba found no writable folder
        compiled = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
