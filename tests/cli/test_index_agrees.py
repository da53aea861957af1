"""An index gives the answer that its source gives, or says why it cannot."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.text.strands import reverse_complement
from tests.queries.naive import fasta_bytes
from tests.strategies import over

BUILDS = [
    ("x.bwtx", "--variant multi"),
    ("x.bwtx", "--variant marker"),
    ("x.bwtx", "--variant multi --both-strands"),
    ("x.bwtx", "--variant marker --both-strands"),
    ("x.bwtx", "--variant multi --order reverse"),
    ("x.bwtx", "--orient"),
    ("x.fmd", ""),
    ("x.fmd", "--forward-only"),
    ("x.bre", ""),
    ("x.bre", "--both-strands"),
    ("x.bwt.heads", ""),
    ("x.bwt.heads", "--both-strands"),
]
ON_EITHER_STRAND = [
    "find {input} {pattern} --both-strands",
    "find {input} {pattern} --both-strands --count",
    "find {input} {pattern} --both-strands --bed --mismatches 1",
    "find {input} {pattern} --both-strands --circular",
    "find {input} {pattern} --both-strands --by record",
    "smems {input} query.fa -l 2 -c 2",
    "smems {input} query.fa -l 3 -p 999",
]
ON_ONE_STRAND = [
    "find {input} {pattern}",
    "find {input} {pattern} --count --iupac",
    "repeats {input}",
    "substrings {input}",
    "mems {input} query.fa -l 2 -F",
    "mums {input} query.fa -l 2 -b -F",
]


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


@st.composite
def collections(draw):
    pool = draw(st.lists(over(b"ACGT", 12) | over(b"AT", 6), min_size=1, max_size=3))
    related = st.sampled_from([*pool, *map(reverse_complement, pool), b""])
    return [pool[0], *draw(st.lists(related, max_size=3))]


@pytest.mark.parametrize(("name", "flags"), BUILDS)
@settings(max_examples=4)
@given(collections(), over(b"ACGT", 3))
def test_every_query(cli, folder, name, flags, records, pattern):
    """Records are named by their numbers, as they are in a format without names."""
    records = records + records[:1] * name.endswith(".heads")  # there, a lone one is a plain text
    (folder / "x.fa").write_bytes(b"".join(b">%d\n%s\n" % each for each in enumerate(records, 1)))
    (folder / "query.fa").write_bytes(fasta_bytes([records[0] + pattern + records[-1]]))
    assert cli("index", "x.fa", "-o", name, *flags.split()).status == 0
    has_both = "--both" in flags or (name, flags) == ("x.fmd", "")
    has_one = not has_both and "--orient" not in flags
    for query in ON_EITHER_STRAND + ON_ONE_STRAND * has_one:
        ours, right = (
            cli(*query.format(input=each, pattern=pattern.decode()).split())
            for each in (name, "x.fa")
        )
        is_warned = "both strands" in ours.stderr or "which strands are whose" in ours.stderr
        if not (name.endswith((".bre", ".heads")) and is_warned):
            assert sorted(ours.lines) == sorted(right.lines), query


@pytest.mark.parametrize("lines", [b"int a;\nint b;\nint c;\n" * 9, b"same line\n" * 30])
@pytest.mark.parametrize("command", ["mems", "mums"])
def test_no_match_crosses_a_record(cli, folder, lines, command):
    (folder / "lines").write_bytes(lines := lines + b"a line that is its own, and long\nend\n")
    assert cli("index", "lines", "--variant", "multi", "-o", "x.bwtx").status == 0
    lengths = [int(line.split()[-1]) for line in cli(command, "x.bwtx", "lines", "-l", 4).lines[1:]]
    assert max(lengths) == max(map(len, lines.splitlines()))


@pytest.mark.parametrize(
    "build", ["x.bwtx --both-strands --variant marker", "x.bwtx --both-strands", "x.fmd"]
)
def test_a_hit_on_the_stored_reverse_strand_is_its_records(cli, folder, build):
    (folder / "x.fa").write_text(">r1\nTTGATTACA\n>r2\nCCTGTAATCGGGGGG\n")
    assert cli("index", "x.fa", "-o", *build.split()).status == 0
    for flags in (["--both-strands"], [], ["--circular"]):
        assert cli("find", build.split()[0], "GATTACA", "--bed", *flags).lines == [
            "r1\t2\t9\tGATTACA\t0\t+",
            "r2\t2\t9\tGATTACA\t0\t-",
        ]


@pytest.mark.parametrize("line", ["HELLO WORLD", "HELLO", "GATTACA"])
def test_the_lines_of_a_plain_file_keep_their_case(cli, folder, line):
    (folder / "lines").write_text(f"{line}\n")
    assert cli("index", "lines", "--variant", "multi", "-o", "x.bwtx").status == 0
    for source in ("lines", "x.bwtx"):
        assert cli("find", source, line[:5].lower(), "--count").lines == ["0"]
        assert cli("find", source, line[:5], "--count").lines == ["1"]


@pytest.mark.parametrize(
    ("sequence", "count", "said"), [("GATTACA", 1, "is ignored"), ("MEEPQ", 0, "counts")]
)
def test_an_index_that_has_lost_its_names_says_what_it_makes_of_case(
    cli, folder, sequence, count, said
):
    (folder / "x.fa").write_text(f">r\n{sequence}\n")
    assert cli("index", "x.fa", "--records", "optimal", "-o", "x.bwtx").status == 0
    found = cli("find", "x.bwtx", sequence.lower(), "--count")
    assert found.lines == [str(count)]
    assert f"case {said}" in found.stderr
