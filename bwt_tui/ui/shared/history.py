"""What a prompt was answered before."""

from collections.abc import Iterable

_KEPT = 100


class History:
    """The entries, oldest first, and after them the draft that is being typed."""

    def __init__(self, entries: Iterable[str] = ()) -> None:
        self.entries = list(entries)
        self.place = len(self.entries)
        self._draft = ""

    def rewind(self) -> None:
        self.place = len(self.entries)

    def add(self, entry: str) -> None:
        if entry:
            self.entries = [*(other for other in self.entries if other != entry), entry][-_KEPT:]
        self.rewind()

    def recall(self, place: int, typed: str) -> str:
        """The entry at a place. Past either end, what is `typed` stays."""
        if not 0 <= place <= len(self.entries):
            return typed
        if self.place == len(self.entries):
            self._draft = typed
        self.place = place
        return [*self.entries, self._draft][place]
