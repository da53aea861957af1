"""The entropy coder of a compressed file's runs. docs/reference/compressed-files.md defines it.

A run is coded as bits: its symbol's path down a binary tree, then the Elias gamma code of its
length. Six estimates of each bit are mixed as logits, as in Mahoney's PAQ, and the mix drives a
binary arithmetic coder. Three come from counters that a context picks. For a symbol, the other
three compare the *heat* of the two subtrees: how often their symbols came lately, at three paces.

The same functions write and read, so the two cannot disagree. Each takes the value to write, which
a reader ignores, and returns the true value. Every constant here is part of the format.
"""

from collections.abc import Iterator
from functools import cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, Struct, structs
from bwt_tui.base.errors import DamagedError
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.base.jit.intrinsics import bit_length

LEAF = 256
"""In the tree, symbol s is the item `LEAF + s`. Nodes come before that."""

_WORD = (1 << 32) - 1
# Logits are in 256ths of a bit. The limit bounds how many runs a byte of code can stand for.
_MOST_LOGIT = 11 * 256
_MOST_EXPONENT = 30
_NO_SYMBOL = 256
_ALL_SYMBOLS = 255  # an item that no node has, for the heat of the whole tree

# Where each table of counters starts. A counter is a chance of 22 bits, less a half, and a count.
_AFTER_SYMBOL, _AT_NODE, _BY_RANKS, _OF_SYMBOL, _OF_PREFIX, _BY_HEAT, _BY_MEAN, _COUNTERS = (
    np.cumsum([0, 257 * 256, 256 * 9, 27 * 64, 256 * 64, 4096, 12 * 32 * 64, 32 * 3 * 64]).tolist()
)
_MOST_COUNTED = 1000
_NODE_COUNT_LIMITS, _SLOT_COUNT_LIMITS = (15, 18, _MOST_COUNTED), (40, _MOST_COUNTED, _MOST_COUNTED)

# A mixer is a row of six weights, in 65,536ths, and how many bits it has mixed. Each node has one,
# and so has each slot of a length.
_MIXER_SIZE, _FIRST_HEAT, _USES = 8, 3, 6
_NODE_WEIGHTS, _SLOT_WEIGHTS = (60, 46, 54, 60, 48, 33), (60, 47, 50, 4, 4, 2)

# For each pace: how much more a run of twice the length heats, in 16ths; how fast heat fades, in
# 4,096ths; and the heat of a symbol that never came, in 256ths of a new run's.
_LENGTH_HEAT, _FADING, _LEAST_HEAT = (36, 14, 2), (800, 120, 16), (60, 24, 17)
_PACES = 3
_HOTTEST_BITS, _COOLING_BITS = 44, 28

# More runs than this get a brief model, which takes two thirds of the time for 1% more bytes.
_MOST_RUNS_IN_FULL, _BRIEF_RATE = 1 << 20, 3

_RUNS_A_CALL = 1 << 18
# No bit takes more than four bytes, and no tree is deeper than it has nodes.
_MOST_BYTES_A_RUN = 4 * (255 + 2 * _MOST_EXPONENT + 1)

Numbers = tuple[int, ...]


class Tree(NamedTuple):
    """Its leaves are the symbols 0, 1, 2… from left to right."""

    root: int
    splits: Int64s
    """For each node, the first symbol on its right."""
    children: Int64s
    """Node i has the items 2i and 2i + 1 of these."""


class _Model(NamedTuple):
    counters: Int32s
    mixers: Int64s
    heat: Int64s
    """Four places for each item, one for each pace."""
    units: Int64s
    """The heat of a new run at each pace. It grows, which spares the old ones their fading."""
    mean_logs: Int64s
    """For each symbol, a moving mean of the logarithms of its runs' lengths."""
    path: Int64s
    logits: Int16s
    chances: Int32s
    steps: Int32s


@lean_kernel
def append_runs(
    new_symbols: Int16s,
    new_lengths: Int64s,
    marker: int,
    symbols: Bytes,
    lengths: Int32s,
    counts: Int64s,
    filled: int,
) -> int:
    """Add to the `filled` runs so that neighbours differ, and count each symbol's.

    Markers become the byte `marker`, or are left out if that is negative.
    """
    for run in range(len(new_symbols)):
        symbol = int(new_symbols[run]) if new_symbols[run] >= 0 else marker
        if symbol < 0 or not new_lengths[run]:
            continue
        if filled and symbols[filled - 1] == symbol:
            lengths[filled - 1] += new_lengths[run]
        else:
            symbols[filled], lengths[filled] = symbol, new_lengths[run]
            counts[symbol] += 1
            filled += 1
    return filled


