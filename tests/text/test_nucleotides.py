import pytest

from bwt_tui.text.strands import reverse_complement

BASES = {
    "A": "A",
    "C": "C",
    "G": "G",
    "T": "T",
    "U": "T",
    "N": "ACGT",
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
}
PAIRED = dict(zip("ACGT", "TGCA", strict=True))


@pytest.mark.parametrize("rna", [False, True])
def test_every_code_stands_for_the_complements_of_its_bases(rna):
    for code, bases in BASES.items():
        turned = reverse_complement(code.encode(), rna=rna)
        assert set(BASES[turned.decode()]) == {PAIRED[base] for base in bases}
        assert turned != (b"T" if rna else b"U")
        assert reverse_complement(code.lower().encode(), rna=rna) == turned.lower()


def test_other_bytes_are_only_reversed():
    others = bytes(range(256)).translate(
        None, "".join(BASES).encode() + "".join(BASES).lower().encode()
    )
    assert reverse_complement(others) == others[::-1]
