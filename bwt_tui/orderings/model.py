"""An ordering: the symbols, least first, and the contexts in which they stand otherwise."""

from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.errors import BwtError
from bwt_tui.orderings.contexts import NO_CONTEXTS, Contexts

MARKER = -1
"""The end marker, wherever symbols are numbers."""


@dataclass(frozen=True)
class Ordering:
    """It is no `bytes` and no sequence, so nothing can drop its contexts unnoticed."""

    symbols: bytes
    """The base ordering, least first."""
    contexts: Contexts = NO_CONTEXTS

    @classmethod
    def from_public(cls, order: bytes) -> "Ordering":
        """The ordering in a result of the public API, such as `Stats.order`."""
        return order.ordering if isinstance(order, PublicOrder) else cls(order)

    def to_public(self) -> bytes:
        return PublicOrder(self) if self.contexts else self.symbols

    @property
    def depth(self) -> int:
        """The length of the longest contexts, k."""
        return self.contexts.depth if self.contexts else 0

    @property
    def base(self) -> "Ordering":
        return Ordering(self.symbols)

    def plain_symbols(self, user: str) -> bytes:
        """The symbols, for a user that cannot follow contexts. It refuses an ordering with some."""
        if self.contexts:
            raise BwtError(
                f"{user} needs an ordering without contexts (k = 0), and this one has some"
            )
        return self.symbols

    def restricted_to(self, alphabet: bytes) -> "Ordering":
        return Ordering(restrict_symbols(self.symbols, alphabet), self.contexts)

    def led_by(self, leading: bytes) -> "Ordering":
        """This ordering with some symbols, such as a separator, first in every context."""
        symbols = leading + self.symbols.translate(None, leading)
        return Ordering(symbols, self.contexts.led_by(leading))

    def after(self, prefix: bytes) -> bytes:
        """The order of the symbols that follow this common prefix."""
        listed = self.contexts.get(self.contexts.ending(prefix), b"")
        return restrict_symbols(listed, self.symbols)

    def rank_after(self, prefix: bytes, symbol: int) -> int:
        """A key to sort by after this common prefix. Bytes left out follow in byte order."""
        if symbol not in self.symbols:
            return 512 + symbol
        return (self.contexts.get(self.contexts.ending(prefix), b"") + self.symbols).index(symbol)

    def with_order_after(self, context: bytes, symbols: bytes) -> "Ordering":
        """This ordering, with the symbols that follow a context in this order.

        A first context sets the depth. One that is back in base order leaves the table.
        """
        if not context:
            return Ordering(restrict_symbols(symbols, self.symbols), self.contexts)
        listed = b"" if symbols == restrict_symbols(self.symbols, symbols) else symbols
        table = self.contexts or Contexts.of(max(len(context), self.contexts.depth), {})
        return Ordering(self.symbols, table.replacing(table.ending(context), listed) or NO_CONTEXTS)


class PublicOrder(bytes):
    """How the public API gives an ordering with contexts: as `bytes` that carry them along."""

    ordering: Ordering

    def __new__(cls, ordering: Ordering) -> "PublicOrder":
        self = super().__new__(cls, ordering.symbols)
        self.ordering = ordering
        return self

    @property
    def contexts(self) -> Contexts:
        return self.ordering.contexts

    def __reduce__(self) -> tuple[type["PublicOrder"], tuple[Ordering]]:
        return PublicOrder, (self.ordering,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PublicOrder) and self.ordering == other.ordering

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        return f"{self.ordering.symbols!r} with {self.contexts!r}"

    __str__ = __repr__

    def __radd__(self, leading: bytes) -> bytes:
        return self.ordering.led_by(leading).to_public()


def restrict_symbols(symbols: bytes, alphabet: bytes) -> bytes:
    """Drop the bytes that are not in the alphabet; those left out follow in its order."""
    return bytes(symbol for symbol in dict.fromkeys((*symbols, *alphabet)) if symbol in alphabet)


def move_symbol(symbols: bytes, source: int, target: int) -> bytes:
    """The symbols, with the one at place `source` moved to place `target`."""
    moved = bytearray(symbols)
    moved.insert(target, moved.pop(source))
    return bytes(moved)


def rank_table(symbols: bytes) -> Bytes:
    """Each byte value's place among the symbols; bytes left out follow in byte order."""
    ranks = np.empty(256, np.uint8)
    ranks[list(restrict_symbols(symbols, bytes(range(256))))] = np.arange(256)
    return ranks
