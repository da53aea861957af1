"""A digest of all that is compiled into a kernel: its code, its callees' and their constants.

It is taken from the loaded functions, as numba takes them. So it holds wherever the package is
installed, and an edit to code that the kernel does not use leaves it as it was.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from llvmlite import ir

from bwt_tui.base.jit.portable import is_kernel_method

# Their versions stand for their code.
_LIBRARIES = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}


def code_digest(function: Any) -> str:
    """Raises if the function uses a value that can be neither described nor pickled."""
    return hashlib.sha256(repr(_Describer().value(function)).encode()).hexdigest()


class _Describer:
    """Turns values into nested lists whose `repr` is the same in every process."""

    def __init__(self) -> None:
        self._met: dict[object, int] = {}

    def value(self, value: Any, names: frozenset[str] = frozenset()) -> object:
        """Of a module, only the attributes in `names` count."""
        if value is None or type(value) in (bool, int, float, str, bytes):
            return value
        if isinstance(value, np.ndarray | np.generic):
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, tuple):
            return self._class(type(value)), [self.value(item, names) for item in value]
        if isinstance(value, frozenset):
            return sorted(repr(self.value(item)) for item in value)
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, ModuleType):
            return self._module(value, names)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(function := inspect.unwrap(value), FunctionType):
            # numba's dispatchers and intrinsics wrap a function.
            return getattr(value, "targetoptions", None), self._function(function)
        # An LLVM type's pickle depends on whether it has been printed.
        return str(value) if isinstance(value, ir.Type) else pickle.dumps(value)

    def _function(self, function: FunctionType) -> object:
        name = function.__module__, function.__qualname__
        if _is_from_a_library(function.__module__) or self._has_met(function):
            return name, self._met.get(function)
        names = frozenset(_names_in(function.__code__))
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        own = (function.__code__, function.__defaults__, cells)
        return name, self.value(own, names), self._named(function.__globals__, names)

    def _code(self, code: CodeType) -> object:
        shape = code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_exceptiontable
        variables = code.co_names, code.co_varnames, code.co_freevars
        return code.co_code, shape, variables, self.value(code.co_consts)

    def _module(self, module: ModuleType, names: frozenset[str]) -> object:
        if _is_from_a_library(module.__name__) or self._has_met((module, names)):
            return module.__name__
        return self._named(vars(module), names)

    def _class(self, kind: type) -> object:
        """Kernels can use a named tuple's fields and methods, and the members of an enumeration."""
        members: Any = kind.__members__ if isinstance(kind, EnumMeta) else {}
        return (
            (kind.__module__, kind.__qualname__, getattr(kind, "_fields", None)),
            [self.value(item) for item in getattr(kind, "_field_defaults", {}).items()],
            [(name, self.value(member.value)) for name, member in members.items()],
            [self.value(own) for own in vars(kind).values() if is_kernel_method(own)],
        )

    def _named(self, scope: dict[str, Any], names: frozenset[str]) -> object:
        return [(name, self.value(scope[name], names)) for name in sorted(names & scope.keys())]

    def _has_met(self, thing: object) -> bool:
        count = len(self._met)
        return self._met.setdefault(thing, count) != count


def _names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code names, and the functions within it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _is_from_a_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
