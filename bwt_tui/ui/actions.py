"""The one table of actions. Keys, hints, help, the palette and docs/keys.md all come from it.

An action's id is `scope.method`: the method of that scope's handler or panel carries it out.
A panel's keys work while it is open, and come before the global ones.
"""

from dataclasses import dataclass

GLOBAL_SCOPES = {
    "move": "Move",
    "find": "Find",
    "marks": "Marks",
    "panes": "Panes",
    "tools": "Tools",
    "file": "Files",
    "app": "App",
}
PANEL_SCOPES = {
    "optimiser": "Optimiser",
    "editor": "Ordering editor",
    "advice": "Advice",
    "landscape": "Landscape",
    "compare": "Compare",
    "stepper": "Backward search",
    "repeats": "Repeats",
    "matches": "Matches",
    "cycles": "Cycles",
    "league": "League table",
    "debruijn": "De Bruijn",
}
SCOPES = GLOBAL_SCOPES | PANEL_SCOPES


@dataclass(frozen=True)
class Action:
    id: str
    keys: tuple[str, ...]
    title: str
    hint: str = ""
    """A word for the footer, or for the panel's lower edge."""

    @property
    def scope(self) -> str:
        return self.id.partition(".")[0]

    @property
    def method(self) -> str:
        return self.id.partition(".")[2]


# Its handler is told which of its keys was pressed.
NUMBERED = "panes.select"

