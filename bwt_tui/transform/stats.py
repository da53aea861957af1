"""The figures by which orderings are compared."""

from dataclasses import dataclass

# A run's length is stored in one byte.
LONGEST_RUN = 255


@dataclass(frozen=True)
class Stats:
    """The runs and run-length size of a text's transform under one ordering."""

    order: bytes
    """The symbols, least first."""
    length: int
    """The bytes in the text, n."""
    runs: int
    """The maximal blocks of equal symbols in the last column, r."""
    rle_bytes: int
    """Two bytes for each run, with runs over 255 split."""

    @property
    def change_percent(self) -> float:
        """The size against the text's own; negative is smaller."""
        return 100 * (self.rle_bytes - self.length) / self.length

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {
            "bytes": self.length,
            "alphabet": len(self.order),
            "runs": self.runs,
            "rle_bytes": self.rle_bytes,
            "change_percent": self.change_percent,
            "order": list(self.order),
        }
