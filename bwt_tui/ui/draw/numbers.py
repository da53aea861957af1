"""Figures, as the screen writes them."""


def percent(value: float, digits: int = 2) -> str:
    return f"{value:+.{digits}f}%".replace("-", "−")


def signed(value: int) -> str:
    return f"{value:+,}".replace("-", "−") if value else "0"


def brief(value: float) -> str:
    """Three figures or so: `950`, `5.7M`."""
    for suffix in ("", "k", "M", "G", "T"):
        if value < 999.5 or suffix == "T":
            break
        value /= 1000
    return f"{value:.1f}{suffix}" if suffix and value < 99.95 else f"{value:.0f}{suffix}"


def duration(seconds: float) -> str:
    if seconds < 9.95:
        return f"{seconds:.1f} s"
    if seconds < 600:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
