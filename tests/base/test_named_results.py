import subprocess
import sys

SCRIPT = """
import signal
from typing import NamedTuple
from bwt_tui.base.jit.compiling import lean_kernel

class Result(NamedTuple):
    total: float
    steps: int

@lean_kernel
def add_up(steps):
    total = 1.0
    for _ in range(steps):
        total = total * 0.5 + 1
    return Result(total, steps)

print(add_up(1))
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.02)
try:
    while True:
        add_up(30_000_000)
except KeyboardInterrupt:
    print("interrupted")
"""


def test_ctrl_c_during_a_kernel_that_returns_a_named_tuple_is_an_exception():
    output = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True)
    assert output == "Result(total=1.5, steps=1)\ninterrupted\n"
