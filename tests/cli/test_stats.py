from bwt_tui.base.choices import PRESETS


def test_every_reference_figure(cli, data, reference):
    assert len(reference["presets"]) == 15
    for name, expected in reference["presets"].items():
        found = {row["name"]: row for row in cli("stats", data / name, "--json").objects}
        assert list(found) == list(PRESETS)
        for preset in PRESETS.keys() - {"fda", "random", "kin"}:
            wanted = expected[preset] | {key: expected[key] for key in ("bytes", "alphabet")}
            assert {key: found[preset][key] for key in wanted} == wanted, (name, preset)


def test_kin_is_fixed_and_beats_byte_order_on_english_that_it_was_not_fitted_to(cli, data):
    (row,) = cli("stats", "--text", "The cat,\r\n$5.", "--order", "kin", "--json").objects
    assert bytes(row["order"]) == b" \n\r,.T5chtea$"
    for name in ("alice29.txt", "asyoulik.txt"):
        orders = ["--order", "ascii", "--order", "kin"]
        plain, kin = cli("stats", data / "canterbury" / name, *orders, "--json").objects
        assert kin["runs"] < plain["runs"]


def test_table(cli):
    lines = cli("stats", "--text", "cacatcg", "--order", "a,g,c,t").lines
    assert lines[-1].split() == ["a,g,c,t", "6", "12", "+71.429%"]


def test_standard_input(cli):
    (row,) = cli("stats", "-", "--order", "ascii", "--json", stdin=b"banana").objects
    assert (row["runs"], row["order"]) == (5, list(b"abn"))


def test_bad_input_gets_one_line(cli, tmp_path):
    (tmp_path / "empty").touch()
    assert "is empty" in cli("stats", tmp_path / "empty").error
    assert "No such file" in cli("stats", tmp_path / "missing").error
    assert "directory" in cli("stats", tmp_path).error
    assert "no input" in cli("stats").error
    assert "--nonsense" in cli("stats", "--nonsense").error
    assert "twice" in cli("stats", "--text", "ab", "--order", "ascii", "--order", "a,a").error


def test_variants(cli):
    arguments = ["stats", "--text", "banana", "--order", "ascii", "--json"]
    assert cli(*arguments, "--variant", "cyclic").objects[0]["runs"] == 3
