"""Running the app on a real terminal, from start to exit."""

import asyncio
from pathlib import Path
from typing import Literal, NamedTuple

from bwt_tui.base.jit.compile_progress import set_compile_listener
from bwt_tui.base.threads import in_background
from bwt_tui.session.activities import has_history
from bwt_tui.session.document import EXAMPLE, Document
from bwt_tui.session.live import WatchedSearch
from bwt_tui.ui import terminal
from bwt_tui.ui.app import ExplorerApp
from bwt_tui.ui.config import Config
from bwt_tui.ui.guard import Guard
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files
from bwt_tui.ui.shell.recovery import Recovery
from bwt_tui.ui.tools.watch import WatchPanel

First = Literal["panes", "search", "running", "home"] | Path
"""The first screen. `home` is the list of work if there is any, and a path is a sweep's."""


class Ending(NamedTuple):
    status: int
    note: str = ""


def show_first(explorer: Explorer, first: First) -> None:
    key = explorer.keymap.key_for
    if first == "search":
        explorer.watch_search()
    elif isinstance(first, Path):
        explorer.attempt(lambda: explorer.open_path(first))
        explorer.ways_back[explorer.scope] = WatchPanel.scope
    elif first == "running" or (first == "home" and has_history()):
        explorer.tool(WatchPanel).lists_recent_files = first == "home"
        explorer.show_tool(WatchPanel.scope)
    elif explorer.session.text is EXAMPLE:
        lesson = explorer.keymap.actions["tools.lesson"]
        explorer.say(
            f"This is an example. {key(lesson)} is a lesson, {key(Files.open)} opens a file, "
            f"and {key(Files.type_text)} takes a typed text."
        )
    else:
        Files(explorer).mention_session()
    if first in ("panes", "home"):
        Recovery(explorer).offer()


def explore(document: Document, config: Config, notes: list[str], first: First) -> Ending:
    """Run until the user quits. Any other ending leaves a recovery session.

    `notes` were given while the document was read.
    """

    def greet(explorer: Explorer) -> None:
        app.call_after_refresh(in_background, app.warm_up.run, yielding=True)
        for note in notes:
            explorer.add_note(note)
        show_first(explorer, first)

    def worth_saving() -> Document | None:
        current = app.explorer.document
        is_only_viewed = current.session.text is EXAMPLE or current.path is not None
        return None if is_only_viewed and not current.is_unsaved else current

    set_compile_listener(None)  # the header says it from now on
    terminal.take_terminal()
    loop = asyncio.new_event_loop()
    app = ExplorerApp(document, config, greet)
    guard = Guard(worth_saving, lambda: loop.call_soon_threadsafe(app.exit))
    guard.start(terminal.DISPLAY)
    try:
        app.run(mouse=config.mouse, loop=loop)
    except BaseException:
        guard.rescue()
        raise
    if guard.status is not None or app.return_code:
        return Ending(guard.status or 1, guard.rescue())
    if isinstance(search := app.explorer.document.search, WatchedSearch):
        return Ending(
            0, f"the search goes on: `bwt-tui watch {search.path}` or `bwt-tui stop {search.path}`"
        )
    return Ending(0)
