"""A numba without one of the private parts that we use costs only time."""

import os
import subprocess
import sys

import numba
import pytest

SCRIPT = """
import numba, numpy as np
from numba.core import caching, codegen, compiler, cpu
from numba.core.runtime import _nrt_python
numba.njit(lambda: 0)()  # numba has now found its own parts
options = cpu.CPUTargetOptions.__base__

{change}
from bwt_tui.base.jit.compiling import helper, kernel, lean_kernel, pointer

@helper
def total(items, count):
    return items[0] + items[count - 1]

def ends(array):
    return total(pointer(array), len(array))

# The second of each would come from the cache.
print(*(make(ends)(np.arange(3, 9)) for make in (kernel, kernel, lean_kernel, lean_kernel)))
"""


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "del compiler.CompileResult._rebuild, codegen.JITCodeLibrary",
        "del compiler.CompileResult._reduce, options._nrt",
        "del _nrt_python.c_helpers; codegen.JITCodeLibrary = object",
        "del caching.NullCache, options.no_cfunc_wrapper",
    ],
)
def test_kernels_still_run(tmp_path, change):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT.format(change=change)]
    assert subprocess.check_output(command, env=environment, text=True) == "11 11 11 11\n"
