"""A table of contexts in few bytes. See docs/encoded-files.md.

The last column gives every fork and its children, so only their orders are stored. An order is the
base order, cut into **segments** that then stand otherwise. Each choice is a bit for a binary
arithmetic coder. One kernel both writes and reads, so the two cannot disagree.
"""

from collections.abc import Iterable

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.transform.context_table.forks import Forks, Turns
from bwt_tui.transform.last_column import MARKER

# The coder's state: its interval, the code's next four bytes, and the place in the code.
_LOW, _HIGH, _WINDOW, _PLACE, _READING = range(5)
_WORD = (1 << 32) - 1

# Counts are halved here, which bounds the arithmetic.
_MOST_COUNTED = 1 << 13
_CLASSES = 8
_CUT_COUNTS = 24
_CHANGED_MODELS = 4 * _CLASSES * _CLASSES
_MODELS = _CHANGED_MODELS + _CLASSES * _CUT_COUNTS
# A child costs at most 16 bits for each of: whether it changed, a cut more, and a cut here; and 9.
_MOST_BYTES_A_CHILD = 8


def write_table(levels: Iterable[tuple[Forks, Turns]], depth: int) -> bytes:
    """The code of the forks of each length. It is empty if all keep the base order."""
    state, counts = np.array([0, _WORD, 0, 0, 0]), np.zeros(2 * _MODELS, np.int64)
    parts, changed = [], 0
    for forks, turns in levels:
        code = np.empty(_MOST_BYTES_A_CHILD * len(turns) + 64, np.uint8)
        changed += _code_level(state, code, counts, forks, depth, turns)
        assert state[_PLACE] <= len(code)
        parts.append(code[: state[_PLACE]].tobytes())
        state[_PLACE] = 0
    # The ends of the interval differ in their top byte, and a reader adds zeros after the code.
    return b"".join((*parts, bytes([state[_HIGH] >> 24]))) if changed else b""


class TableReader:
    """Gives the forks of each length their turns. Any bytes read as some table."""

    def __init__(self, code: bytes, depth: int) -> None:
        self._code, self._depth = np.frombuffer(code, np.uint8).copy(), depth
        self._state = np.array([0, _WORD, int.from_bytes(code[:4].ljust(4, b"\0")), 4, 1])
        self._counts = np.zeros(2 * _MODELS, np.int64)

    def arrange(self, forks: Forks) -> Turns:
        turns = np.zeros_like(forks.symbols)
        _code_level(self._state, self._code, self._counts, forks, self._depth, turns)
        return turns

    @property
    def ended_well(self) -> bool:
        """Whether the code ends here, just as a writer ends it."""
        place, high = self._state[[_PLACE, _HIGH]].tolist()
        return bool(place == len(self._code) + 3 and self._code[-1] == high >> 24)


def _code_level(
    state: Int64s, code: Bytes, counts: Int64s, forks: Forks, depth: int, turns: Turns
) -> int:
    level = (forks.rows, forks.starts, forks.symbols, int(forks.length == depth), turns)
    return _code_forks(state, code, counts, *level, np.zeros((4, 258), np.int64))


@helper
def _code_bit(state: Int64s, code: Bytes, bit: int, ones: int, total: int) -> int:
    """Write or read a bit whose chance of being 1 is `ones` in `total`."""
    low, high = state[_LOW], state[_HIGH]
    middle = low + (high - low) * ones // total
    if state[_READING]:
        bit = int(state[_WINDOW] <= middle)
    low, high = (low, middle) if bit else (middle + 1, high)
    while low >> 24 == high >> 24:
        if state[_READING]:
            following = code[state[_PLACE]] if state[_PLACE] < len(code) else 0
            state[_WINDOW] = state[_WINDOW] << 8 & _WORD | following
        elif state[_PLACE] < len(code):
            code[state[_PLACE]] = low >> 24
        state[_PLACE] += 1
        low, high = low << 8 & _WORD, high << 8 & _WORD | 255
    state[_LOW], state[_HIGH] = low, high
    return bit


