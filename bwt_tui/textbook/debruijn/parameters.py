"""The alphabets of de Bruijn sequences, their length and their number, for orders of any size."""

import math
from collections import Counter
from decimal import MAX_EMAX, Decimal, localcontext
from typing import AnyStr

import numpy as np

from bwt_tui.base.arrays import Bytes, count_bytes
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES
from bwt_tui.text.model import as_bytes

MAX_SYMBOLS = 256

_MAX_EXACT_DIGITS = 3_000_000
_MAX_PRINTED_DIGITS = 4000


def check_shape(k: int, sigma: int) -> None:
    if k < 1:
        raise BwtError(f"the order must be at least 1, not {k}")
    if not 1 <= sigma <= MAX_SYMBOLS:
        raise BwtError(f"the alphabet must have from 1 to {MAX_SYMBOLS} symbols, not {sigma}")


def sequence_length(k: int, sigma: int, limit: int = MAX_TEXT_BYTES) -> int:
    """σ^k, refused if it is past the limit."""
    check_shape(k, sigma)
    length: int = sigma ** min(k, limit.bit_length())
    if length > limit:
        raise BwtError(f"order {k} has {sigma}^{k} symbols, past the limit of {limit:,}")
    return length


def count_sequences(k: int, sigma: int) -> int:
    """(σ!)^(σ^(k−1)) / σ^k, refused if it has millions of digits."""
    check_shape(k, sigma)
    if not _has_at_most(_MAX_EXACT_DIGITS, k, sigma):
        raise BwtError(f"there are {describe_count(k, sigma)} sequences: too many to count exactly")
    blocks = sigma ** (k - 1)
    # The same with σ cancelled, which spares a long division.
    return int(math.factorial(sigma - 1) ** blocks * sigma ** max(blocks - k, 0))


def describe_count(k: int, sigma: int) -> str:
    """The number of sequences: in full if that fits on a screen or two, else its magnitude."""
    check_shape(k, sigma)
    if _has_at_most(_MAX_PRINTED_DIGITS, k, sigma):
        return f"{Decimal(count_sequences(k, sigma)):f}"
    with localcontext(prec=40 + k.bit_length() // 3, Emax=MAX_EMAX):
        per_block, per_symbol = Decimal(math.factorial(sigma)).log10(), Decimal(sigma).log10()
        digits_of_digits = (k - 1) * per_symbol + per_block.log10()
        if digits_of_digits > 17:
            return f"about 10^(10^{digits_of_digits:.4f})"
        return f"about {10 ** (sigma ** (k - 1) * per_block - k * per_symbol):.4e}"


def _has_at_most(digits: int, k: int, sigma: int) -> bool:
    return bool(sigma ** min(k - 1, 64) * math.log10(math.factorial(sigma)) <= digits)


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
