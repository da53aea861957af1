"""An ordering: the symbols, least first, and the contexts in which they stand otherwise."""

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.choices import Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.transform.orderings.contexts import NO_CONTEXTS, Contexts


class Ordering(bytes):
    """The base ordering as `bytes`, least symbol first, which carries its `contexts` along.

    Plain `bytes` is an ordering without contexts, and equals one. `Ordering(order)` takes either.
    """

    contexts: Contexts

    def __new__(cls, order: bytes, contexts: Contexts | None = None) -> "Ordering":
        self = super().__new__(cls, order)
        self.contexts = contexts_of(order) if contexts is None else contexts
        return self

    def __eq__(self, other: object) -> bool:
        same_base = super().__eq__(other)
        if same_base is not True:
            return same_base
        return self.contexts == getattr(other, "contexts", NO_CONTEXTS)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        return super().__repr__() + (f" with {self.contexts!r}" if self.contexts else "")

    __str__ = __repr__

    def __radd__(self, leading: bytes) -> "Ordering":
        """`separator + order` puts the separator first in every context."""
        base = leading + self.base.translate(None, leading)
        return Ordering(base, self.contexts.led_by(leading))

    @property
    def base(self) -> bytes:
        """The ordering without its contexts."""
        return b"".join((self, b""))

    def after(self, prefix: bytes) -> bytes:
        """The order of the symbols that follow this common prefix."""
        listed = self.contexts.get(self.contexts.ending(prefix), b"")
        return restrict_order(listed, self.base)

    def with_order_after(self, context: bytes, symbols: bytes) -> "Ordering":
        """This ordering, with these symbols first after a context. A first one sets the depth."""
        if not context:
            return Ordering(restrict_order(symbols, self.base), self.contexts)
        table = self.contexts or Contexts.of(max(len(context), self.contexts.depth), {})
        return Ordering(self, table.replacing(table.ending(context), symbols))


def contexts_of(order: bytes) -> Contexts:
    """The table of an ordering, which is empty for plain `bytes`."""
    return getattr(order, "contexts", NO_CONTEXTS)


def require_plain(order: bytes, what: str) -> None:
    """Refuse contexts where they would otherwise be ignored."""
    if contexts_of(order):
        raise BwtError(f"{what} needs an ordering without contexts (k = 0), and this one has some")


def require_sortable(order: bytes, variant: Variant) -> None:
    """Only the marker variant can follow contexts."""
    if variant != "marker":
        require_plain(order, f"the {variant} variant")


def restrict_order(order: bytes, alphabet: bytes) -> bytes:
    """Drop the bytes that are not in the alphabet; those left out follow in byte order."""
    base = bytes(symbol for symbol in dict.fromkeys((*order, *alphabet)) if symbol in alphabet)
    contexts = contexts_of(order)
    return Ordering(base, contexts) if contexts else base


def move_symbol(order: bytes, source: int, target: int) -> bytes:
    """The ordering with the symbol at place `source` moved to place `target`."""
    moved = bytearray(order)
    moved.insert(target, moved.pop(source))
    return bytes(moved)


def rank_table(order: bytes) -> Bytes:
    """Each byte value's place in the ordering; bytes left out follow in byte order."""
    ranks = np.empty(256, np.uint8)
    ranks[list(restrict_order(order, bytes(range(256))))] = np.arange(256)
    return ranks
