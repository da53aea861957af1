"""Reading several inputs, of which some may be pipes that one program fills in turn."""

import io
import os
import stat
from collections.abc import Iterable, Iterator
from concurrent.futures import wait
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import in_background
from bwt_tui.text.pieces import PIECE, join_bounded
from bwt_tui.text.read import read_bytes, read_pieces, short_name


class Stream(NamedTuple):
    """Contents that can be read only once."""

    name: str
    pieces: Iterator[bytes]


class Reader:
    """Gives what `read_bytes` gives, and keeps what it took from pipes, for `again`.

    It starts to read all the pipes: their writer may wait on one while we wait on another.
    """

    def __init__(self, sources: Iterable[str]) -> None:
        sources = list(sources)
        pipes = pipes_among(sources)
        once = {*pipes, *(source for source in sources if source == "-")}
        self._taken = {source: io.BytesIO() for source in once}
        self._rest = {source: read_pieces(source) for source in once}
        self._started = {
            source: in_background(partial(self._read, source)) for source in pipes if pipes[1:]
        }

    def __call__(self, source: str) -> tuple[bytes, str]:
        started = self._started.pop(source, None)
        return started.result() if started else self._read(source)

    def again(self, source: str) -> str | Stream:
        """A source from its start, however far it has been read."""
        if source not in self._taken:
            return source
        return Stream(short_name(source), self._from_start(source))

    def forget(self, source: str) -> None:
        self._taken.pop(source, None)

    def _read(self, source: str) -> tuple[bytes, str]:
        if source not in self._taken:
            return read_bytes(source)
        name = short_name(source)
        return join_bounded(self._rest[source], name, self._taken[source]), name

    def _from_start(self, source: str) -> Iterator[bytes]:
        if source in self._started:
            wait([self._started.pop(source)])
        with self._taken.pop(source) as taken:
            taken.seek(0)
            yield from iter(partial(taken.read, PIECE), b"")
        yield from self._rest[source]


def pipes_among(sources: Iterable[str]) -> list[str]:
    """It refuses a pipe that is named twice, and a source that is not there."""
    statuses = [(source, _status(source)) for source in sources]
    pipes = [(source, own) for source, own in statuses if own and stat.S_ISFIFO(own.st_mode)]
    if [source for source, _ in statuses].count("-") > 1:
        raise BwtError("only one input can be standard input")
    for (source, own), (other, others) in combinations(pipes, 2):
        if os.path.samestat(own, others):
            raise BwtError(f"{source} and {other} are one pipe, which can be read only once")
    for source, status in statuses:
        if status is None and source != "-":
            read_bytes(source)  # says why it cannot be read, before any wait for a writer
    return [source for source, _ in pipes]


def _status(source: str) -> os.stat_result | None:
    try:
        return os.fstat(0) if source == "-" else Path(source).stat()
    except (OSError, ValueError):
        return None
