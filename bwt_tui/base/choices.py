"""The named choices that commands, the app and the API share. Cheap to import."""

from collections.abc import Collection
from typing import Literal, cast, get_args

from bwt_tui.base.errors import BwtError

Format = Literal["auto", "raw", "fasta", "fastq", "genbank", "embl"]
ColumnFormat = Literal["auto", "raw", "text"]
VariantName = Literal["marker", "cyclic", "extended", "multi"]
RecordOrder = Literal["input", "colex", "optimal"]

Variant = Literal["marker", "cyclic", "extended", "multi", "multi-colex", "multi-optimal"]
"""All that decides a matrix beside its text and ordering: a variant with its record order."""
VARIANTS: tuple[Variant, ...] = get_args(Variant)
MULTI_VARIANTS: dict[RecordOrder, Variant] = {
    "input": "multi",
    "colex": "multi-colex",
    "optimal": "multi-optimal",
}

Objective = Literal["rle", "runs", "total", "compressed"]

# The longest context of an ordering. Kernels hold one in a 64-bit word.
MAX_CONTEXT = 8
Depth = int | Literal["auto"]

# The most mismatches that a search allows.
MAX_MISMATCHES = 8

PRESETS = {
    "ascii": "byte order",
    "reverse": "byte order, backwards",
    "least-frequent": "rarest symbol first",
    "most-frequent": "commonest symbol first",
    "appearance": "by first appearance in the text",
    "vowels": "aeiouAEIOU, then byte order",
    "chapin-tate": "similar letters side by side",
    "inverse-chapin-tate": "the inverse of chapin-tate",
    "fda": "led by the Lyndon factorisation",
    "random": "shuffled; random:7 takes seed 7",
    "kin": "fitted to English: symbols that like symbols precede, side by side",
}


def require_choice(what: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise BwtError(f"unknown {what} {given!r}: choose from {', '.join(choices)}")


def choose_variant(name: VariantName, records: RecordOrder = "input") -> Variant:
    """What `--variant` and `--records` ask for together."""
    require_choice("variant", name, get_args(VariantName))
    require_choice("record order", records, MULTI_VARIANTS)
    if name != "multi" and records != "input":
        raise BwtError(f"--records {records} is for --variant multi")
    return MULTI_VARIANTS[records] if name == "multi" else name


def name_of(variant: Variant) -> VariantName:
    """What `--variant` calls it."""
    return cast(VariantName, variant.partition("-")[0])


def record_order_of(variant: Variant) -> RecordOrder | None:
    """None for a variant that is not multi."""
    return next((records for records, multi in MULTI_VARIANTS.items() if multi == variant), None)


def is_multi(variant: Variant) -> bool:
    return variant in MULTI_VARIANTS.values()
