"""Functions that are compiled only as parts of the kernels that call them.

numba optimises every function and turns it into machine code, and then does both again inside each
caller. A body is just typed and lowered, once for each signature.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

from numba import njit, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.errors import NumbaError
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """LLVM code for other libraries to link in."""

    def _optimize_functions(self, _module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _lower(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    flags = Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.forceinline, flags.nrt, flags.error_model = True, False, "numpy"
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compile_extra(typing, target, function, arguments, None, flags, {}, library)


def register_body(function: Callable[..., Any]) -> None:
    """Let kernels call a function that allocates nothing."""

    @cache
    def body(arguments: tuple[Any, ...]) -> Any:
        try:
            return _lower(function, arguments)
        except NumbaError:  # the function's own fault
            raise
        except Exception:  # numba's private parts have changed
            compiled = njit(error_model="numpy")(function)
            compiled.compile(arguments)
            return compiled.overloads[arguments]

    @wraps(function)
    def signature_for(*arguments: Any) -> Any:
        return body(tuple(map(types.unliteral, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        compiled = body(tuple(signature.args))
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, values)

    type_callable(function)(lambda _: signature_for)
    lower_builtin(function, types.VarArg(types.Any))(call)