def write_runs(symbols: Bytes, lengths: Int32s, tree: Tree) -> Iterator[tuple[int, bytes]]:
    """The code of these runs in pieces, each after how many it holds. Neighbours must differ."""
    state, model, done = _new_state(len(symbols)), _new_model(), 0
    code = np.empty(min(len(symbols), _RUNS_A_CALL) + 2 * _MOST_BYTES_A_RUN, np.uint8)
    while done < len(symbols):
        some, state.place = slice(done, done + _RUNS_A_CALL), 0
        count = _code_runs(state, code, model, tree, symbols[some], lengths[some])
        done += count
        yield count, code[: state.place].tobytes()
    # The ends of the interval differ in their top byte, and a reader adds zeros after the code.
    yield 0, bytes([state.high >> 24])


def read_runs(code: Bytes, runs: int, tree: Tree) -> Iterator[tuple[Bytes, Int32s]]:
    """So many runs, in batches. Memory is taken as they come, and not on the word of `runs`."""
    state, model = _new_state(runs), _new_model()
    state.reading, state.place = True, 4
    state.window = int.from_bytes(code[:4].tobytes().ljust(4, b"\0"))
    most = min(1 + 8 * len(code), _RUNS_A_CALL)
    while size := min(runs, most):
        symbols, lengths = np.zeros(size, np.uint8), np.zeros(size, np.int32)
        if _code_runs(state, code, model, tree, symbols, lengths) < size:
            raise DamagedError("its code ends before its runs do")
        runs, most = runs - size, min(2 * most, _RUNS_A_CALL)
        yield symbols, lengths
    if state.place != len(code) + 3 or code[-1] != state.high >> 24:
        raise DamagedError("its code does not end with its runs")


def _new_state(runs: int) -> Struct:
    interval = dict.fromkeys(("low", "high", "place", "window"), int)
    # The three latest symbols; where the last two runs' stood among such; and of recent lengths.
    past = dict.fromkeys(("last", "second", "third", "ranks", "exponent", "mean_log"), int)
    state = structs(1, reading=bool, is_brief=bool, **interval, **past)[0]
    state.high, state.last, state.second, state.third = _WORD, _NO_SYMBOL, _NO_SYMBOL, _NO_SYMBOL
    state.is_brief = runs > _MOST_RUNS_IN_FULL
    return state


def _new_model() -> _Model:
    mixers = np.zeros((LEAF + 64, _MIXER_SIZE), np.int64)
    mixers[:LEAF, :_USES], mixers[LEAF:, :_USES] = _NODE_WEIGHTS, _SLOT_WEIGHTS
    heat, mean_logs, path = (np.zeros(size, np.int64) for size in (4 * 513, 256, 256))
    counters, units = np.zeros(_COUNTERS, np.int32), np.full(_PACES, 1 << 16, np.int64)
    return _Model(counters, mixers << 8, heat, units, mean_logs, path, *_tables())


@cache
def _tables() -> tuple[Int16s, Int32s, Int32s]:
    """A counter's logit, a logit's chance in 65,536ths, and a counter's step at each count."""
    logs = np.array([(odd**256).bit_length() for odd in range(1, 8192, 2)], np.int16)
    roots = [1 << (16 * 256 + fraction) for fraction in range(256)]
    for _ in range(8):
        roots = list(map(isqrt, roots))
    odds = np.array([roots[x & 255] << (x >> 8) for x in range(_MOST_LOGIT + 1)], np.int64)
    likely = (odds << 16) // (odds + (1 << 16))
    chances = np.concatenate(((1 << 16) - likely[:0:-1], likely)).astype(np.int32)
    steps = (1 << 19) // (8 * np.arange(_MOST_COUNTED + 1, dtype=np.int32) + 21)
    return logs - logs[::-1], chances, steps


@lean_kernel
def _code_runs(
    state: Struct, code: Bytes, model: _Model, tree: Tree, symbols: Bytes, lengths: Int32s
) -> int:
    """How many were coded before the end of `code` came near, or for a reader was passed."""
    last_place = len(code) + (3 if state.reading else -_MOST_BYTES_A_RUN)
    for run in range(len(symbols)):
        if state.place > last_place:
            return run
        symbol, depth = _code_symbol(state, code, model, tree, int(symbols[run]))
        rank = (symbol != state.second) * (1 + (symbol != state.third))
        length = _code_length(state, code, model, symbol, rank, int(lengths[run]))
        if state.reading:
            symbols[run], lengths[run] = symbol, length
        _remember(state, model, symbol, depth, rank, length)
    return len(symbols)


