import subprocess
import sys

import pytest

from bwt_tui.base.jit.code_digest import code_digest

SOURCE = """
import enum, math, types, typing
import numpy as np
from numba import njit
from numba.extending import intrinsic
from bwt_tui.base.jit.compiling import helper, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.base.jit.portable import kernel_method

LIMITS, TABLE, NARROW, UNUSED = (1, (2, 3)), np.arange(4), np.int8, "unused"
IN_A_CALLEE, IN_A_LAMBDA, IN_A_METHOD, SCALE = 10, 11, 18, 0.5
settings = types.ModuleType("settings")
settings.WIDTH, settings.OTHER = 12, "other"

class Pair(typing.NamedTuple):
    left: int
    right: int = 13

    @kernel_method
    def total(self):
        return self.left + IN_A_METHOD

class Side(enum.IntEnum):
    UP = 14

def adding(amount):
    return helper(lambda value: value + amount)

add = adding(15)

@intrinsic
def special(_, value):
    return value(value), lambda context, builder, signature, values: builder.neg(values[0])

@njit(fastmath=False)
def callee(value, step=16):
    return callee(value - step) if value > IN_A_CALLEE else math.floor(value * SCALE)

def apart():
    return "apart"

def function(values):  # a comment
    prefetch(pointer(values), special(17))
    total = (lambda: IN_A_LAMBDA)() + LIMITS[1][0] + TABLE[1] + settings.WIDTH
    return NARROW(total) + add(callee(Pair(1).right)) + Side.UP
"""


def digest_of(source):
    scope = {"__name__": "example"}
    exec(source, scope)
    return code_digest(scope["function"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((f"{number}", "99") for number in range(10, 19)),
        ("(2, 3)", "(2.0, 3)"),
        ("0.5", "0.25"),
        ("arange(4)", "arange(1, 5)"),
        ("arange(4)", "arange(4).astype(np.uint64)"),
        ("int8", "int32"),
        ("left", "first"),
        ("builder.neg", "builder.not_"),
        ("math.floor", "math.ceil"),
        ("value - step", "value + step"),
        ("value - step", "step - value"),
    ],
)
def test_whatever_is_compiled_in_counts(old, new):
    assert digest_of(SOURCE.replace(old, new)) != digest_of(SOURCE)


@pytest.mark.parametrize("old", ['"unused"', '"other"', '"apart"', "a comment"])
def test_nothing_else_counts(old):
    assert old in SOURCE
    assert digest_of("\n\n" + SOURCE.replace(old, "99")) == digest_of(SOURCE)


def test_another_process_agrees():
    script = f"import {__name__} as here; print(here.digest_of(here.SOURCE))"
    assert subprocess.getoutput(f"{sys.executable} -c '{script}'") == digest_of(SOURCE)
