"""The results of Major, Clare, Daykin, Mora and Zarges (2025), and real genomes."""

import pytest

from bwt_tui import read_text
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import resolve_order
from tests.optimize.examples import search

SIGNED_BYTES = bytes([*range(128, 256), *range(128)])


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "start", "evaluations", "published"),
    [
        ("alice29.txt", "inverse-chapin-tate", 1000, -12.368),
        ("asyoulik.txt", "chapin-tate", 1000, -1.108),
        ("cp.html", "inverse-chapin-tate", 1000, -25.920),
        slow("lcet10.txt", "inverse-chapin-tate", 1000, -22.503),
        slow("plrabn12.txt", "ascii", 1000, 0.948),
        slow("ptt5", "inverse-chapin-tate", 1000, -74.472),
        pytest.param("sum", SIGNED_BYTES, 1000, -30.737, id="sum"),
        ("xargs.1", "chapin-tate", 1000, -7.783),
        slow("asyoulik.txt", "chapin-tate", None, -2.070),
        slow("fields.c", "ascii", None, -43.982),
        ("xargs.1", "chapin-tate", None, -12.042),
    ],
)
def test_local_search_replays(data, name, start, evaluations, published):
    text = read_text(data / "canterbury" / name, "raw")
    end = search(text, resolve_order(start, text).symbols, method="local", evaluations=evaluations)
    assert round(end.best.change_percent, 3) == published


@pytest.mark.parametrize(
    ("name", "mean", "deviation"), [("fields.c", -36.725, 0.407), ("xargs.1", -2.484, 0.735)]
)
def test_sampling_agrees(data, name, mean, deviation):
    text = read_text(data / "canterbury" / name)
    sample = search(text, method="sample", evaluations=2000).sample
    three_standard_errors = 3 * deviation / 2000**0.5
    assert 100 * (sample.mean / len(text) - 1) == pytest.approx(mean, abs=three_standard_errors)
    assert 100 * sample.deviation / len(text) == pytest.approx(deviation, rel=0.05)


def test_annealing_beats_the_published_best(data):
    text = read_text(data / "canterbury/xargs.1")
    assert search(text, evaluations=1_000_000).best.change_percent < -12.042


@pytest.mark.slow
def test_the_best_ordering_of_e_coli_is_proved(data):
    text = read_text(data / "genomes/ecoli_MG1655.fa.gz")
    end = search(text)
    assert (end.optimal, end.evaluations) == (True, 24)
    assert end.best == sort_rotations(text, Ordering.from_public(end.best.order)).stats


@pytest.mark.slow
def test_a_repetitive_collection_of_genomes(data):
    text = read_text(data / "genomes/sarscov2.fa.xz")
    end = search(text, evaluations=5000)
    assert end.best == sort_rotations(text, Ordering.from_public(end.best.order)).stats
    assert end.best.rle_bytes < end.start.rle_bytes
