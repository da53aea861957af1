"""The life of the document's search: starting, pausing, stopping and detaching it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from bwt_tui.base.errors import BwtError
from bwt_tui.session.detach import detach_search
from bwt_tui.session.live import OwnSearch, WatchedSearch
from bwt_tui.session.model import Result
from bwt_tui.session.resume import carry_on, search_for
from bwt_tui.session.searches import SearchStatus, require_search
from bwt_tui.ui.draw.lines import duration
from bwt_tui.ui.shared.actions import Action
from bwt_tui.ui.shared.dialogs import Choice, Question
from bwt_tui.ui.shared.panel import Panel

# A shorter search is repeated about as soon as a question is read.
_SECONDS_WORTH_ASKING = 30


class SearchControl(Panel):
    stop: ClassVar[Action]

    def start_search(self, result: Result, earlier: list[Result] | None = None) -> None:
        """Run a search here, in place of any that is running. `earlier` replaces the results."""
        document = self.shell.document
        if isinstance(self._live(), WatchedSearch):
            raise BwtError(f"a search is going on; {self.key(self.stop)} stops it")
        scorer = None if self.session.other_texts else self.workspace.scorer
        search = search_for(self.session, result, scorer)

        def start() -> None:
            if earlier is not None:
                self.session.results = earlier
            document.forget_figures()
            self.session.add_result(result)
            document.search = OwnSearch(search, result)

        if document.search:
            self.stop_search(then=start)
        else:
            start()

    def pause_or_carry_on(self) -> None:
        live, results = self._live(), self.session.results
        if isinstance(live, WatchedSearch):
            raise BwtError(f"another process's search cannot pause; {self.key(self.stop)} stops it")
        if live:
            is_paused = live.search.snapshot().phase == "paused"
            (live.search.resume if is_paused else live.search.pause)()
            self.shell.tick()
        elif results and results[-1].progress.phase != "finished":
            trial = self.session.copy()  # a refusal must not cost the stored result
            self.start_search(carry_on(trial, {}), trial.results)
        else:
            raise BwtError("there is no search to pause or carry on")

    def stop_search(self, then: Callable[[], None] | None = None) -> None:
        """Another process's search, or a long one, is not ended by one key."""
        if (live := self._live()) is None:
            raise BwtError("no search is running")

        def stop() -> None:
            if self.shell.document.search is live:
                live.stop()
                self.shell.tick()
            if then:
                then()

        seconds = live.result().progress.seconds
        if isinstance(live, OwnSearch) and seconds < _SECONDS_WORTH_ASKING:
            stop()
            return
        text = f"It has searched for {duration(seconds)}. "
        text += "A new one takes its place." if then else "Its best ordering is kept."
        self.shell.ask(Question("Stop the search?", text, {"y": Choice("stop it", stop)}))

    def detach_search(self, fresh: Result, seconds: float | None, path: Path) -> None:
        """Hand the running search, or else `fresh`, to another process for `seconds` more."""
        if self.shell.jobs.is_writing:
            self.shell.after_writing(lambda: self.detach_search(fresh, seconds, path))
            return
        document, live = self.shell.document, self._live()
        if isinstance(live, WatchedSearch):
            raise BwtError("this search is in the background already")
        if live:  # it only pauses, until the other process has taken over
            live.search.pause()
        session = document.snapshot()
        result = session.results.pop() if live else fresh
        if seconds:
            limit = result.progress.seconds + seconds
            result = replace(result, settings=replace(result.settings, seconds=limit))

        def hand_over() -> SearchStatus:
            detach_search(session, result, path)
            return require_search(path)

        def handed_over(status: SearchStatus) -> None:
            document.follow(path, status, session)
            self.shell.say(f"You can quit now; `bwt-tui watch {path}` shows this search again.")

        def failed(reason: str) -> None:
            if live:
                live.search.resume()
            self.shell.complain(reason)

        self.shell.jobs.start("detach", f"saving {path.name}", hand_over, handed_over, failed)

    def _live(self) -> OwnSearch | WatchedSearch | None:
        if "detach" in self.shell.jobs.active:
            raise BwtError("the search is being handed over; try again in a moment")
        return self.shell.document.search
