"""What the active pane lacks, and the keys that lead to it. All follows from the table of kinds."""

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import KINDS, Feature
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.commands.records import Records
from bwt_tui.ui.shared.keymap import key_label
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.tools.optimiser.panel import OptimiserPanel


def require(shell: Shell, feature: Feature) -> None:
    """Say why the active pane cannot have a feature, and how to get it."""
    if refusal := shell.workspace.pane.kind.refusal(feature):
        way_on = _way_to(shell, feature)
        raise BwtError(f"{refusal}; {way_on}" if way_on else refusal)


def _way_to(shell: Shell, feature: Feature) -> str:
    kind, key = shell.workspace.pane.kind, shell.keymap.key_for
    pane_keys = shell.keymap.actions[Panes.select.id].keys
    for number, pane in enumerate(shell.workspace.session.panes):
        if pane.kind.supports(feature):
            press = key_label(pane_keys[number]) if number < len(pane_keys) else key(Panes.next)
            return f"press {press} for {pane.name}"
    if KINDS[kind.name].supports(feature):  # it is the source that lacks it, not the pane
        return ""
    if kind.supports(Feature.CONTEXT_LIST):
        return f"{key(Panes.add)} adds a pane without contexts"
    if kind.supports(Feature.CONTEXTS) and KINDS["contexts"].supports(feature):
        return f"{key(OptimiserPanel.opener)} then {key(OptimiserPanel.contexts)} searches for some"
    if feature is Feature.RECORD_ORDER and not shell.refusal(Records.orders):
        return f"{key(Records.orders)} shows the record orders"
    return f"{key(Panes.variant)} changes the variant" if kind.supports(Feature.VARIANTS) else ""
