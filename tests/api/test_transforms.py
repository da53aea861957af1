import pytest

from bwt_tui._api import transforms
from bwt_tui.base.errors import BwtError


@pytest.mark.parametrize(
    ("text", "order", "last"),
    [
        ("banana", "ascii", b"annb$aa"),
        ("mississippi", "ascii", b"ipssm$pissii"),
        ("cacatcg", "a,g,c,t", b"gccc$ata"),
        ("aacaacaacbdccccc", b"cabd", b"cccccdaaaaaa$cccb"),
    ],
)
def test_check_values(text, order, last):
    assert transforms.bwt(text, order).last == last
    assert transforms.inverse_bwt(last, order) == text.encode()


def test_refusals():
    with pytest.raises(BwtError, match="unknown algorithm"):
        transforms.bwt("banana", algorithm="guess")
    with pytest.raises(BwtError, match="unknown variant"):
        transforms.stats("banana", variant="bijective")
    with pytest.raises(BwtError, match="carries its own"):
        transforms.inverse_bwt(transforms.bwt("banana"), "reverse")
