"""What other programs give for the tests' inputs, so that the tests need none of them.

With all of `PROGRAMS` on the PATH, `python -m tests.peers` records their outputs again. Given test
files, it adds the outputs for those alone, and needs only the programs that they run.
"""

import hashlib
import json
import lzma
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

RECORDING = Path(__file__).with_name("peers.json.xz")
PROGRAMS = ("mummer", "seqkit", "dot", "ropebwt3", "optsais", "samtools")

_recording_now = None


def output_of(*command, stdin=b"", written=None):
    """A program's standard output, or the file `written`. A `Path` counts by its contents."""
    given = [part.read_bytes() if isinstance(part, Path) else part for part in command]
    key = f"{command[0]} {hashlib.sha256(repr((given, stdin)).encode()).hexdigest()[:16]}"
    if _recording_now is not None:
        done = subprocess.run(command, input=stdin, capture_output=True, check=True)
        output = written.read_bytes() if written else done.stdout
        _recording_now[key] = output.decode()
        return output
    assert key in _recorded(), "this input is new: run `python -m tests.peers`"
    return _recorded()[key].encode()


@cache
def _recorded():
    return json.loads(lzma.decompress(RECORDING.read_bytes()))


def record(files):
    global _recording_now
    missing = [program for program in PROGRAMS if not shutil.which(program)]
    if missing and not files:
        sys.exit(f"not on the PATH: {', '.join(missing)}")
    _recording_now = dict(_recorded()) if files else {}
    if status := pytest.main(["-q", "-m", "peer", *(files or [str(RECORDING.parent)])]):
        sys.exit(status)
    RECORDING.write_bytes(lzma.compress(json.dumps(_recording_now, sort_keys=True).encode()))


if __name__ == "__main__":
    from tests import peers  # the copy that the tests import

    peers.record(sys.argv[1:])