@helper
def _code_symbol(
    state: Struct, code: Bytes, model: _Model, tree: Tree, symbol: int
) -> tuple[int, int]:
    """The symbol, and the depth of its leaf. The items on the way are left in `model.path`."""
    splits, children = pointer(tree.splits), pointer(tree.children)
    last, second, third = state.last, state.second, state.third
    # Where each of those lies from this node: 1 on its left, 2 on its right, or 0 outside it.
    last_side, second_side = 1 * (last != _NO_SYMBOL), 1 * (second != _NO_SYMBOL)
    third_side, history = 1 * (third != _NO_SYMBOL), 4 * state.ranks + min(state.exponent, 3)
    node, depth = tree.root, 0
    while node < LEAF:
        split, left, right = splits[node], children[2 * node], children[2 * node + 1]
        last_side *= 1 + (last >= split)
        second_side *= 1 + (second >= split)
        third_side *= 1 + (third >= split)
        # The last run's symbol cannot come again, so its leaf is never taken, nor its heat counted.
        if LEAF + last in (left, right):
            bit = 1 * (left == LEAF + last)
        else:
            wanted, after_last = 1 * (symbol >= split), _AFTER_SYMBOL + 256 * last + node
            spent = (last_side & 1, last_side >> 1), LEAF + last
            quick = _heat_logit(model, 0, left, right, spent)
            steady = _heat_logit(model, 1, left, right, spent)
            if state.is_brief:
                bit = _code_bit(state, code, model, node, (after_last,), (quick, steady), wanted)
            else:
                sides = 3 * last_side + second_side
                by_ranks = _BY_RANKS + 64 * (3 * sides + third_side) + history
                counters = after_last, _AT_NODE + 9 * node + sides, by_ranks
                heats = quick, steady, _heat_logit(model, 2, left, right, spent)
                bit = _code_bit(state, code, model, node, counters, heats, wanted)
        last_side, second_side = 1 * (last_side == bit + 1), 1 * (second_side == bit + 1)
        third_side = 1 * (third_side == bit + 1)
        node = pointer(model.path)[depth] = children[2 * node + bit]
        depth += 1
    return node - LEAF, depth


@helper
def _code_length(
    state: Struct, code: Bytes, model: _Model, symbol: int, rank: int, length: int
) -> int:
    """Its exponent in unary, and then its bits after the leading one, from the highest."""
    own = (1, 0), LEAF + symbol
    quick = _heat_logit(model, 0, _ALL_SYMBOLS, LEAF + symbol, own)
    heats = quick, _heat_logit(model, 1, _ALL_SYMBOLS, LEAF + symbol, own), 256
    warmth = min(max((quick >> 7) + 10, 0), 11)
    by_heat = _BY_HEAT + 64 * (32 * warmth + min(pointer(model.mean_logs)[symbol] >> 10, 31))
    by_mean = _BY_MEAN + 64 * (3 * min(state.mean_log >> 10, 31) + rank)
    of_symbol, exponent = _OF_SYMBOL + 64 * symbol, 0
    while exponent < _MOST_EXPONENT:
        slot, wanted = min(exponent, 15), 1 * (length >> exponent > 1)
        counters = of_symbol + slot, by_heat + slot, by_mean + slot
        if not _code_length_bit(state, code, model, slot, counters, heats, wanted):
            break
        exponent += 1
    prefix = 1
    for shift in range(exponent - 1, -1, -1):
        slot = 12 + 4 * min(exponent, 12) + (prefix if prefix < 4 else 0)
        # In copies of one text, the very same long lengths come again and again.
        first = of_symbol + slot if prefix < 4 else _OF_PREFIX + (((1 << exponent) + prefix) & 4095)
        counters, wanted = (first, by_heat + slot, by_mean + slot), length >> shift & 1
        prefix += prefix + _code_length_bit(state, code, model, slot, counters, heats, wanted)
    return prefix


@helper
def _code_length_bit(
    state: Struct,
    code: Bytes,
    model: _Model,
    slot: int,
    counters: Numbers,
    heats: Numbers,
    bit: int,
) -> int:
    if state.is_brief:
        return _code_bit(state, code, model, LEAF + slot, counters[:2], (0,), bit)
    return _code_bit(state, code, model, LEAF + slot, counters, heats, bit)


