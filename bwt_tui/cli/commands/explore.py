"""`bwt-tui explore`"""

GROUP = "Explore"


def command() -> None:
    """Open the explorer."""
