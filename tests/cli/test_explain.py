import random

import pytest

TEXT = ["--text", "aacaacaacbdccccc"]


def test_json(cli):
    (found,) = cli("explain", *TEXT, "--order", "c,a,b,d", "--json").objects
    assert (found["runs"], found["by_depth"]) == ([9, 6], [-2, -1, 0, 0, 0, 0, 0, 0, 0])
    assert found["kin_runs"] == pytest.approx([10.031, 9.106], abs=1e-3)
    assert [each["worth"] for each in found["symbols"]] == [3, 2.25, 1.25, 0.75]
    assert sorted(each["symbol"] for each in found["symbols"]) == list(b"abcd")
    (back,) = cli("explain", *TEXT, "--order", "c,a,b,d", "--order", "ascii", "--json").objects
    assert back["runs"] == [6, 9]
    assert [-each["share"] for each in back["prefixes"]] == [-1]


def test_the_report_opens_with_plain_sentences(cli):
    report = " ".join(cli("explain", *TEXT, "--order", "c,a,b,d").lines)
    assert report.startswith("c,a,b,d has 3 fewer runs than ascii: 6 against 9. Kinship alone")
    assert "predicts 1 fewer run, 31% of the difference." in report
    assert 'It gains most by where it puts "c", ' in report
    assert "It loses most by" in " ".join(cli("explain", *TEXT, "--order", "a,c,b,d").lines)
    assert "both have 2 runs" in cli("explain", "--text", "a", "--order", "reverse").lines[0]


def test_the_report_fits_one_screen_whatever_the_bytes(cli):
    data = random.Random(0).randbytes(3000)
    order = ",".join(f"0x{byte:02x}" for byte in range(255, 99, -1))
    lines = cli("explain", "-", "--format", "raw", "--order", order, stdin=data).lines
    assert len(lines) < 24
    assert all(len(line) < 80 and line.isascii() and line.isprintable() for line in lines)


def test_an_index_is_compared_with_its_own_ordering(cli, tmp_path):
    (lines := tmp_path / "reads.txt").write_bytes(b"ATATG\nTGA\nACG\nATCA\nGGA\n")
    multi, index = ["--variant", "multi"], tmp_path / "reads.bwtx"
    assert cli("index", lines, "-o", index, "--order", "reverse", *multi).status == 0
    from_text = cli("explain", lines, *multi, "--order", "reverse", "--order", "C,A", "--json")
    assert cli("explain", index, "--order", "C,A", "--json").objects == from_text.objects
    assert "index" in cli("explain", index, "--order", "C,A").lines[0]


def test_bad_usage_gets_one_line(cli):
    assert "--order once" in cli("explain", *TEXT).error
    assert "--order once" in cli("explain", *TEXT, *["--order", "ascii"] * 3).error
    explain = ["explain", *TEXT, "--order", "reverse", "--variant"]
    assert "marker or multi variant" in cli(*explain, "cyclic").error
    assert "input or colex" in cli(*explain, "multi", "--records", "optimal").error
