"""Large texts, made from a seed."""

from collections.abc import Callable

import numpy as np

_BASES = np.frombuffer(b"ACGT", np.uint8)
_LETTERS = np.frombuffer(b"etaoinshrdlcumwfgypbvkjxqz", np.uint8)
_MUTATION_RATE = 0.001
_COPIES = 50


def prose(size: int) -> bytes:
    """Words with Zipf's frequencies, half of them chosen by the word before."""
    rng = np.random.default_rng(0)
    letter_odds = 1 / (np.arange(len(_LETTERS)) + 3)
    words = [
        rng.choice(
            _LETTERS, rng.integers(2, 4 + rank.bit_length() // 2), p=letter_odds / letter_odds.sum()
        ).tobytes()
        for rank in range(30_000)
    ]
    words[20::20] = [word.capitalize() + b"," for word in words[20::20]]
    words[7::50] = [word + b".\n" for word in words[7::50]]
    odds = 1 / np.arange(1, len(words) + 1)
    drawn = rng.choice(len(words), size // 4, p=odds / odds.sum())
    followers = rng.choice(len(words), (len(words), 4), p=odds / odds.sum())
    drawn[1::2] = followers[drawn[:-1:2], rng.integers(0, 4, len(drawn) // 2)]
    return b" ".join(np.array(words, object)[drawn])[:size]


def mutated_copies(genome: bytes, size: int) -> bytes:
    """Copies of a genome end to end, each with one base in a thousand changed."""
    rng = np.random.default_rng(0)
    copies = np.resize(np.frombuffer(genome, np.uint8), size)
    places = rng.integers(0, size, round(size * _MUTATION_RATE))
    copies[places] = rng.choice(_BASES, len(places))
    return copies.tobytes()


def genomes(size: int) -> bytes:
    return mutated_copies(np.random.default_rng(1).choice(_BASES, size // _COPIES).tobytes(), size)


def random_bytes(size: int) -> bytes:
    return np.random.default_rng(0).bytes(size)


KINDS: dict[str, Callable[[int], bytes]] = {
    "prose": prose,
    "genomes": genomes,
    "random": random_bytes,
}
