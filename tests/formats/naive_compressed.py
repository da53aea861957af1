"""A reader of compressed files that follows their reference page, and shares no code with ours."""

from collections import defaultdict
from functools import cache
from math import comb, isqrt

from tests.naive import MARKER

MOST_RUNS_IN_FULL = 2**20


def read(contents):
    """The ordering and the last column. It checks nothing."""
    rest = iter(contents[10:-4])

    def number():
        byte = next(rest)
        return byte if byte < 128 else byte - 128 + 128 * number()

    def take(size):
        return bytes(next(rest) for _ in range(size))

    _, kind, _ = number(), number(), number()
    take(number() if kind >= 4 else 0)
    is_multi = kind % 4 > 0
    marker_row = None if is_multi else number()
    preamble_size, parts = number(), [(number(), number()) for _ in range(number())]
    preamble = int.from_bytes(take(preamble_size), "little")

    def digit(base):
        nonlocal preamble
        preamble, value = divmod(preamble, base)
        return value

    def subset(size):
        count, members = digit(size + 1), []
        rank = digit(comb(size, count))
        for place in range(count, 0, -1):
            members.insert(0, max(each for each in range(size) if comb(each, place) <= rank))
            rank -= comb(members[0], place)
        return members

    def grow(low, high):
        if high - low > 1:
            splits[low, high] = split = low + 1 + digit(high - low - 1)
            grow(low, split)
            grow(split, high)

    edges, splits = subset(256), {}
    alphabet = bytes(byte for byte in range(256) if sum(edge <= byte for edge in edges) % 2)
    grow(0, len(alphabet) + is_multi)
    cuts = [0, *(member + 1 for member in subset(max(len(alphabet) - 1, 0))), None]
    segments, order = [alphabet[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)], b""
    while segments:
        order += segments.pop(digit(len(segments)))
    leaves, column = [MARKER] * is_multi + list(order), []
    for runs, size in parts:
        for symbol, length in Part(take(size), splits, len(leaves)).runs(runs):
            column += [leaves[symbol]] * length
    if not is_multi:
        column.insert(marker_row, MARKER)
    return order, column


def log(x):
    exponent = x.bit_length() - 1
    return 256 * exponent + (256 * x >> exponent) - 256


@cache
def stretch(i):
    return ((2 * i + 1) ** 256).bit_length() - ((8191 - 2 * i) ** 256).bit_length()


@cache
def squash(x):
    if x < 0:
        return 65536 - squash(-x)
    root = 2 ** (4096 + x % 256)
    for _ in range(8):
        root = isqrt(root)
    odds = root << (x >> 8)
    return 65536 * odds // (odds + 65536)


def clamp(x, least, most):
    return min(max(x, least), most)


