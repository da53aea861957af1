"""The installed program as a real process, with or without a real pseudo-terminal."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

COMMAND = [sys.executable, "-m", "bwt_tui"]
PATIENCE = 120


def pauses(describe):
    """Seconds to sleep between looks. They grow, since looking takes the CPU from the work."""
    started = time.monotonic()
    while (waited := time.monotonic() - started) < PATIENCE:
        yield min(0.1, 0.002 + waited / 8)
    raise AssertionError(describe())


def wait_until(condition, describe=lambda: "timed out"):
    pause = pauses(describe)
    while not (value := condition()):
        time.sleep(next(pause))
    return value


def spawn(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **(pipes | options))


class Terminal:
    """A process on a pseudo-terminal of its own, and an emulator that shows what it drew."""

    def __init__(
        self, *arguments, size=(80, 24), env=(), controlling=True, command=COMMAND, cwd=None
    ):
        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        ignored = ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES", "LC_ALL", "LC_CTYPE")
        inherited = {key: value for key, value in os.environ.items() if key not in ignored}
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env=inherited | {"TERM": "xterm-256color", "LANG": "C.UTF-8"} | dict(env),
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )
        os.close(slave)
        self.output = b""
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self._fed = 0

    def send(self, keys):
        os.write(self.master, keys if isinstance(keys, bytes) else keys.encode())

    def read(self, timeout):
        """What arrives first within the timeout."""
        try:
            ready = select.select([self.master], [], [], timeout)[0]
            received = os.read(self.master, 1 << 16) if ready else b""
        except OSError:  # the process has closed its side
            received = b""
        self.output += received
        return received

    def drain(self, quiet=0.3):
        """All that arrives until there is a pause."""
        return b"".join(iter(lambda: self.read(quiet), b""))

    def text(self):
        self.read(0)
        self._stream.feed(self.output[self._fed :])
        self._fed = len(self.output)
        return "\n".join(self.screen.display)

    def see(self, text):
        wait_until(lambda: text in self.text(), self.text)
        return self.text()

    def wait(self):
        wait_until(lambda: not self.read(0) and self.process.poll() is not None, self.text)
        self.drain(0)
        return self.process.returncode

    def hang_up(self):
        os.close(self.master)
        self.master = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        if self.master is not None:
            self.hang_up()
