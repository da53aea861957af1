"""Scores and searches by their definitions: every ordering is sorted afresh."""

from bwt_tui.orderings.model import move_symbol
from bwt_tui.orderings.stats import Stats
from tests import naive


def stats(texts, order):
    """The total over some texts."""
    runs = size = 0
    for text in texts:
        symbols = bytes(dict.fromkeys(text.separator + order))
        ranks = bytes.maketrans(symbols, bytes(range(len(symbols))))
        keys = text.data.translate(ranks)
        starts = sorted(range(len(keys) + 1), key=lambda start: keys[start:])
        figures = naive.size([text.data[start - 1] if start else naive.MARKER for start in starts])
        runs, size = runs + figures[0], size + figures[1]
    return Stats(order, sum(map(len, texts)), runs, size)


def swapped(order, first, second):
    result = bytearray(order)
    result[first], result[second] = order[second], order[first]
    return bytes(result)


def neighbours(order, moves, scan):
    places = range(len(order))
    for kind in moves.split("-"):
        if kind == "swap":
            found = [swapped(order, i, j) for i in places for j in places if i < j]
        else:
            found = [move_symbol(order, i, j) for i in places for j in places if i != j]
        yield from found[::-1] if scan == "revlex" else found


def local_search(value, order, moves, scan, limit):
    """The final ordering, the evaluations and the improvements."""
    evaluations = improvements = 0
    while True:
        to_beat = value(order)
        for neighbour in neighbours(order, moves, scan):
            if evaluations == limit:
                return order, evaluations, improvements
            evaluations += 1
            if value(neighbour) < to_beat:
                order, improvements = neighbour, improvements + 1
                break
        else:
            return order, evaluations, improvements
