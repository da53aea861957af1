"""Functions that kernels can call, in modules that do not import numba.

They run as they stand for a screenful of rows. `compiling.py` tells numba of them once it is there.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Registrar = Callable[[Callable[..., Any]], object]

_waiting: list[Callable[..., Any]] = []
_register: Registrar = _waiting.append


def portable(function: Function) -> Function:
    """A `helper` that is also plain Python."""
    _register(function)
    return function


def kernel_method(method: Function) -> Function:
    """A method of a named tuple. A kernel that calls it is compiled for each class that it gets."""
    vars(method)["is_kernel_method"] = True
    return portable(method)


def is_kernel_method(value: object) -> bool:
    return getattr(value, "is_kernel_method", False) is True


def register_with(registrar: Registrar) -> None:
    """Those that are declared already, and all that will be."""
    global _register
    _register = registrar
    for function in _waiting:
        registrar(function)
