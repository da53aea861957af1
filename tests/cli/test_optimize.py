import json

import pytest

from tests.samples import prose


@pytest.fixture
def sample(tmp_path):
    (tmp_path / "sample.txt").write_bytes(prose(3_000))
    return tmp_path / "sample.txt"


def test_a_small_alphabet_is_proved_optimal(cli):
    lines = cli("optimize", "--text", "aacaacaacbdccccc").lines
    assert lines[2].split()[:3] == ["best", "6", "12"] and "No ordering is smaller" in lines[-2]


@pytest.mark.parametrize("method", ["auto", "anneal", "local", "sample"])
def test_results_are_exact_repeatable_and_can_be_pasted_back(cli, sample, tmp_path, method):
    arguments = ["optimize", sample, "--method", method, "--evaluations", 400, "--seed", 5]
    first, second = (cli(*arguments, "--json").objects[0] for _ in range(2))
    assert first | {"seconds": 0} == second | {"seconds": 0} and first["evaluations"] <= 400
    (tmp_path / "best.json").write_text(json.dumps(first))
    printed = cli(*arguments).lines[-1].removeprefix("order: ")
    for spec in (f"@{tmp_path / 'best.json'}", printed):
        (stats,) = cli("stats", sample, "--order", spec, "--json").objects
        assert {key: first[key] for key in stats if key != "name"} | {"name": spec} == stats


def test_sampling_reports_the_distribution(cli, sample):
    arguments = ["optimize", sample, "--method", "sample", "--evaluations", 50]
    found = cli(*arguments, "--json").objects[0]["sample"]
    assert found["minimum"] < found["mean"] < found["maximum"] and found["count"] == 50
    assert found["mean_percent"] == pytest.approx(100 * (found["mean"] - 3000) / 3000)
    assert any(line.startswith("sample deviation") for line in cli(*arguments).lines)


def test_several_inputs_share_one_ordering(cli, sample, tmp_path):
    (tmp_path / "other").write_bytes(b"\0\1\2 the end")
    run = tmp_path / "run.bwts"
    cli("optimize", sample, tmp_path / "other", "--evaluations", 500, "--save", run)
    (total,) = cli("optimize", run, "--json").objects
    assert [file["name"] for file in total["files"]] == ["sample.txt", "other"]
    assert total["rle_bytes"] == sum(file["rle_bytes"] for file in total["files"])
    (own,) = cli(
        "stats", tmp_path / "other", "--order", json.dumps(total["order"]), "--json"
    ).objects
    assert own["order"] == total["files"][1]["order"]


def test_refusals(cli, sample, tmp_path):
    assert "orderings" in cli("optimize", sample, "--method", "exhaustive").error
    assert "above 0" in cli("optimize", sample, "--seconds", "nan").error
    assert "threads" in cli("optimize", sample, "--threads", 0).error
    assert "cannot write" in cli("optimize", sample, "--save", tmp_path / "no" / "x.bwts").error
    assert "holds no search" in cli("watch", sample).error
    assert "cannot read" in cli("stop", tmp_path / "none.bwts").error
    assert [path.name for path in tmp_path.iterdir()] == ["sample.txt"]


@pytest.mark.parametrize("records", ["input", "colex"])
def test_a_resumed_run_keeps_its_variant_under_another_record_order(cli, tmp_path, records):
    reads, run = ("--text", "ATATG\nTGA\nACG\nATCA\nGGA", "--variant", "multi"), tmp_path / "r.bwts"
    cli("optimize", *reads, "--records", "optimal", "--save", run)
    (resumed,) = cli("optimize", run, "--records", records, "--json").objects
    (fresh,) = cli("optimize", *reads, "--records", records, "--json").objects
    assert (resumed.get("record_order"), resumed["runs"]) == (records, fresh["runs"])
