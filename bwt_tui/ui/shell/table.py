"""The one table of actions. Keys, hints, help, the palette and their page all come from it."""

from dataclasses import replace
from pkgutil import resolve_name

from bwt_tui.ui.commands.find import Find
from bwt_tui.ui.commands.marks import Marks
from bwt_tui.ui.commands.move import Move
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.commands.records import Records
from bwt_tui.ui.commands.texts import Texts
from bwt_tui.ui.shared.actions import Action
from bwt_tui.ui.shell.app_commands import AppCommands, ToolCommands
from bwt_tui.ui.shell.exports import Exports
from bwt_tui.ui.shell.files import Files
from bwt_tui.ui.shell.map_commands import MapCommands
from bwt_tui.ui.shell.recovery import Recovery
from bwt_tui.ui.tools import TOOLS

_COMMANDS = (
    Move,
    Find,
    Marks,
    Records,
    MapCommands,
    Panes,
    Texts,
    ToolCommands,
    Files,
    Exports,
    Recovery,
    AppCommands,
)


def all_actions() -> list[Action]:
    """Scope by scope, each in the order in which it declares them."""
    tools = {resolve_name(name): job for job, names in TOOLS.items() for name in names}
    scopes = [owner.scope for owner in (*_COMMANDS, *tools)]
    members = (member for owner in (*tools, *_COMMANDS) for member in vars(owner).values())
    actions = (
        replace(each, job=tools.get(each.owner, "")) if each.scope == ToolCommands.scope else each
        for each in members
        if isinstance(each, Action)
    )
    return sorted(actions, key=lambda action: scopes.index(action.scope))
