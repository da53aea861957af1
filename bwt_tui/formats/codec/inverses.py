"""From a written column back to its text, for each variant. numba is imported only to invert."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import ClassVar

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int64s, count_bytes
from bwt_tui.base.choices import Variant, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.columns.last_column import MARKER_BYTES
from bwt_tui.formats.codec.plain_column import NotATransformError, Transform, column_order
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import OrderSpec, format_symbol, read_spec
from bwt_tui.text.model import SEPARATOR, Text
from bwt_tui.text.typed_line import is_saved_line

# People type `$`, so the other marker shows that even the column's line end is a symbol.
_USUAL_MARKER, _EXACT_MARKER = b"$%"


class AmbiguousMarkerError(BwtError):
    """Several texts have this last column, each under another marker."""


@dataclass(frozen=True)
class Inversion(ABC):
    """All that inverting takes, but the column."""

    order: str | Ordering
    """A preset, or the bytes that the user named."""
    variant: Variant
    marker: int | None
    row: int | None
    _unwritten_rows: ClassVar[int | None] = None
    """If it can take a row: how many rows the column then leaves out."""

    def text_of(self, column: bytes) -> bytes:
        """Necklaces and the multi variant's records come one a line."""
        if not column:
            raise BwtError("the last column is empty")
        if self.marker is not None and not kind_of(self.variant).has_markers:
            raise BwtError(f"the {self.variant} transform has no marker")
        if self.marker is not None and self.row is not None:
            raise BwtError("give either the marker or its row, not both")
        if self.marker is not None and not 0 <= self.marker <= 255:
            raise BwtError(f"the marker is a byte, from 0 to 255, not {self.marker}")
        if (row := self.row) is not None:
            if self._unwritten_rows is None:
                raise BwtError(f"the {self.variant} transform is inverted without a row")
            last = len(column) + self._unwritten_rows - 1
            if not 0 <= row <= last:
                raise NotATransformError(f"there is no row {row}: the rows run from 0 to {last}")
        return self._invert(column, np.frombuffer(column, np.uint8))

    @abstractmethod
    def _invert(self, column: bytes, last: Bytes) -> bytes: ...

    def seems_typed(self, line: bytes, text: bytes) -> bool:
        """Whether a saved line's end was probably added, although with it the line has a text."""
        # No marker can vouch for this column, so the round trip wins wherever it is plausible.
        is_one_line_file = self.row is not None and text.endswith(b"\n")
        return not is_one_line_file and not line.endswith(b"\r")

    def with_exact_marker(self, transform: Transform) -> Transform | None:
        """The same transform with a marker that keeps it from passing for a typed line, if any."""
        return None

    @property
    def must_name_marker(self) -> bool:
        """Whether `invert` might not find the marker by itself."""
        return self.marker not in (None, _USUAL_MARKER)

    def note_on_options(self, column: Text) -> None:  # noqa: B027
        """Say so if they are unlikely to be what the user meant."""

    def note_on_line(self, line: bytes) -> None:  # noqa: B027
        """The same for a line that was typed or saved, once it has been inverted."""


class _Extended(Inversion):
    def _invert(self, column: bytes, last: Bytes) -> bytes:
        from bwt_tui.matrix.inversion.invert import invert_extended

        if b"\n" in column:
            raise NotATransformError("this is not an extended BWT of lines: it holds a newline")
        return invert_extended(last, column_order(self.order, column))


class _Cyclic(Inversion):
    _unwritten_rows = 0

    def _invert(self, column: bytes, last: Bytes) -> bytes:
        from bwt_tui.matrix.inversion.invert import invert_cyclic

        if (text := invert_cyclic(last, self.row or 0, column_order(self.order, column))) is None:
            raise NotATransformError("this is not a cyclic BWT under this ordering")
        return text


