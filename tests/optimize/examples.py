"""Texts and shorthands that the optimiser's tests share."""

import random

import numpy as np
from hypothesis import strategies as st

from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.text.model import Records, Text
from tests import strategies
from tests.debugging_modes import small_if_plain

PROSE = Text(
    b"she sells sea shells by the sea shore, and the shells she sells are surely seashells"
)


def sequences(*records):
    lengths = np.array([len(record) for record in records])
    return Text(b"\n".join(records), records=Records(["name"] * len(records), lengths))


def shuffled_words(seed, letters=b"abcdef"):
    """Long runs that meet and part as the ordering changes: `rle` and `runs` disagree on these."""
    draw = random.Random(seed)
    words = [
        bytes(draw.choices(letters[:2]) + draw.choices(letters[:3]) + draw.choices(letters))
        for _ in range(8)
    ]
    return b"".join(word * draw.choice([1, 2, 60, 130, 200, 255]) for word in words)


def wide(seed):
    """Nodes with dozens of children, many of which have children of their own."""
    draw = random.Random(seed)
    return bytes(draw.choice([0, 1, draw.randrange(40)]) for _ in range(700))


seeds = st.integers(0, 10**6)
records = st.lists(strategies.over(b"\0ACG", 12) | st.just(b""), min_size=1, max_size=4)
texts = st.one_of(
    st.one_of(strategies.texts, seeds.map(shuffled_words), seeds.map(wide)).map(Text),
    records.map(lambda some: sequences(b"A", *some)),
    strategies.over(b"\nAC").map(Text),
)
# For work that grows with the square of the alphabet. Long runs stay in, for the carries.
narrow_texts = small_if_plain(
    texts, st.one_of(strategies.over(b"\0ab\xff"), strategies.long_runs).map(Text)
)


@st.composite
def forests(draw, texts=texts):
    """Some texts, and an ordering of their symbols."""
    some = draw(st.lists(texts, min_size=1, max_size=2))
    return some, bytes(draw(st.permutations(common_alphabet(some))))


def search(texts, start=b"", resume=None, **settings):
    texts = [texts] if isinstance(texts, Text) else texts
    return Search(
        texts, Ordering(start), Settings(**{"threads": 1, **settings}), resume=resume
    ).run()
