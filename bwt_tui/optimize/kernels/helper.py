"""The decorator for functions that only kernels call."""

from typing import cast

from numba.extending import register_jitable

from bwt_tui._jit import Function


def helper(function: Function) -> Function:
    """Compiled once, with no wrapper for Python to call, and inlined by LLVM.

    That compiles several times quicker than `inline`, which types the body at every call.
    """
    return cast(Function, register_jitable(error_model="numpy", forceinline=True)(function))
