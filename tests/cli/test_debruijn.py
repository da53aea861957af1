import pytest

from tests.matrix import naive_family


@pytest.mark.parametrize("alphabet", ["ACGT", "αβγ"])
@pytest.mark.parametrize("method", [[], ["--uniform"]])
def test_sequences(cli, alphabet, method):
    arguments = ("debruijn", 3, "--alphabet", alphabet, "--count", 4, *method)
    lines = cli(*arguments, "--seed", 7).lines
    assert len(set(lines)) == 4
    assert all(naive_family.is_de_bruijn(line, 3, alphabet) for line in lines)
    assert lines == cli(*arguments, "--seed", 7).lines != cli(*arguments, "--seed", 8).lines


def test_a_file_of_sequences_passes_the_check(cli, tmp_path):
    assert cli("debruijn", 15, "--count", 5, "-o", tmp_path / "out").lines == []
    verdicts = cli("debruijn", "--check", f"@{tmp_path / 'out'}").lines
    assert verdicts == ["de Bruijn of order 15 over 2 symbols"] * 5


def test_verdicts(cli):
    outcome = cli("debruijn", 3, "--check", "-", stdin=b"aaababbb\r\naabbaabb\naaababbbaa\n")
    assert outcome.status == 1
    assert outcome.stdout.decode().splitlines() == [
        "de Bruijn of order 3 over 2 symbols",
        "not de Bruijn: the 3-mer at position 4 occurs earlier too",
        "not de Bruijn: it has 10 symbols, not 2^3 (give the circle, without the last 2)",
    ]
    assert b"'x' is not in" in cli("debruijn", "--check", "axbb", "--alphabet", "ab").stdout
    assert cli("debruijn", "--check", "0011", "--discrepancy").lines[0].endswith("discrepancy 2")


def test_discrepancy_and_its_average(cli):
    sample = ("debruijn", 5, "--count", 8, "--seed", 1)
    rows = [line.split("\t") for line in cli(*sample, "--discrepancy").lines]
    values = [naive_family.discrepancy(sequence, "ab") for sequence, _ in rows]
    assert [int(value) for _, value in rows] == values
    assert cli(*sample, "--average").lines == [f"{sum(values) / 8:.3f}"]


def test_number(cli):
    assert cli("debruijn", 2, "--alphabet", "abc", "--number").lines == ["24"]
    assert cli("debruijn", 1001, "--number").lines == ["about 10^(10^300.5086)"]


def test_refusals(cli):
    assert "past the limit" in cli("debruijn", 10**12).error
    assert "give the order" in cli("debruijn").error
    assert "at least 1" in cli("debruijn", 0, "--check", "ab").error
    assert "printable" in cli("debruijn", 2, "--alphabet", "a\n").error
    assert "only one" in cli("debruijn", 2, "--number", "--average").error
