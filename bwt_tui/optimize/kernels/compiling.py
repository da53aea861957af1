"""How these kernels are compiled: with no reference counts, and with arrays as bare pointers.

Both leave the compiler less to do, and the loops less to run. Under `NUMBA_DISABLE_JIT=1`
everything here is plain Python on plain arrays.
"""

from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import intrinsic, register_jitable

from bwt_tui._jit import Function, kernel

Value = TypeVar("Value")


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, and so needs no reference counts."""
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {})["_nrt"] = False
    return compiled


def helper(function: Function) -> Function:
    """A function that only kernels call.

    LLVM inlines it, which compiles far quicker than `inline`: that types the body at every call.
    """
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    decorate = numba.njit(error_model="numpy", forceinline=True, _nrt=False, **unwrapped)
    return cast(Function, decorate(function))


def variable(value: Value) -> Value:
    """A constant as an ordinary argument. numba would compile the callee again for a literal."""
    return value


def pointer(array: Value) -> Value:
    """A contiguous array's first item. Indexing it spends nothing on negative indices."""
    return array


def _address(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


_address_of = intrinsic(_address)
register_jitable(variable)
if not numba.config.DISABLE_JIT:
    pointer = _address_of
