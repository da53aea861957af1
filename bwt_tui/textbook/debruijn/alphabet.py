"""Between ranks and the bytes or characters that people write."""

from collections import Counter
from typing import AnyStr

import numpy as np

from bwt_tui.base.arrays import Bytes, count_bytes
from bwt_tui.base.errors import BwtError
from bwt_tui.text.model import as_bytes
from bwt_tui.textbook.debruijn.sizes import check_shape


class StraySymbolError(BwtError):
    """A sequence holds a symbol that its alphabet lacks."""


def check_alphabet(alphabet: str | bytes) -> int:
    """σ, for an alphabet that names each of its symbols once."""
    check_shape(1, len(alphabet))
    symbol, count = Counter(_characters(alphabet)).most_common(1)[0]
    if count > 1:
        raise BwtError(f"the alphabet names {symbol!r} twice; write it like ab or ACGT")
    return len(alphabet)


def spell_ranks(ranks: Bytes, alphabet: AnyStr) -> AnyStr:
    if isinstance(alphabet, bytes):
        return ranks.tobytes().translate(alphabet.ljust(256))
    return str(ranks.data, "latin-1").translate(alphabet)


def to_ranks(sequence: str | bytes, alphabet: str | bytes | None) -> tuple[Bytes, int]:
    """The sequence's ranks, and σ. The alphabet is by default the symbols that occur."""
    if not (characters := _characters(sequence)):
        raise BwtError("the sequence is empty")
    if characters.isascii():
        occurring = set(map(chr, np.flatnonzero(count_bytes(_latin(characters)))))
    else:
        occurring = set(characters)
    symbols = "".join(sorted(occurring)) if alphabet is None else _characters(alphabet)
    sigma = check_alphabet(symbols)
    if strays := occurring - set(symbols):
        raise StraySymbolError(f"{min(strays)!r} is not in the alphabet")
    return _latin(characters.translate({ord(s): rank for rank, s in enumerate(symbols)})), sigma


def _characters(symbols: str | bytes) -> str:
    return symbols if isinstance(symbols, str) else as_bytes(symbols).decode("latin-1")


def _latin(characters: str) -> Bytes:
    return np.frombuffer(characters.encode("latin-1"), np.uint8)
