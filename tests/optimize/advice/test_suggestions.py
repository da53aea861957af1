import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.advice.join_sections import join_sections
from bwt_tui.optimize.advice.move_breakers import potential_runs
from bwt_tui.optimize.advice.suggestions import repeated_suggestions, suggestions
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.orderings.model import Ordering, move_symbol
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from tests import naive
from tests.strategies import long_runs, over, small_texts, with_order

EXAMPLE = "aacaacaacbdccccc"


def advice_for(text, order, kind=suggestions):
    return list(kind(sort_rotations(text, Ordering(order)), scorer_on_demand(text)))


def first(cli, heuristic, *arguments):
    found = cli("advise", "--text", EXAMPLE, "--json", *arguments).objects
    return next(each for each in found if each["heuristic"] == heuristic)


def test_h1_goes_from_9_runs_by_11_to_6(cli):
    step = first(cli, "h1")
    assert (step["runs"], bytes(step["order"])) == (11, b"acbd")
    assert "Rows 7-8" in step["reason"] and "'b' just after 'c'" in step["reason"]
    step = first(cli, "h1", "--order", "a,c,b,d")
    assert (step["runs"], bytes(step["order"])) == (6, b"cabd")


def test_h2_goes_straight_to_6(cli):
    step = first(cli, "h2")
    assert (step["runs"], bytes(step["order"])) == (6, b"cabd") and "'c'<'a'" in step["reason"]


@pytest.mark.parametrize("heuristic", ["h1", "h2", "move"])
def test_repeating_ends_at_6(cli, heuristic):
    assert first(cli, heuristic, "--repeat")["runs"] == 6


@pytest.mark.parametrize("text", ["aabaaabac", "a", "aaaa"])
def test_nothing_helps(cli, text):
    assert cli("advise", "--text", text).lines[-1].startswith("Nothing helps")
    assert "Nothing helps" in cli("advise", "--text", text, "--json").stderr


@given(
    with_order(st.one_of(small_texts, long_runs, over(b"abcde", 80))),
    st.sampled_from([suggestions, repeated_suggestions]),
)
def test_every_stated_effect_equals_a_fresh_sort(case, kind):
    data, order = case
    for suggestion in advice_for(Text(data), order, kind):
        for stats in (suggestion.before, suggestion.after):
            assert sorted(stats.order) == sorted(order)
            assert (stats.runs, stats.rle_bytes) == naive.size(naive.last_column(data, stats.order))
        assert suggestion.before.order == order != suggestion.after.order
        assert any(suggestion.focus in rows for rows in suggestion.rows)


@given(with_order(over(b"abcd").filter(lambda data: len(set(data)) > 1)))
def test_the_best_move_is_the_best(case):
    data, order = case
    places = range(len(order))
    moved = [move_symbol(order, a, b) for a in places for b in places if a != b]
    (move,) = [each for each in advice_for(Text(data), order) if each.heuristic == "move"]
    assert move.after.rle_bytes == min(naive.size(naive.last_column(data, o))[1] for o in moved)


@given(with_order(over(b"abcd", 30)))
def test_h2_really_joins_the_rows_that_it_names(case):
    text = Text(case[0])
    before = sort_rotations(text, Ordering(case[1]))
    for proposal in join_sections(before):
        after = sort_rotations(text, Ordering(proposal.order))
        rows = sorted(after.row_of(before.position(row)) for run in proposal.rows for row in run)
        assert rows == list(range(rows[0], rows[0] + len(rows)))


@given(with_order(over(b"abc", 30)))
def test_potential_runs_are_neighbouring_runs_of_one_symbol(case):
    column = naive.last_column(*case)
    found = potential_runs(sort_rotations(Text(case[0]), Ordering(case[1])).last)
    assert len(found) == len(naive.run_lengths(column)) - len(set(column))
    for run in found:
        (symbol,) = {column[row] for row in (*run.upper, *run.lower)}
        assert symbol not in [column[row] for row in run.breakers]


@given(st.lists(over(b"ACGT", 12), min_size=2, max_size=4))
def test_the_separator_is_never_moved(records):
    text = parse_text(b"".join(b">r\n%s\n" % record for record in records), "x.fa")
    for suggestion in advice_for(text, text.alphabet):
        column = naive.last_column(text.data, b"\n" + suggestion.after.order)
        assert (
            b"\n" not in suggestion.after.order and suggestion.after.runs == naive.size(column)[0]
        )