@helper
def _remember(
    state: Struct, model: _Model, symbol: int, depth: int, rank: int, length: int
) -> None:
    heat, units, path = pointer(model.heat), pointer(model.units), pointer(model.path)
    log, mean_logs = _rough_log(length), pointer(model.mean_logs)
    state.exponent, state.ranks = log >> 8, (4 * state.ranks + rank) & 15
    state.mean_log += (16 * log - state.mean_log) >> 3
    mean_logs[symbol] += (16 * log - mean_logs[symbol]) >> 5
    state.third = state.second if rank else state.third
    state.last, state.second = symbol, state.last
    added = (
        units[0] + (units[0] * state.exponent * _LENGTH_HEAT[0] >> 4),
        units[1] + (units[1] * state.exponent * _LENGTH_HEAT[1] >> 4),
        units[2] + (units[2] * state.exponent * _LENGTH_HEAT[2] >> 4),
    )
    path[depth] = _ALL_SYMBOLS
    for step in range(depth + 1):
        item = 4 * path[step]
        for pace in range(_PACES):
            heat[item + pace] += added[pace]
    for pace in range(_PACES):
        units[pace] += added[pace] * _FADING[pace] >> 12
        if units[pace] >> _HOTTEST_BITS:
            units[pace] >>= _COOLING_BITS
            for item in range(2 * LEAF):
                heat[4 * item + pace] >>= _COOLING_BITS


@helper
def _heat_logit(model: _Model, pace: int, left: int, right: int, spent: tuple[Numbers, int]) -> int:
    """How much hotter the right item is. `spent` is whether each has a leaf's heat taken off."""
    (off_left, off_right), leaf = spent
    heat, least = pointer(model.heat), pointer(model.units)[pace] * _LEAST_HEAT[pace] >> 8
    hot = heat[4 * right + pace] - off_right * heat[4 * leaf + pace]
    cold = heat[4 * left + pace] - off_left * heat[4 * leaf + pace]
    return _rough_log(hot + least) - _rough_log(cold + least)


@helper
def _rough_log(value: int) -> int:
    """256 log₂ of a positive number, on a straight line between the powers of two."""
    bits = bit_length(value)
    return ((bits - 2) << 8) + (value << (63 - bits) >> 54)


@helper
def _code_bit(
    state: Struct, code: Bytes, model: _Model, mixer: int, places: Numbers, heats: Numbers, bit: int
) -> int:
    """Mix the estimates of the counters at these `places` with the `heats`, code, and learn."""
    counters, logits = pointer(model.counters), pointer(model.logits)
    weights, mix = row_pointer(model.mixers, mixer), 0
    for index in range(len(places)):
        mix += int(logits[(counters[places[index]] >> 20) + 2048]) * weights[index]
    for index in range(len(heats)):
        mix += heats[index] * weights[_FIRST_HEAT + index]
    logit = min(max(mix >> 16, -_MOST_LOGIT), _MOST_LOGIT)
    chance = int(pointer(model.chances)[logit + _MOST_LOGIT])
    bit = _split_interval(state, code, chance, bit)

    error = (bit << 16) - chance
    if state.is_brief:
        error *= _BRIEF_RATE
    else:
        error = error * (45 + 24_000 // (200 + weights[_USES])) >> 4
        weights[_USES] += 1
    for index in range(len(heats)):
        weights[_FIRST_HEAT + index] += (heats[index] * error + (1 << 17)) >> 18
    target = ((bit << 22) - bit) - (1 << 21)
    for index in range(len(places)):
        counter = int(counters[places[index]])
        count, estimate = counter & 1023, counter >> 10
        weights[index] += (int(logits[(counter >> 20) + 2048]) * error + (1 << 17)) >> 18
        estimate += (target - estimate) * int(pointer(model.steps)[count]) >> 16
        limit = (_NODE_COUNT_LIMITS if mixer < LEAF else _SLOT_COUNT_LIMITS)[index]
        counters[places[index]] = (estimate << 10) + min(count + 1, limit)
    return bit


@helper
def _split_interval(state: Struct, code: Bytes, chance: int, bit: int) -> int:
    """A one takes the lower part, by its chance. Top bytes that both ends share are the code."""
    low, high = state.low, state.high
    middle = low + ((high - low) * chance >> 16)
    if state.reading:
        bit = 1 * (state.window <= middle)
    low, high = (low, middle) if bit else (middle + 1, high)
    while not (low ^ high) >> 24:
        if not state.reading:
            pointer(code)[state.place] = high >> 24
        else:
            byte = int(pointer(code)[state.place]) if state.place < len(code) else 0
            state.window = (state.window << 8 & _WORD) + byte
        state.place += 1
        low, high = low << 8 & _WORD, (high << 8 & _WORD) + 255
    state.low, state.high = low, high
    return bit
