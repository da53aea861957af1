"""The matrix of any variant of the transform."""

from bwt_tui._choices import Variant
from bwt_tui._errors import BwtError
from bwt_tui.text.model import Text
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.sorting import sort_rotations


def build_matrix(text: Text, order: bytes, variant: Variant = "marker") -> Matrix:
    """Sort the text's rotations as the variant defines them."""
    if variant != "marker":
        raise BwtError(f"unknown variant {variant!r}")
    return sort_rotations(text, order)
