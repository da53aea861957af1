"""Styles by meaning.

They use the terminal's own sixteen colours, which every terminal has and which take the fewest
bytes. No colour stands alone: each comes with a glyph, a weight or a place.
"""

PLAIN = ""
STRONG = "bold"
HEADING = "bold underline"
QUIET = "dim"
KEY = "bold cyan"
FRAME = "dim"
ACTIVE_FRAME = "cyan"
PANEL_FRAME = "blue"
SELECTED = "reverse"
CURSOR = "reverse"
IDLE_CURSOR = "bold"
MATCH = "bold yellow"
STARRED = "reverse bold yellow"
NOTE = "yellow"
MARK = "bold magenta"
MARKER = "bold red"
SHARED_PREFIX = "underline"
DECIDER = "bold reverse cyan"
CURSOR_DECIDER = "bold not reverse underline cyan"
RUN = "green"
SAP_INTERVAL = "bold cyan"
RUN_START = "underline"
BREAKER = "bold red"
GOOD = "bold green"
BAD = "bold red"
CHART = "cyan"

_SERIES = ("cyan", "yellow", "magenta", "green", "red", "blue")


def series(index: int) -> str:
    """The colour of one of several curves or cycles."""
    return _SERIES[index % len(_SERIES)]


def gain_or_loss(change: float) -> str:
    """Smaller is better."""
    return GOOD if change < 0 else BAD if change > 0 else PLAIN
