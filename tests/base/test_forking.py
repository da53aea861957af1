import os
import subprocess
import sys

SCRIPT = """
import multiprocessing, random, threading, time
import bwt_tui
from numba.core.compiler_lock import global_compiler_lock

text = random.Random(0).randbytes(50_000)

def runs():
    return bwt_tui.stats(text).runs

def work():
    return runs(), list(bwt_tui.maximal_repeats("banana"))

def compile_slowly():
    with global_compiler_lock:
        compiling.set()
        time.sleep(0.3)

runs()
import bwt_tui.base.jit.compiling
compiling = threading.Event()
threading.Thread(target=compile_slowly).start()
compiling.wait()
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply_async(work).get(100) == work()
"""


def test_a_forked_worker_sorts_after_its_parent_and_compiles_while_its_parent_does():
    environment = os.environ | {"OMP_NUM_THREADS": "4"}
    subprocess.run([sys.executable, "-c", SCRIPT], env=environment, check=True)
