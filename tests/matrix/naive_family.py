"""The variants, cycles and de Bruijn sequences by their definitions."""

import re
from itertools import product


def lines(data):
    """The start and contents of each line that is not empty."""
    found = re.finditer(rb"([^\n]*?)(?:\r\n|\n|\Z)", data)
    return [(match.start(), match[1]) for match in found if match[1]]


def sorted_rotations(circles, order):
    """Position and rotation of each row. Twice the longest string decides any comparison."""
    width = 2 * max(len(string) for _, string in circles)
    ranks = bytes.maketrans(order, bytes(range(len(order))))
    rows = [
        (start + shift, string[shift:] + string[:shift])
        for start, string in circles
        for shift in range(len(string))
    ]
    return sorted(rows, key=lambda row: (row[1] * width)[:width].translate(ranks))


def necklaces(strings, order):
    """Each string as copies of its primitive root's least rotation, sorted by bytes."""
    ranks = bytes.maketrans(order, bytes(range(len(order))))
    found = []
    for string in strings:
        size = len(string)
        period = next(p for p in range(1, size + 1) if string[:p] * (size // p) == string)
        rotations = (string[shift:period] + string[:shift] for shift in range(period))
        found += [min(rotations, key=lambda rotation: rotation.translate(ranks))] * (size // period)
    return sorted(found)


def standard_permutation(keys):
    by_key = sorted(range(len(keys)), key=keys.__getitem__)
    return sorted(range(len(keys)), key=by_key.__getitem__)


def cycles(permutation):
    found, seen = [], set()
    for row in range(len(permutation)):
        cycle = []
        while row not in seen:
            seen.add(row)
            cycle.append(row)
            row = permutation[row]
        if cycle:
            found.append(cycle)
    return found


def is_de_bruijn(sequence, k, alphabet):
    repeated = sequence * (k + 1)
    words = sorted(tuple(repeated[start : start + k]) for start in range(len(sequence)))
    return words == sorted(product(alphabet, repeat=k))


def discrepancy(sequence, alphabet):
    size = len(sequence)
    parts = ((sequence * 2)[i : i + n] for i in range(size) for n in range(size + 1))
    return max(max(map(part.count, alphabet)) - min(map(part.count, alphabet)) for part in parts)
