"""De Bruijn sequences. A string's symbols are its characters, and those of bytes are bytes."""

from collections.abc import Iterator
from functools import partial
from typing import AnyStr

from bwt_tui.textbook.debruijn.parameters import (
    StraySymbolError,
    check_alphabet,
    count_sequences,
    spell_ranks,
    to_ranks,
)
from bwt_tui.textbook.debruijn.sample import draw_sequences


def de_bruijn(
    k: int, alphabet: AnyStr, *, uniform: bool = False, seed: int | None = None
) -> AnyStr:
    """A random circular sequence in which every k-mer occurs once, as its least rotation.

    Any sequence can come out, but only with `uniform` are all equally likely.

    >>> de_bruijn(3, "ab") in ("aaababbb", "aaabbbab")
    True
    >>> de_bruijn(2, b"10", uniform=True)
    b'1100'
    """
    return next(de_bruijn_sample(k, alphabet, 1, uniform=uniform, seed=seed))


def de_bruijn_sample(
    k: int, alphabet: AnyStr, count: int, *, uniform: bool = False, seed: int | None = None
) -> Iterator[AnyStr]:
    """`count` independent draws of `de_bruijn`, made as they are asked for.

    >>> len(set(de_bruijn_sample(4, "ab", 500, seed=1)))
    16
    >>> from statistics import mean
    >>> mean(map(discrepancy, de_bruijn_sample(3, "ab", 10)))
    3
    """
    sequences = draw_sequences(k, check_alphabet(alphabet), count, uniform=uniform, seed=seed)
    return map(partial(spell_ranks, alphabet=alphabet), sequences)


def is_de_bruijn(sequence: AnyStr, k: int | None = None, alphabet: AnyStr | None = None) -> bool:
    """Whether every k-mer occurs once round the circle.

    By default the alphabet is the symbols that occur, and k follows from the length.

    >>> is_de_bruijn("aaababbb"), is_de_bruijn("aabbaabb"), is_de_bruijn("aabb", alphabet="abc")
    (True, False, False)
    """
    from bwt_tui.textbook.debruijn.generate import find_fault, implied_order  # imports numba

    try:
        ranks, sigma = to_ranks(sequence, alphabet)
    except StraySymbolError:
        return False
    k = implied_order(len(ranks), sigma) if k is None else k
    return find_fault(ranks, k, sigma) is None


def discrepancy(sequence: AnyStr, alphabet: AnyStr | None = None) -> int:
    """The largest difference between two symbols' counts in any circular substring.

    >>> discrepancy("aaababbb")
    3
    """
    from bwt_tui.textbook.debruijn.generate import measure_discrepancy  # imports numba

    return measure_discrepancy(*to_ranks(sequence, alphabet))


def count_de_bruijn(k: int, alphabet_size: int = 2) -> int:
    """How many sequences of order k there are; `BwtError` past three million digits.

    >>> count_de_bruijn(5), count_de_bruijn(2, 3)
    (2048, 24)
    """
    return count_sequences(k, alphabet_size)
