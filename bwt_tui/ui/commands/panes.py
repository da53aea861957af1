"""Adding, arranging and closing panes."""

from collections.abc import Callable
from functools import partial

from bwt_tui.base.choices import PRESETS, VARIANTS, Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import KINDS, Feature
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.orderings.presets import common_alphabet, presets_for
from bwt_tui.session.model import PANE_WIDTHS, name_for
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Choice, Picker, Prompt
from bwt_tui.ui.shared.shell import Handler

_WIDTH_STEP = 2


class Panes(Handler):
    scope, heading = "panes", "Panes"

    @action("a", "Add a pane", "add")
    def add(self) -> None:
        offered = presets_for(self.session.text)

        def own(typed: str) -> Choice | None:
            is_spelled_out = typed.startswith(("@", "[", "0x", "random:")) or "," in typed
            if is_spelled_out or typed in PRESETS.keys() - offered:
                return Choice(typed, partial(self._add, typed), "this ordering")
            return None

        pane, names = self.workspace.pane, {pane.name for pane in self.session.panes}
        presets = sorted(offered, key=lambda name: (name in names, name != "chapin-tate"))
        choices = [Choice(name, partial(self._add, name), PRESETS[name]) for name in presets]
        copy = partial(self.workspace.add_pane, pane.name, pane.order_for_all, pane.variant)
        choices.append(Choice("copy", copy, "this pane's ordering"))
        hint = "a preset, a list such as c,a,0x20, or @FILE"
        self.shell.ask(Picker("Add a pane", choices, hint, own))

    def show_order(self, name: str, order: Ordering, variant: Variant = "marker") -> None:
        """Go to the pane with this ordering, adding it if there is none."""
        wanted = order.restricted_to(common_alphabet(self.session.texts)), variant
        for index, pane in enumerate(self.session.panes):
            if (self.session.order_of(pane), pane.variant) == wanted:
                self.session.active = index
                self.shell.say(f"Pane {index + 1} has this ordering.")
                return
        self.workspace.add_pane(name, order, variant)

    def resolve(self, spec: str, then: Callable[[Ordering], object]) -> None:
        """Work out an ordering: at once, but for the one preset that needs a compiled kernel."""
        resolve = partial(resolve_order, spec, *self.session.texts)
        if spec == "fda":
            self.shell.jobs.start("preset", "factorising the text", resolve, then)
        else:
            self.shell.jobs.when_known("preset", "rebuilding the text", resolve, then)

    @action("v", "Tabs or side by side", "split")
    def split(self) -> None:
        self.session.split = not self.session.split
        if self.session.split and len(self.session.panes) == 1:
            self.shell.say(f"Side by side, once {self.key(self.add)} has added a pane.")

    def _cycle(self, step: int) -> None:
        self.session.active = (self.session.active + step) % len(self.session.panes)

    next = binding("tab", "Next pane", _cycle, 1)
    previous = binding("shift+tab", "Previous pane", _cycle, -1)

    @action("1 2 3 4 5 6 7 8 9", "Pane by number", is_numbered=True)
    def select(self, index: int) -> None:
        if index >= len(self.session.panes):
            raise BwtError(f"there is no pane {index + 1}; {self.key(self.add)} adds one")
        self.session.active = index

    @action("f", "All panes follow the cursor", "follow")
    def follow(self) -> None:
        if not self.session.follow:
            self.workspace.align_panes()
        self.session.follow = not self.session.follow

    @action("=", "Bring all panes here once")
    def align(self) -> None:
        self.workspace.align_panes()
        self.shell.say("Every pane is on this rotation.")

    def _move(self, step: int) -> None:
        self.workspace.move_pane(step)

    def _resize(self, step: int) -> None:
        if not self.session.split:
            raise BwtError(f"panes have widths when side by side; press {self.key(self.split)}")
        pane = self.workspace.pane
        pane.width = max(PANE_WIDTHS[0], min(pane.width + step, PANE_WIDTHS[-1]))

    move_left = binding("<", "Move the pane left", _move, -1)
    move_right = binding(">", "Move the pane right", _move, 1)
    wider = binding("+", "Widen the pane", _resize, _WIDTH_STEP)
    narrower = binding("-", "Narrow the pane", _resize, -_WIDTH_STEP)

    @action("c", "Suffix array (SA) column")
    def suffix_array(self) -> None:
        pane = self.workspace.pane
        pane.shows_sa = not pane.shows_sa
        if pane.shows_sa:
            is_offered = not (pane.shows_lcp or self.shell.refusal(self.lcp))
            more = f"; {self.key(self.lcp)} adds the LCP" if is_offered else ""
            self.shell.say(f"SA is the text position at which each row starts{more}.")

    @action("^", "LCP column", needs=[Feature.LCP_ARRAY])
    def lcp(self) -> None:
        pane = self.workspace.pane
        pane.shows_lcp = not pane.shows_lcp
        if pane.shows_lcp:
            self.shell.say("LCP is how many symbols each row shares with the one above.")

    @action("~", "Fold like rows, or stop", "unfold")
    def fold(self) -> None:
        self.session.folds = not self.session.is_folded
        if self.session.folds:
            key = self.key(self.open_fold)
            self.shell.say(f"Rows that look the same take one line; {key} opens such a fold.")

    @action("enter", "Open or close this fold", "open")
    def open_fold(self) -> None:
        workspace, matrix, pane = self.workspace, self.workspace.matrix, self.workspace.pane
        if pane.folding and pane.row in pane.folding.opened(matrix):
            pane.folding.open(None)
        elif pane.folding and workspace.cursor_fold:
            pane.line = workspace.cursor_line
            pane.folding.open(pane.row)
        elif pane.folding:
            self.shell.say("No other row looks like this one.")

    @action("V", "Variant of the transform", needs=[Feature.VARIANTS])
    def variant(self) -> None:
        def choose(variant: Variant) -> None:
            self.workspace.remember(f"making {pane.name} {variant}")
            self.workspace.reorder(pane, pane.order, variant)

        pane = self.workspace.pane
        choices = [Choice(name, partial(choose, name), KINDS[name].about) for name in VARIANTS]
        selected = VARIANTS.index(pane.variant)
        self.shell.ask(Picker("Sort the rotations of", choices, selected=selected))

    @action("", "Rename the pane")
    def rename(self) -> None:
        def submit(name: str) -> None:
            if not name.strip():
                raise BwtError("a pane needs a name")
            self.workspace.remember(f"renaming {pane.name}")
            pane.name = name.strip()[:100]

        pane = self.workspace.pane
        self.shell.ask(Prompt("Name", submit, initial=pane.name))

    @action("x", "Close the pane")
    def close(self) -> None:
        name = self.workspace.pane.name
        self.workspace.close_pane()
        self.shell.say(f"Closed {name}; {self.key(self.undo)} brings it back.")

    @action("u", "Undo", "undo")
    def undo(self) -> None:
        self.shell.say(f"Undid {self.workspace.undo()}; {self.key(self.redo)} redoes it.")
        self.shell.text_changed()

    @action("ctrl+r", "Redo")
    def redo(self) -> None:
        self.shell.say(f"Redid {self.workspace.redo()}.")
        self.shell.text_changed()

    def _add(self, spec: str) -> None:
        workspace = self.workspace
        variant = workspace.pane.variant
        names = {pane.name for pane in self.session.panes}
        if spec == "random":  # another one each time
            spec = next(s for n in range(len(names) + 1) if (s := f"random:{n}") not in names)
        self.resolve(spec, lambda order: workspace.add_pane(name_for(spec), order, variant))
