"""Context orderings by their definition, and Hypothesis strategies for them."""

from functools import cmp_to_key

import numpy as np
from hypothesis import strategies as st

from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Records, Text
from tests import strategies
from tests.naive import MARKER


def suffix_array(data, order, separator=b""):
    """`order` is an `Ordering`; only its base, its depth and its table are read."""
    depth, table, base = order.contexts.depth, dict(order.contexts), list(order.symbols)

    def compare(one, other):
        size = 0
        while data[one + size : one + size + 1] == data[other + size : other + size + 1]:
            size += 1
        shared = data[one : one + size]
        context = shared[-depth:] if depth else b""
        ranked = [MARKER, *separator, *table.get(context, b""), *base]
        ours, theirs = ([*data, MARKER][start + len(shared)] for start in (one, other))
        return ranked.index(ours) - ranked.index(theirs)

    return sorted(range(len(data) + 1), key=cmp_to_key(compare))


def last_column(data, order, separator=b""):
    return [[*data, MARKER][start - 1] for start in suffix_array(data, order, separator)]


def followers(data, depth):
    """Each context that occurs, with the symbols that follow it."""
    found = {}
    for start in range(len(data)):
        for end in range(start + 1, min(start + depth + 1, len(data))):
            found.setdefault(data[start:end], set()).add(data[end])
    return found


@st.composite
def orderings(draw, data, separator=b"", depths=range(9)):
    """Lists may be empty or partial, and name symbols that never follow their context."""
    alphabet = sorted(set(data) - set(separator))
    depth, chance = draw(st.sampled_from(depths)), draw(st.randoms(use_true_random=True))
    share, table = draw(st.sampled_from([1, 0.7, 0.3, 0])), {}
    for context, after in followers(data, depth).items():
        if chance.random() < share:
            symbols = sorted(after - set(separator) | {chance.choice(alphabet)})
            chance.shuffle(symbols)
            table[context] = bytes(symbols[chance.choice([0, 0, 0, 1]) :])
    return Ordering(bytes(draw(st.permutations(alphabet))), Contexts.of(depth, table))


texts = st.one_of(strategies.small_texts, strategies.over(b"abcd", 90), strategies.all_bytes)


@st.composite
def with_ordering(draw, source=texts, separator=b""):
    data = draw(source)
    return data, draw(orderings(data, separator))


def as_records(data):
    lengths = [len(line) for line in data.split(b"\n")]
    return Text(data, records=Records(["record"] * len(lengths), np.array(lengths)))


@st.composite
def ordered_texts(draw):
    """A `Text`, plain or of records, and an ordering of its alphabet."""
    if draw(st.integers(0, 3)):
        text = Text(draw(texts))
    else:
        text = as_records(draw(strategies.over(b"\0AB\n", 60).filter(lambda data: data.strip())))
    return text, draw(orderings(text.data, text.separator))