class _Marked(Inversion):
    _unwritten_rows = 1

    def _invert(self, column: bytes, last: Bytes) -> bytes:
        from bwt_tui.matrix.inversion.invert import invert_marked

        def restore_at(last: Bytes, marker_row: int, marker: int | None) -> bytes:
            text = invert_marked(last, marker_row, column_order(self.order, column, marker))
            if text is None:
                raise NotATransformError(
                    "this is not a BWT under this ordering: its rows do not form one cycle"
                )
            return text

        def restore(marker: int) -> bytes:
            return restore_at(last, column.index(marker), marker)

        if self.row is not None:
            return restore_at(np.insert(last, self.row, 0), self.row, None)
        counts, marker = count_bytes(last), self.marker
        has_exact_marker = counts[_EXACT_MARKER] and not counts[_USUAL_MARKER]
        if marker is None and has_exact_marker and is_saved_line(column):
            marker = _EXACT_MARKER
        if marker is not None:
            reason = f"the marker {format_symbol(marker)} occurs {counts[marker]:,} times, not once"
        elif counts.all():
            reason = "it uses all 256 bytes and none works as the marker; give the marker's --row"
        else:
            reason = (
                f"the marker $ occurs {counts[_USUAL_MARKER]:,} times, not once; "
                "for other forms see --marker and --variant, and for a collection --variant multi"
            )
        return _by_marker(restore, marker, counts, counts == 1, reason)

    def seems_typed(self, line: bytes, text: bytes) -> bool:
        return self.row is not None or _EXACT_MARKER not in line

    def with_exact_marker(self, transform: Transform) -> Transform:
        give_note(
            "the marker is %, because with $ this column would pass for a line that was typed"
        )
        return replace(transform, last=transform.last.replace(b"$", b"%"), marker=_EXACT_MARKER)

    def note_on_options(self, column: Text) -> None:
        if self.row is not None and not column.counts.all():
            give_note(
                f"--row alone puts an end marker into row {self.row}; "
                "for the transform without a marker, add --variant cyclic"
            )


class _Multi(Inversion):
    def _invert(self, column: bytes, last: Bytes) -> bytes:
        from bwt_tui.matrix.inversion.invert import invert_multi

        def restore(marker: int) -> bytes:
            order = column_order(self.order, column, marker)
            if SEPARATOR in order.symbols:
                raise NotATransformError("this is not a multi BWT of lines: it holds a newline")
            if (lines := invert_multi(last, marker, order)) is None:
                hint = "; ropebwt3's is --order A,C,G,T,N" * (order.symbols.lstrip(b"ACG") == b"NT")
                raise NotATransformError(
                    f"this is not a multi BWT under this ordering: some rows are in no record{hint}"
                )
            return lines

        counts, marker = count_bytes(last), self.marker
        reason = f"it has no marker {format_symbol(_USUAL_MARKER if marker is None else marker)}"
        return _by_marker(restore, marker, counts, counts > 0, reason)

    @property
    def must_name_marker(self) -> bool:
        """Any byte of the column could be its marker, so the next one in line is a rival."""
        has_rival = isinstance(self.order, Ordering) and MARKER_BYTES[1] in self.order.symbols
        return super().must_name_marker or has_rival

    def note_on_line(self, line: bytes) -> None:
        has_n_among_bases = b"N" in line and b"T" in line and not line.translate(None, b"$ACGTN")
        if self.order == "ascii" and has_n_among_bases:
            give_note("read N as less than T; ropebwt3's columns need --order A,C,G,T,N")


_INVERSIONS: dict[str, type[Inversion]] = {
    "marker": _Marked,
    "cyclic": _Cyclic,
    "extended": _Extended,
    "multi": _Multi,
}


def inversion_for(
    order: OrderSpec, variant: Variant, marker: int | None, row: int | None
) -> Inversion:
    return _INVERSIONS[name_of(kind_of(variant).variant)](read_spec(order), variant, marker, row)


def inversion_of(transform: Transform) -> Inversion:
    return inversion_for(transform.order, transform.variant, transform.marker, transform.row)


def _by_marker(
    restore: Callable[[int], bytes], marker: int | None, counts: Int64s, fits: Bools, reason: str
) -> bytes:
    """Try each byte that could be the marker. `reason` is the fault if none `fits` at all."""
    refusal, valid = NotATransformError(f"this is not a BWT: {reason}"), []
    # A byte is chosen only if the text uses every one from `$` up to it.
    candidates = takewhile(counts.__getitem__, MARKER_BYTES) if marker is None else [marker]
    for candidate in filter(fits.__getitem__, candidates):
        try:
            text = restore(candidate)
            valid.append(candidate)
        except NotATransformError as error:
            refusal = refusal if marker is None and counts.all() else error
    if not valid:
        raise refusal
    if len(valid) > 1:
        raise AmbiguousMarkerError(
            f"the end marker could be {' or '.join(map(format_symbol, valid))}: say which with "
            "--marker (it is 0x24, the $, unless transform named another)"
        )
    return text
