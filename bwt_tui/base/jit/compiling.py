"""Decorators for numba kernels.

Importing this module imports numba, which takes half a second. Modules on the way to `--help`
or the first screen import their kernels inside the functions that need them.

A kernel cannot be interrupted: give a long one a step budget, and call it in a loop.
Under `NUMBA_DISABLE_JIT=1` everything here is plain Python on plain arrays.

The cache, the helpers and two options rest on private parts of numba. Where a version lacks one,
its public `njit` does the work, which costs only time.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload_method, register_jitable

from bwt_tui.base.jit import compile_progress
from bwt_tui.base.jit.pointers import pointer, row_pointer
from bwt_tui.base.jit.portable import is_kernel_method, register_with

__all__ = ["helper", "kernel", "lean_kernel", "pointer", "row_pointer"]

Function = TypeVar("Function", bound=Callable[..., Any])

_CHANGED_INTERNALS = (ImportError, AttributeError, TypeError)
_method_names: set[str] = set()


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache wherever a folder is writable."""
    return _cached_kernel(function, no_cfunc_wrapper=True)


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, and so needs no reference counts."""
    return _cached_kernel(function, no_cfunc_wrapper=True, _nrt=False)


def helper(function: Function) -> Function:
    """A function that allocates nothing, and is compiled only into the kernels that call it.

    LLVM inlines it. numba's own inlining is far slower, since it types the body at every call.
    For Python to call it at speed, pass it to `lean_kernel`.
    """
    try:
        from bwt_tui.base.jit.function_bodies import register_body

        register_body(function)
    except _CHANGED_INTERNALS:
        register_jitable(error_model="numpy")(function)
    return function


def _register_portable(function: Callable[..., Any]) -> None:
    if not is_kernel_method(function):
        helper(function)
    elif function.__name__ not in _method_names:
        _dispatch_on_class(function)


def _dispatch_on_class(example: Callable[..., Any]) -> None:
    """Let kernels call a `kernel_method` like this one on any named tuple that has it."""
    _method_names.add(name := example.__name__)

    @wraps(example)
    def method_of(named_tuple: Any, *_arguments: Any) -> Any:
        method = getattr(named_tuple.instance_class, name, None)
        return method if is_kernel_method(method) else None

    private = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    options: dict[str, object] = {
        key: value for key, value in private.items() if _is_an_option(key)
    }
    options |= {"forceinline": True, "error_model": "numpy"}
    overload_method(numba.types.BaseNamedTuple, name, strict=False, jit_options=options)(method_of)


def _cached_kernel(function: Function, **private_options: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    options = {name: value for name, value in private_options.items() if _is_an_option(name)}
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(*_CHANGED_INTERNALS):
        from bwt_tui.base.jit.kernel_cache import KernelCache

        compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


def _is_an_option(name: str) -> bool:
    with suppress(*_CHANGED_INTERNALS):
        return hasattr(numba.core.cpu.CPUTargetOptions, name)
    return False


class _CompileEvents(event.Listener):  # type: ignore[misc]
    def on_start(self, _: event.Event) -> None:
        compile_progress.report_start()

    def on_end(self, _: event.Event) -> None:
        compile_progress.report_end()


event.register("numba:compile", _CompileEvents())
register_with(_register_portable)

with suppress(*_CHANGED_INTERNALS):
    from bwt_tui.base.jit.named_results import guard_named_results

    guard_named_results()

# A child that was forked while another thread compiled would wait for that thread for ever.
with suppress(*_CHANGED_INTERNALS):
    _lock = numba.core.compiler_lock.global_compiler_lock
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
