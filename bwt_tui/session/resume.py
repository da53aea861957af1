"""From a stored result to the search that carries it on."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bwt_tui.optimize.search.plan import searched_texts
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import OrderSpec
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.session.model import Pane, Result, Session, name_for
from bwt_tui.sources.matrices import default_order_name, order_for
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer

# A search that changes any of these is a new one.
_IDENTITY = ("method", "objective", "context", "variant")


def unstarted(settings: Settings, order: Ordering) -> Result:
    """A search that is yet to score its first ordering."""
    return Result(settings, order, Progress("preparing", settings.method))


def new_search(
    texts: Sequence[Source], settings: Settings, start: OrderSpec | None
) -> tuple[Session, Result]:
    """A session with one pane on the starting ordering, and the search to run in it."""
    order = order_for(start, *texts, seed=settings.seed)
    name = name_for(start) if isinstance(start, str) else "start"
    if start is None:
        name = default_order_name(texts[0])
    pane = Pane.of(name, order, settings.variant, texts[0])
    return Session(texts[0], [pane], other_texts=list(texts[1:])), unstarted(settings, order)


def search_for(
    session: Session, result: Result, scorer: Callable[..., "Scorer"] | None = None
) -> Search:
    texts = searched_texts(session.texts, result.settings.variant)
    start = result.start_order.restricted_to(common_alphabet(texts))
    resume = result.progress if result_fits(texts, result) else None
    return Search(
        texts, start, result.settings, resume=resume, scorer=scorer, sorted_already=session.matrices
    )


def carry_on(session: Session, changes: dict[str, Any]) -> Result:
    """The session's last search with some settings changed. A new limit counts from now.

    If it can go on, it is taken out of the session. If not, a new one starts from its best.
    """
    if not session.results:
        return unstarted(Settings(**changes), session.panes[session.active].order_for_all)
    last = session.results[-1]
    before, progress = last.settings, last.progress
    has_new_limit = bool({"seconds", "evaluations"} & changes.keys())
    unlimited = replace(before, seconds=None, evaluations=None) if has_new_limit else before
    settings = replace(unlimited, **changes)
    is_same = all(getattr(before, name) == getattr(settings, name) for name in _IDENTITY)
    if not (is_same and result_fits(searched_texts(session.texts, settings.variant), last)):
        return unstarted(settings, last.best_order)
    if has_new_limit:
        settings = replace(
            settings,
            seconds=settings.seconds and settings.seconds + progress.seconds,
            evaluations=settings.evaluations and settings.evaluations + progress.evaluations,
        )
    session.results.pop()
    return replace(last, settings=settings)


def result_fits(texts: Sequence[Source], result: Result) -> bool:
    """Whether the result's figures are for the texts that the session has now."""
    if (best := result.progress.best) is None or best.length != sum(map(len, texts)):
        return False
    return bytes(sorted(best.order)) == common_alphabet(texts)
