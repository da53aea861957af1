"""The named orderings."""

import random
from collections.abc import Sequence

import numpy as np

from bwt_tui.base.choices import PRESETS
from bwt_tui.text.model import Source, Text

_CHAPIN_TATE_LETTERS = b"AEIOUBCDGFHRLSMNPQJKTWVXYZ"
_FOR_ENGLISH = ("vowels", "chapin-tate", "inverse-chapin-tate", "kin")
_ALL_BYTES = bytes(range(256))
_CHAPIN_TATE = bytes.maketrans(
    b"!@+,-." + _ALL_BYTES[65:91] + _ALL_BYTES[97:123],
    b"@!+-,." + _CHAPIN_TATE_LETTERS + _CHAPIN_TATE_LETTERS.lower(),
)
# What `benchmarks/kin_fitting.py` found, with CR beside LF. Saved columns rely on it staying so.
_KIN = (
    b" \n\r|,;:.?)[(#_]*=}!&^>-+<@/WIVYOLQKUSPMAZJENTDHCFXGRB6897534210~{\\'\"%"
    b"nqsjfbdvzlkgprcwmhteauoxiy"
)
FIXED_PRESETS = {
    "ascii": _ALL_BYTES,
    "reverse": _ALL_BYTES[::-1],
    "vowels": b"aeiouAEIOU" + _ALL_BYTES,
    "chapin-tate": _CHAPIN_TATE,
    "inverse-chapin-tate": bytes.maketrans(_CHAPIN_TATE, _ALL_BYTES),
    "kin": _KIN + _ALL_BYTES,
}

# These depend on where symbols stand in the text, so a last column cannot give them back.
POSITIONAL_PRESETS = ("appearance", "fda")


def common_alphabet(texts: Sequence[Source]) -> bytes:
    """The symbols of any of the texts, in byte order."""
    return bytes(sorted(set().union(*(text.alphabet for text in texts))))


def presets_for(text: Source) -> list[str]:
    """Those worth offering: not those for English on sequences, nor positional ones on an index."""
    is_sequence = text.records is not None or not text.alphabet.upper().strip(b"ACGTUN\r\n")
    left_out = [*_FOR_ENGLISH] * is_sequence + [*POSITIONAL_PRESETS] * (not isinstance(text, Text))
    return [name for name in PRESETS if name not in left_out]


def preset_order(name: str, texts: Sequence[Source], seed: int = 0) -> bytes:
    """A preset, for the symbols that occur. Several texts count as one, end to end."""
    alphabet = common_alphabet(texts)
    if name in FIXED_PRESETS:
        return bytes(sorted(alphabet, key=FIXED_PRESETS[name].index))
    if name == "random":
        return bytes(random.Random(seed).sample(alphabet, len(alphabet)))
    if name in ("least-frequent", "most-frequent"):
        counts = np.sum([text.counts for text in texts], axis=0)
        sign = 1 if name == "least-frequent" else -1
        return bytes(sorted(alphabet, key=lambda symbol: sign * counts[symbol]))
    data = b"".join(text.whole().data.replace(text.separator, b"") for text in texts)
    by_appearance = bytes(sorted(alphabet, key=data.index))
    if name == "appearance":
        return by_appearance
    from bwt_tui.orderings.fda import fda_order  # imports numba

    return fda_order(data, by_appearance)
