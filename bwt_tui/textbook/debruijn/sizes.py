"""How long de Bruijn sequences are and how many there are, for orders of any size."""

import math
from decimal import MAX_EMAX, Decimal, localcontext

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES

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
