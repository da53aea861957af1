"""Ending in good order when another program overwrites a file that is mapped.

`cp` and `ropebwt3 build -o` truncate a file in place. Its map then shows the new bytes, and reading
past their end raises SIGBUS. A handler in Python would run too late, since the read is tried again
as soon as the signal returns. So ours is called from C, and puts zeros in the place of the file.
"""

import ctypes
import mmap
import os
import signal
import threading
import weakref
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bwt_tui.base.errors import BwtError

_MAP_FIXED = 0x10
_SECONDS_BETWEEN_LOOKS = 0.25
_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)


class _Map(NamedTuple):
    name: str
    descriptor: int
    address: int
    size: int
    modified: int

    @property
    def has_changed(self) -> bool:
        try:
            status = os.fstat(self.descriptor)
        except OSError:  # on NFS, it was replaced from another machine
            return True
        return (status.st_size, status.st_mtime_ns) != (self.size, self.modified)


class _Watch:
    def __init__(self) -> None:
        self.complaint = ""
        self._maps: list[_Map] = []
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._handler: object = None

    def add(self, owner: object, new: _Map) -> None:
        with self._lock:
            self._maps.append(new)
            weakref.finalize(owner, self._remove, new)
            if self._handler is None:
                self._handler = _Handler(self._on_bus_error)
                ctypes.CDLL(None).signal(signal.SIGBUS, self._handler)
                threading.Thread(target=self._keep_looking, daemon=True).start()

    def look(self) -> None:
        with self._lock:
            for each in self._maps:
                if each.has_changed:
                    self._complain(f"{each.name} was changed by another program while in use")

    def end(self) -> None:
        self._ended.set()
        self.look()
        if self._handler is not None and not self.complaint:
            ctypes.CDLL(None).signal(signal.SIGBUS, None)

    def _keep_looking(self) -> None:
        while not self._ended.wait(_SECONDS_BETWEEN_LOOKS):
            self.look()

    def _remove(self, old: _Map) -> None:
        with self._lock:
            self.look()
            self._maps.remove(old)
            os.close(old.descriptor)

    def _complain(self, complaint: str) -> None:
        if not self.complaint:
            self.complaint = complaint
            if not self._ended.is_set():
                interrupt_main()

    def _on_bus_error(self, _number: int) -> None:
        library, zeros = ctypes.CDLL(None), mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | _MAP_FIXED
        with self._lock:
            self.look()
            for each in self._maps:
                self._complain(f"{each.name} can no longer be read")
                place = ctypes.c_void_p(each.address), ctypes.c_size_t(each.size)
                library.mmap(*place, mmap.PROT_READ, zeros, -1, ctypes.c_long(0))
            library.signal(signal.SIGBUS, None)  # another would not be ours


_watches: list[_Watch] = []


@contextmanager
def ending_if_overwritten() -> Iterator[None]:
    """Meanwhile, a change to a mapped file acts as Ctrl-C does, and then becomes an error."""
    _watches.append(watch := _Watch())
    try:
        yield
    finally:
        _watches.remove(watch)
        watch.end()
        if watch.complaint:
            raise BwtError(watch.complaint)


def watch_map(owner: object, name: str, descriptor: int, address: int, size: int) -> None:
    """For as long as `owner` lives. Outside `ending_if_overwritten`, nothing is watched."""
    for watch in _watches[-1:]:
        modified = os.fstat(descriptor).st_mtime_ns
        watch.add(owner, _Map(name, os.dup(descriptor), address, size, modified))


def overwriting() -> str:
    """The complaint, if a mapped file has changed. What is read from any is then worthless."""
    for watch in _watches[-1:]:
        watch.look()
        return watch.complaint
    return ""