@helper
def _code_learnt(state: Int64s, code: Bytes, bit: int, counts: Int64s, model: int) -> int:
    """A bit whose chance is learnt from the others of its model."""
    zeros, ones = counts[2 * model], counts[2 * model + 1]
    bit = _code_bit(state, code, bit, 2 * ones + 1, 2 * (zeros + ones + 1))
    counts[2 * model + bit] += 1
    if zeros + ones == _MOST_COUNTED:
        counts[2 * model] >>= 1
        counts[2 * model + 1] >>= 1
    return bit


@helper
def _code_choice(state: Int64s, code: Bytes, choice: int, choices: int) -> int:
    """One of some equally likely choices."""
    low, high = 0, choices
    while high - low > 1:
        middle = (low + high) >> 1
        upper = _code_bit(state, code, int(choice >= middle), high - middle, high - low)
        low, high = (middle, high) if upper else (low, middle)
    return low


@helper
def _size_class(size: int) -> int:
    """2, 3, 4, 5–6, 7–10, 11–18, 19–34, and more."""
    number = 0
    for bound in (2, 3, 4, 6, 10, 18, 34):
        number += size > bound
    return number


@lean_kernel
def _code_forks(
    state_array: Int64s,
    code: Bytes,
    count_array: Int64s,
    rows: Int32s,
    starts: Int32s,
    symbols: Int16s,
    longest: int,
    turns: Turns,
    space: Int64s,
) -> int:
    """Write or read the turns of each fork, and return how many leave the base order.

    While reading, `turns` starts as zeros, and the choices worked out from it are ignored.
    """
    cut_before, segment_at, unplaced, bounds = (
        row_pointer(space, 0),
        row_pointer(space, 1),
        row_pointer(space, 2),
        row_pointer(space, 3),
    )
    state, counts = pointer(state_array), pointer(count_array)
    changed = 0
    for fork in range(len(rows)):
        start, stop = starts[fork], starts[fork + 1]
        ended = int(symbols[start] == MARKER)
        degree, segments = stop - start - ended, 0
        for turn in range(start + ended, start if state[_READING] else stop):
            begins = turn == start + ended or turns[turn] != turns[turn - 1] + 1
            cut_before[turns[turn]] = begins
            segments += begins

        wide, kind = _size_class(degree), 2 * longest + (rows[fork] < 0)
        model = (kind * _CLASSES + wide) * _CLASSES + _size_class(abs(rows[fork]) - degree + 2)
        count = 1
        while count < degree and _code_learnt(state, code, int(segments > count), counts, model):
            model = _CHANGED_MODELS + wide * _CUT_COUNTS + min(count - 1, _CUT_COUNTS - 1)
            count += 1
        changed += count > 1
        if count == 1 or degree == 2:  # the commonest cases leave no choice
            for place in range(degree):
                turns[start + ended + place] = ended + (place ^ (count - 1))
            continue

        bounds[0], segment_at[ended], found = ended, 0, 1
        for child in range(ended + 1, ended + degree):
            cuts, gaps = count - found, ended + degree - child
            if cuts == gaps or (cuts and _code_bit(state, code, cut_before[child], cuts, gaps)):
                bounds[found], segment_at[child] = child, found
                found += 1
        bounds[count] = ended + degree

        for segment in range(count):
            unplaced[segment] = segment
        turn, previous = start + ended, -2
        for left in range(count, 0, -1):
            # No segment comes straight after the one before it: they would be one.
            barred, choice = left, 0
            for index in range(left):
                barred = index if unplaced[index] == previous + 1 else barred
                choice = index if unplaced[index] == segment_at[turns[turn]] else choice
            if left == 2 and unplaced[0] + 1 == unplaced[1]:
                barred = 0
            choice = _code_choice(state, code, choice - (choice > barred), left - (barred < left))
            choice += choice >= barred and left > 1
            previous = unplaced[choice]
            for index in range(choice, left - 1):
                unplaced[index] = unplaced[index + 1]
            for child in range(bounds[previous], bounds[previous + 1]):
                turns[turn] = child
                turn += 1
    return changed
