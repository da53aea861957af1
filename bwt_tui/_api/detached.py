"""Searches that live in a session file, in a process of their own."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from bwt_tui._api.inputs import TextLike, sources_for, variant_for
from bwt_tui.base.choices import Depth, Objective, RecordOrder, VariantName
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Method, Moves, Scan, Settings, default_objective
from bwt_tui.orderings.notation import OrderSpec
from bwt_tui.session.detach import detach_search
from bwt_tui.session.resume import carry_on, new_search
from bwt_tui.session.searches import SearchState, require_new_file, require_search, stop_search
from bwt_tui.session.storage import load_session


class Run:
    """The search in a `.bwts` file, whoever started it and on whichever host.

    >>> run = Run.start("to be or not to be, that is the question", "run.bwts", seconds=600)
    >>> run.state
    'running'
    >>> _ = run.stop()
    >>> Run("run.bwts").state
    'stopped'
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).resolve()
        require_search(self._path)

    @classmethod
    def start(
        cls,
        texts: TextLike | Sequence[TextLike],
        path: str | os.PathLike[str],
        *,
        method: Method = "auto",
        order: OrderSpec | None = None,
        objective: Objective | None = None,
        moves: Moves = "swap",
        scan: Scan = "lex",
        seconds: float | None = None,
        evaluations: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        context: Depth | None = None,
        variant: VariantName | None = None,
        records: RecordOrder = "input",
    ) -> Self:
        """Start a search with a limit in the background, as `optimize --save --detach` does."""
        chosen = variant_for(texts, variant, records)
        objective = default_objective(context) if objective is None else objective
        settings = Settings(
            method, objective, moves, scan, seconds, evaluations, seed, threads, context, chosen
        )
        require_new_file(Path(path))
        detach_search(*new_search(sources_for(chosen, texts), settings, order), Path(path))
        return cls(path)

    @property
    def state(self) -> SearchState:
        """`running`, `finished`, `stopped`, or `dead` if its process went without a word."""
        return require_search(self._path).state

    @property
    def progress(self) -> Progress:
        """The latest checkpoint."""
        return require_search(self._path).checkpoint.result.progress

    def stop(self) -> Progress:
        """End the search, and wait for its last checkpoint."""
        return stop_search(self._path).checkpoint.result.progress

    def resume(self, *, seconds: float | None = None, evaluations: int | None = None) -> None:
        """Carry on in the background: to the search's own limit, or for this much more."""
        limits = {"seconds": seconds, "evaluations": evaluations}
        changes = {name: limit for name, limit in limits.items() if limit is not None}
        session = load_session(self._path)
        detach_search(session, carry_on(session, changes), self._path)