_TABLE = (
    ("move.up", "up k", "Up a row"),
    ("move.down", "down j", "Down a row"),
    ("move.left", "left h", "Scroll left"),
    ("move.right", "right l", "Scroll right"),
    ("move.page_up", "pageup", "Up a page"),
    ("move.page_down", "pagedown", "Down a page"),
    ("move.first", "g home", "First row"),
    ("move.last", "G end", "Last row"),
    ("move.first_column", "0", "First column"),
    ("move.last_column", "$", "Last column"),
    ("move.go_to", "#", "Go to a row, position or %"),
    ("move.previous_run", "[", "Previous run"),
    ("move.next_run", "]", "Next run"),
    ("move.previous_section", "{", "Previous section"),
    ("move.next_section", "}", "Next section"),
    ("move.next_breaker", "b", "Next run breaker"),
    ("move.previous_breaker", "B", "Previous run breaker"),
    ("move.lf", ",", "Follow LF: a position back"),
    ("move.inverse_lf", ".", "Inverse LF: a position on"),
    ("find.start", "/", "Find rows by their prefix", "find"),
    ("find.next", "n", "Next match"),
    ("find.previous", "N", "Previous match"),
    ("marks.toggle", "space", "Mark this row in every pane", "mark"),
    ("marks.next", "m", "Next mark"),
    ("marks.previous", "M", "Previous mark"),
    ("marks.choose", "'", "Take all panes to a mark"),
    ("marks.clear", "", "Remove all marks"),
    ("panes.add", "a", "Add a pane", "add"),
    ("panes.split", "v", "Tabs or side by side", "split"),
    ("panes.next", "tab", "Next pane"),
    ("panes.previous", "shift+tab", "Previous pane"),
    (NUMBERED, "1 2 3 4 5 6 7 8 9", "Pane by number"),
    ("panes.follow", "f", "All panes follow the cursor", "follow"),
    ("panes.align", "=", "Bring all panes here once"),
    ("panes.move_left", "<", "Move the pane left"),
    ("panes.move_right", ">", "Move the pane right"),
    ("panes.wider", "+", "Widen the pane"),
    ("panes.narrower", "-", "Narrow the pane"),
    ("panes.variant", "V", "Marker, cyclic or extended"),
    ("panes.rename", "", "Rename the pane"),
    ("panes.close", "x", "Close the pane"),
    ("panes.undo", "u", "Undo", "undo"),
    ("panes.copy", "y", "Copy the ordering"),
    ("tools.optimiser", "o", "Optimise the ordering", "optimise"),
    ("tools.editor", "e", "Edit the ordering", "edit"),
    ("tools.advice", "A", "Advice on what to reorder"),
    ("tools.landscape", "L", "Landscape of orderings"),
    ("tools.compare", "C", "Compare two panes"),
    ("tools.stepper", "\\", "Step through backward search"),
    ("tools.repeats", "R", "Browse maximal repeats"),
    ("tools.matches", "D", "Dot plot against another file"),
    ("tools.cycles", "Y", "Cycles of the last column"),
    ("tools.league", "W", "League table"),
    ("tools.debruijn", "U", "Build a de Bruijn sequence"),
    ("tools.choose", "t", "List the tools", "tools"),
    ("tools.larger", ")", "Enlarge the tool panel"),
    ("tools.smaller", "(", "Shrink the tool panel"),
    ("file.save", "s", "Save the session", "save"),
    ("file.save_as", "S", "Save under another name"),
    ("file.save_cached", "", "Save with the sorted panes"),
    ("file.open", "O", "Open a file or session"),
    ("file.type_text", "i", "Type a text to explore"),
    ("file.export", "E", "Export the ordering or a view"),
    ("file.recover", "", "Restore a recovery session"),
    ("app.palette", ": ctrl+p", "Command palette", "commands"),
    ("app.theme", "T", "Next colour theme"),
    ("app.close", "escape", "Close the panel or search"),
    ("app.help", "?", "Help", "help"),
    ("app.quit", "q ctrl+c ctrl+q", "Quit", "quit"),
    ("optimiser.go", "enter", "Start, or open the best", "start"),
    ("optimiser.pause", "p", "Pause or carry on", "pause"),
    ("optimiser.stop", "X", "Stop the search", "stop"),
    ("optimiser.restart", "r", "New search from this pane", "new"),
    ("optimiser.configure", "c", "Method, limits and more files", "settings"),
    ("optimiser.detach", "d", "Hand over to the background", "detach"),
    ("optimiser.curves", "w", "Overlay all searches' curves", "curves"),
    ("editor.left", "left h", "Select or carry leftwards"),
    ("editor.right", "right l", "Select or carry rightwards"),
    ("editor.first", "home", "Select or carry to the start"),
    ("editor.last", "end", "Select or carry to the end"),
    ("editor.hold", "space", "Pick up or put down", "pick up"),
    ("editor.best", "*", "Move to its best place", "best place"),
    ("editor.type_list", "t", "Type a list or a preset", "type"),
    ("editor.keep", "enter", "Keep the ordering", "keep"),
    ("editor.cancel", "escape", "Put the old ordering back", "cancel"),
    ("advice.up", "up", "Previous suggestion"),
    ("advice.down", "down", "Next suggestion"),
    ("advice.apply", "enter", "Apply as a new pane", "apply as a pane"),
    ("advice.repeat", "r", "Repeat until it stalls", "repeat until it stalls"),
    ("landscape.pause", "p", "Pause or draw more", "pause"),
    ("landscape.apply", "enter", "Open the best one drawn", "open the best drawn"),
    ("compare.up", "up", "Previous section"),
    ("compare.down", "down", "Next section"),
    ("compare.show", "enter", "Go there in both panes", "go there"),
    ("compare.other", "c", "Compare with the next pane", "other pane"),
    ("compare.view", "w", "Sections or run lengths", "run lengths"),
    ("stepper.forward", "right", "Step forwards", "step"),
    ("stepper.back", "left", "Step back", "back"),
    ("stepper.type_pattern", "enter", "Type a pattern", "pattern"),
    ("repeats.up", "up", "Previous repeat"),
    ("repeats.down", "down", "Next repeat"),
    ("repeats.page_up", "pageup", "Previous page"),
    ("repeats.page_down", "pagedown", "Next page"),
    ("repeats.show", "enter", "Show its rows in every pane", "show"),
    ("repeats.sort", "w", "Longest or commonest first", "sort"),
    ("repeats.set_length", "c", "Set the least length", "length"),
    ("matches.up", "up", "Previous match"),
    ("matches.down", "down", "Next match"),
    ("matches.page_up", "pageup", "Previous page"),
    ("matches.page_down", "pagedown", "Next page"),
    ("matches.show", "enter", "Show its rows in every pane", "show"),
    ("matches.kind", "w", "MUMs or MEMs", "MUMs/MEMs"),
    ("matches.strands", "r", "One strand or both", "strands"),
    ("matches.set_length", "c", "Set the least length", "length"),
    ("matches.choose_file", "p", "Choose the second file", "file"),
    ("cycles.exchange", "X", "Exchange L with the next row's", "exchange with next row"),
    ("cycles.type_column", "c", "Type a last column", "type a column"),
    ("cycles.reset", "r", "Back to the pane's own L", "reset"),
    ("league.up", "up", "Cell above"),
    ("league.down", "down", "Cell below"),
    ("league.left", "left", "Cell to the left"),
    ("league.right", "right", "Cell to the right"),
    ("league.page_up", "pageup", "Up a page"),
    ("league.page_down", "pagedown", "Down a page"),
    ("league.table", "w", "Show W or M", "W/M"),
    ("league.lender", "enter", "Go to the tie's source", "follow a tie"),
    ("debruijn.forward", "right", "Step forwards", "step"),
    ("debruijn.back", "left", "Step back", "back"),
    ("debruijn.redraw", "r", "Draw other blocks", "redraw"),
    ("debruijn.configure", "c", "Set the order and alphabet", "order"),
    ("debruijn.open_text", "enter", "Open the sequence as a text", "open as text"),
)

ACTIONS = {id: Action(id, tuple(keys.split()), *words) for id, keys, *words in _TABLE}

# From the most useful down: a narrow footer keeps the first ones, and help and quit.
FOOTER = (
    "find.start",
    "marks.toggle",
    "panes.add",
    "panes.split",
    "tools.optimiser",
    "tools.choose",
    "file.save",
    "panes.follow",
    "tools.editor",
    "panes.undo",
    "app.palette",
)
FOOTER_END = ("app.help", "app.quit")
