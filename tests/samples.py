"""Texts that are made, not stored."""

import random

WORDS = (
    "the of and to in a is that it for was on as with be by at this not are from or an which "
    "rotation Matrix column; run, order. Symbol! Quick jazz vex"
)


def prose(size, seed=0):
    rng, words = random.Random(seed), WORDS.split()
    return " ".join(rng.choices(words, k=size // 2)).encode()[:size]
