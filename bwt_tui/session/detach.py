"""Handing a search to a background process. Run as a module, this is that process."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from bwt_tui.base.errors import USER_ERRORS, BwtError
from bwt_tui.base.overwriting import ending_if_overwritten
from bwt_tui.base.threads import in_background
from bwt_tui.session.lock import WriterLock
from bwt_tui.session.model import Result, Session
from bwt_tui.session.resume import search_for
from bwt_tui.session.searches import begin_search, record_failure, supervise
from bwt_tui.session.storage import load_session


def detach_search(session: Session, result: Result, path: Path) -> int:
    """Save the session, and carry `result` on in a new process. Returns the process's id."""
    if not result.settings.will_end:
        raise BwtError("a detached search needs a limit on its seconds or evaluations")
    search_for(session, result)  # what is out of reach is refused here, not in the background
    lock = WriterLock.acquire(path)
    try:
        begin_search(session, result, lock)
        # The child inherits the lock, so there is no moment at which the search looks dead.
        child = spawn(__name__, path, lock.descriptor)
    except BaseException:
        lock.release()
        raise
    lock.hand_over()
    return child.pid


def spawn(
    module: str, path: Path, descriptor: int, stdin: int = subprocess.DEVNULL
) -> "subprocess.Popen[bytes]":
    """Run a module in a process that outlives the terminal, and shares an open file."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", module, str(path.resolve()), str(descriptor)],
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        pass_fds=[descriptor],
        start_new_session=True,
    )
    in_background(child.wait)
    return child


def _carry_on(path: Path, descriptor: int) -> None:
    with WriterLock(path, descriptor):
        try:
            with ending_if_overwritten():
                session = load_session(path)
                search = search_for(session, session.results[-1])
                for number in (signal.SIGINT, signal.SIGTERM):
                    signal.signal(number, lambda *_: in_background(search.stop))
                supervise(search, path)
        except USER_ERRORS as error:  # nobody reads this process's output
            record_failure(path, error)


if __name__ == "__main__":
    _carry_on(Path(sys.argv[1]), int(sys.argv[2]))
    # A stopped search may still be compiling, and a normal exit would wait for that.
    os._exit(0)
