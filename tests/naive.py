"""The transform by its definition. The marker is -1."""

from itertools import groupby

MARKER = -1


def rotation(data, position):
    symbols = [*data, MARKER]
    return symbols[position:] + symbols[:position]


def suffix_array(data, order):
    rank = {symbol: place for place, symbol in enumerate([MARKER, *order])}
    return sorted(range(len(data) + 1), key=lambda start: [rank[s] for s in rotation(data, start)])


def last_column(data, order):
    return [rotation(data, start)[-1] for start in suffix_array(data, order)]


def run_lengths(column):
    return [len(list(run)) for _, run in groupby(column)]


def size(column):
    """Runs and rle_bytes."""
    lengths = run_lengths(column)
    return len(lengths), 2 * sum(-(-length // 255) for length in lengths)
