"""The named choices that commands, the app and the API share. Cheap to import."""

from typing import Literal, get_args

Format = Literal["auto", "raw", "fasta", "fastq"]
ColumnFormat = Literal["auto", "raw", "text"]
Variant = Literal["marker", "cyclic", "extended"]
VARIANTS: tuple[Variant, ...] = get_args(Variant)

Objective = Literal["rle", "runs"]

# The longest context of an ordering. Kernels hold one in a 64-bit word.
MAX_CONTEXT = 8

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
}