class Part:
    def __init__(self, code, splits, leaves):
        self.splits, self.root, self.rest = splits, (0, leaves), iter(code[4:])
        self.low, self.high, self.window = 0, 2**32 - 1, int.from_bytes(code[:4].ljust(4, b"\0"))
        self.counters, self.mixers = defaultdict(lambda: (0, 0)), {}
        self.heat, self.units = [defaultdict(int) for _ in range(3)], [65536] * 3
        self.recent, self.ranks, self.exponent = [None] * 3, (0, 0), 0
        self.means, self.mean = defaultdict(int), 0

    def runs(self, count):
        self.is_brief = count > MOST_RUNS_IN_FULL
        for _ in range(count):
            path = self.path()
            symbol = path[-1][0]
            rank = [*self.recent[1:], symbol].index(symbol)
            length = self.length(symbol, rank)
            yield symbol, length
            self.exponent, self.ranks = length.bit_length() - 1, (self.ranks[1], rank)
            self.mean += (16 * log(length) - self.mean) >> 3
            self.means[symbol] += (16 * log(length) - self.means[symbol]) >> 5
            self.recent = [symbol, self.recent[0], self.recent[1 if rank else 2]]
            for pace, (growth, fading) in enumerate([(36, 800), (14, 120), (2, 16)]):
                added = self.units[pace] + (self.units[pace] * self.exponent * growth >> 4)
                for item in path:
                    self.heat[pace][item] += added
                self.units[pace] += added * fading >> 12
                if self.units[pace] >= 2**44:
                    self.units[pace] >>= 28
                    for item in self.heat[pace]:
                        self.heat[pace][item] >>= 28

    def compare(self, pace, hot, cold):
        least = self.units[pace] * (60, 24, 17)[pace] >> 8
        return log(hot + least) - log(cold + least)

    def path(self):
        path, last = [self.root], self.recent[0]
        last_leaf = None if last is None else (last, last + 1)
        while (node := path[-1]) in self.splits:
            children = (node[0], self.splits[node]), (self.splits[node], node[1])
            if last_leaf in children:
                path.append(children[children[0] == last_leaf])
                continue
            a, b, c = (
                0 if each not in range(*node) else 1 + (each >= self.splits[node])
                for each in self.recent
            )
            history = self.ranks, min(self.exponent, 3)
            counters = [(1, last, node), (2, node, a, b), (3, a, b, c, history)]
            heats = [
                self.compare(
                    pace,
                    heat[children[1]] - (a == 2) * heat[last_leaf],
                    heat[children[0]] - (a == 1) * heat[last_leaf],
                )
                for pace, heat in enumerate(self.heat)
            ]
            bit = self.bit(node, (60, 46, 54, 60, 48, 33), counters, (15, 18, 1000), heats)
            path.append(children[bit])
        return path

    def length(self, symbol, rank):
        own = [heat[symbol, symbol + 1] for heat in self.heat]
        heats = [self.compare(p, own[p], self.heat[p][self.root] - own[p]) for p in (0, 1)] + [256]
        by_heat = clamp((heats[0] >> 7) + 10, 0, 11), min(self.means[symbol] >> 10, 31)
        by_mean = min(self.mean >> 10, 31), rank

        def bit(slot, first=None):
            counters = [first or (4, symbol, slot), (5, by_heat, slot), (6, by_mean, slot)]
            return self.bit(slot, (60, 47, 50, 4, 4, 2), counters, (40, 1000, 1000), heats)

        exponent, length = 0, 1
        while exponent < 30 and bit(min(exponent, 15)):
            exponent += 1
        for _ in range(exponent):
            slot = 12 + 4 * min(exponent, 12)
            exact = 7, (2**exponent + length) % 4096
            length = 2 * length + (bit(slot + length) if length < 4 else bit(slot, exact))
        return length

    def bit(self, mixer, first_weights, counters, limits, heats):
        weights, uses = self.mixers.get(mixer, ([256 * each for each in first_weights], 0))
        inputs = [stretch((self.counters[each][0] >> 10) + 2048) for each in counters] + heats
        if self.is_brief:
            kept = (0, 1) if isinstance(mixer, int) else (0, 3, 4)
            inputs = [x * (index in kept) for index, x in enumerate(inputs)]
        mix = sum(x * w for x, w in zip(inputs, weights, strict=True)) >> 16
        chance = squash(clamp(mix, -2816, 2816))
        middle = self.low + ((self.high - self.low) * chance >> 16)
        bit = int(self.window <= middle)
        self.low, self.high = (self.low, middle) if bit else (middle + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.low, self.high = 256 * self.low % 2**32, 256 * self.high % 2**32 + 255
            self.window = 256 * self.window % 2**32 + next(self.rest, 0)
        error = (65536 * bit - chance) * (45 + 24000 // (200 + uses)) >> 4
        error = 3 * (65536 * bit - chance) if self.is_brief else error
        weights = [w + (x * error + 2**17 >> 18) for x, w in zip(inputs, weights, strict=True)]
        self.mixers[mixer] = weights, uses + 1
        for each, limit in zip(counters, limits, strict=True):
            estimate, count = self.counters[each]
            target = 2**21 - 1 if bit else -(2**21)
            estimate += (target - estimate) * (2**19 // (8 * count + 21)) >> 16
            self.counters[each] = estimate, min(count + 1, limit)
        return bit
