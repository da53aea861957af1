import pytest

from bwt_tui.base.choices import PRESETS

TEXTS = {
    "prose": b"the rain in Spain\r\nstays mainly in the plain\n",
    "dollars": b"$5, $6 or 7% & more",
    "every byte": bytes(range(256)) + b"\0banana",
    "one byte": b"\n",
    "periodic": b"abc" * 5,
}


def round_trip(cli, contents, *options, format="raw"):
    """Invert with the options that transform names, or else with its own."""
    forward = cli("transform", "-", "--format", format, *options, stdin=contents)
    assert forward.status == 0, forward.stderr
    named = forward.stderr.partition("bwt-tui invert INPUT")[2].split()
    back = cli("invert", "-", *(named or options), stdin=forward.stdout)
    assert back.status == 0, back.stderr
    return back.stdout


def test_exact_bytes_and_no_note(cli, tmp_path):
    outcome = cli("transform", "--text", "banana")
    assert (outcome.stdout, outcome.stderr) == (b"annb$aa", "")
    assert (
        cli("transform", "--text", "cacatcg", "--order", "a,g,c,t", "-o", tmp_path / "L").lines
        == []
    )
    assert (tmp_path / "L").read_bytes() == b"gccc$ata"
    assert cli("invert", tmp_path / "L", "--order", "a,g,c,t").stdout == b"cacatcg"


@pytest.mark.parametrize("variant", ["marker", "cyclic"])
@pytest.mark.parametrize("name", TEXTS)
def test_round_trips(cli, name, variant):
    for order in ("ascii", "most-frequent", "appearance", "random:3", "n,0x0a,a"):
        assert round_trip(cli, TEXTS[name], "--order", order, "--variant", variant) == TEXTS[name]


@pytest.mark.parametrize("order", PRESETS)
def test_sequence_files_and_lines(cli, order):
    fasta = b">x\nGATT\nACA\n>y\nTTAG\n"
    assert round_trip(cli, fasta, "--order", order, format="fasta") == b"GATTACA\nTTAG"
    found = round_trip(cli, b"bcdea\nfgfg\n", "--order", order, "--variant", "extended")
    short, twin, long = sorted(found.split(), key=len)
    assert short == twin and short in b"fgf" and len(long) == 5 and long in b"bcdea" * 2


def test_notes_name_what_invert_needs(cli):
    assert cli("transform", "--text", "a$").stderr.endswith("INPUT --marker %\n")
    cyclic = cli("transform", "--text", "banana", "--variant", "cyclic")
    assert cyclic.stderr.endswith("INPUT --row 3 --variant cyclic\n")
    rowless = cli("invert", "--text", "nnbaaa", "--variant", "cyclic")
    assert rowless.stdout == b"abanan" and "least rotation" in rowless.stderr


def test_a_changed_marker_is_found(cli):
    column = cli("transform", "--text", "$5 or $6").stdout
    assert cli("invert", "-", stdin=column).stdout == b"$5 or $6"
    ambiguous = cli("transform", "-", stdin=TEXTS["dollars"]).stdout
    assert "--marker" in cli("invert", "-", stdin=ambiguous).error


def test_the_newline_of_echo_is_forgiven(cli):
    assert cli("invert", "-", stdin=b"annb$aa\n").stdout == b"banana"
    necklaces = cli("invert", "-", "--variant", "extended", stdin=b"abbababa\n").lines
    assert necklaces == ["a", "aabbb", "ab"]


def test_league_table(cli):
    outcome = cli("transform", "--text", "crfyn" * 4, "--algorithm", "league-table")
    assert outcome.stdout == b"nnnn$rrrryyyyccccffff"
    assert "limit" in cli("transform", "-", "--algorithm", "league-table", stdin=b"a" * 10**6).error


def test_refusals_leave_no_file(cli, tmp_path):
    out = tmp_path / "out"
    assert "not a BWT" in cli("invert", "--text", "ba$nana", "-o", out).error
    assert "not a BWT" in cli("invert", "-", stdin=b"banana\n").error
    assert "one byte" in cli("invert", "--text", "a$", "--marker", "ab").error
    assert "empty" in cli("encode", "-", "-o", out).error
    assert "not a file that encode wrote" in cli("decode", "-", "-o", out, stdin=b"banana").error
    assert "No such file" in cli("decode", tmp_path / "missing", "-o", out).error
    assert "cannot write" in cli("encode", "--text", "a", "-o", tmp_path / "no" / "out").error
    assert list(tmp_path.iterdir()) == []


def test_encode_and_decode_through_pipes(cli):
    encoded = cli("encode", "-", "-o", "-", "--order", "fda", stdin=b">x\nacgt\n").stdout
    assert cli("decode", "-", stdin=encoded).stdout == b">x\nacgt\n"
    options = ("--format", "fasta", "--order", "reverse")
    sequences = cli("encode", "-", "-o", "-", *options, stdin=b">x\nacgt\n>y\nga\n")
    assert "as it was read" in sequences.stderr
    assert cli("decode", "-", stdin=sequences.stdout).stdout == b"ACGT\nGA"


def test_every_corpus_file_survives(cli, data, reference, tmp_path):
    encoded, decoded = tmp_path / "encoded", tmp_path / "decoded"
    files = sorted(data.glob("*/*"))
    assert len(files) > 15
    for path in files:
        assert cli("encode", path, "-o", encoded, "--order", "chapin-tate").status == 0
        assert cli("decode", encoded, "-o", decoded).status == 0
        assert decoded.read_bytes() == path.read_bytes(), path
        if known := reference["presets"].get(path.relative_to(data).as_posix()):
            payload = encoded.stat().st_size - 32 - known["alphabet"]
            assert payload == known["chapin-tate"]["rle_bytes"]
