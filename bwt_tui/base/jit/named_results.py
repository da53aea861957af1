"""Returning a named tuple from a kernel that Ctrl-C has interrupted.

The interrupt is raised as numba looks up the tuple's class, which is the first Python code to run
after the kernel. numba does not look for that failure, and the process crashes.
"""

from typing import Any

import numba
from numba.core import boxing, cgutils, pythonapi


def guard_named_results() -> None:
    for kind in (numba.types.NamedTuple, numba.types.NamedUniTuple):
        pythonapi._boxers.functions[kind] = _box


def _box(kind: Any, value: Any, context: Any) -> Any:
    python, builder = context.pyapi, context.builder
    result = cgutils.alloca_once_value(builder, python.get_null_object())
    named_class = python.unserialize(python.serialize_object(kind.instance_class))
    with builder.if_then(cgutils.is_not_null(builder, named_class)):
        fields = boxing.box_tuple(kind, value, context)
        builder.store(python.call(named_class, fields), result)
        python.decref(fields)
        python.decref(named_class)
    return builder.load(result)
