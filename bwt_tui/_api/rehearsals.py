"""Each kind of job on a small input, which compiles its kernels or loads them.

Installing does them in this order for as long as it may, so the likeliest to be wanted come first.
The explorer does its own in the background. `python -m benchmarks.first_run --kernels` lists the
kernels that none of them reaches.
"""

import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import bwt_tui as api
from bwt_tui.base.choices import VARIANTS
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.formats.index_files import index_in
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.permuter import Permuter
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import IndexFinder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.records import Catalogue
from bwt_tui.text.model import Text

_TEXT = b"abracadabra\ncadabra\nmississippi\n" * 9
# It calls for the kernels that heed the lengths of runs, and those that short columns do without.
_LONG_RUNS = _TEXT * 300
_READS = [b"ATATG", b"TGA", b"ACG", b"ATCA", b"GGA", b"TTGA"]
_CONTEXTS = {"order": list(b"abc"), "context": 1, "contexts": {"61": list(b"dc")}}


class Rehearsal(NamedTuple):
    job: Callable[[], object]
    is_for_explorer: bool


REHEARSALS: list[Rehearsal] = []


def _rehearsal(*, explorer: bool) -> Callable[[Callable[[], object]], None]:
    return lambda job: REHEARSALS.append(Rehearsal(job, explorer))


def _index_of(text: Any, **how: Any) -> RunIndex:
    index = index_in(api.encode(text, **how), "text")
    assert index is not None
    return index


def _search(text: Any, **settings: Any) -> None:
    api.best_order(text, evaluations=99, threads=1, **settings)


@_rehearsal(explorer=True)
def search() -> None:
    for method in ("anneal", "exhaustive", "local", "sample"):
        _search(b"abracadabra" if method == "exhaustive" else _TEXT, method=method)
    api.advise(_TEXT)
    _search(_LONG_RUNS, method="anneal")


@_rehearsal(explorer=False)
def building() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for records in ("input", "optimal"):
            api.build_index(_READS, Path(folder, f"{records}.fmd"), records=records)
        api.build_index(b"\n".join(_READS), Path(folder, "reads.bwtx"), orient=True)


@_rehearsal(explorer=False)
def run_index() -> None:
    index = _index_of(_READS, variant="multi")
    RunMatrix(index).prepare()
    list(api.find(index, b"TG"))


@_rehearsal(explorer=False)
def sampling_on_a_rank_table() -> None:
    with tempfile.TemporaryDirectory() as folder:
        api.build_index(bytes(random.Random(0).choices(b"ab", k=50_000)), Path(folder, "ab.bwtx"))


@_rehearsal(explorer=False)
def tree_from_runs() -> None:
    for order in ("reverse", _CONTEXTS):
        api.stats(_index_of(_TEXT), order)


@_rehearsal(explorer=True)
def explanation() -> None:
    api.explain(_TEXT, "reverse")


@_rehearsal(explorer=True)
def context_orderings() -> None:
    api.decode(api.encode(_TEXT, _CONTEXTS))


@_rehearsal(explorer=True)
def floor() -> None:
    api.least_runs(_TEXT)


@_rehearsal(explorer=True)
def context_search() -> None:
    from bwt_tui.optimize.contexts.savings import rank_contexts  # imports numba

    _search(text := Text(_TEXT), context="auto")
    scorer = scorer_on_demand(text)(with_contexts=True)
    rank_contexts(scorer.context_tree, resolve_order(_CONTEXTS, text))


@_rehearsal(explorer=True)
def presets_and_variants() -> None:
    text = Text(_TEXT)
    for variant in VARIANTS:
        build_matrix(text, resolve_order("fda", text), variant)


@_rehearsal(explorer=True)
def inversion() -> None:
    for text in (_TEXT, _LONG_RUNS):
        for variant in ("marker", "cyclic", "extended", "multi"):
            api.inverse_bwt(api.bwt(text, variant=variant))
        api.cycles(api.bwt(text, variant="cyclic").last)


@_rehearsal(explorer=True)
def compressing() -> None:
    api.decode(api.encode(_TEXT, compress=True))


@_rehearsal(explorer=False)
def reordering() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (reads := Path(folder, "reads.fa")).write_bytes(b"".join(b">r\n%s\n" % r for r in _READS))
        api.reorder(reads, Path(folder, "best.fa"))


@_rehearsal(explorer=True)
def repeats() -> None:
    list(api.maximal_repeats(_TEXT))
    api.lcp_array(_TEXT)
    api.distinct_substrings(_TEXT)
    api.suffix_tree_dot(b"banana")


@_rehearsal(explorer=False)
def de_bruijn() -> None:
    for uniform in (False, True):
        api.discrepancy(sequence := api.de_bruijn(4, b"01", uniform=uniform))
        api.is_de_bruijn(sequence)


@_rehearsal(explorer=False)
def league_table() -> None:
    api.bwt(_TEXT, algorithm="league-table")


@_rehearsal(explorer=False)
def own_runs() -> None:
    Catalogue(Text(_TEXT)).own_runs("record")


@_rehearsal(explorer=True)
def matches() -> None:
    for find in (api.mums, api.mems):
        list(find(_TEXT, _TEXT[::-1] + _TEXT))


@_rehearsal(explorer=True)
def large_text() -> None:
    api.order_scorer(random.Random(0).randbytes(600_000))("ascii")
    text = Text(_TEXT)
    Permuter(build_matrix(text, resolve_order("ascii", text))).permuted(resolve_order("fda", text))


@_rehearsal(explorer=False)
def record_search() -> None:
    _search(_READS, variant="multi", records="optimal")


@_rehearsal(explorer=False)
def merging_and_parsing() -> None:
    with tempfile.TemporaryDirectory() as folder:
        api.build_index(b"GATTACAGATTACATTAGGATTACA\n" * 100_000, Path(folder, "reads.fmd"))
        api.build_index(random.Random(0).randbytes(20_000) * 250, Path(folder, "copies.bwtx"))


@_rehearsal(explorer=False)
def positions_in_copies() -> None:
    _index_of(_READS[0] * 30_000).positions.places(np.arange(1 << 12))


@_rehearsal(explorer=False)
def smems_in_runs() -> None:
    """On the blocks, and then on a move table."""
    for copies in (1, 999):
        api.smems(_index_of(_READS[0] * 30_000), b"A" * copies, positions=1)


@_rehearsal(explorer=False)
def smems_in_a_text() -> None:
    api.smems(_READS[0], _READS[0], min_length=1, positions=1)


@_rehearsal(explorer=False)
def fm_index() -> None:
    (index := api.FMIndex(_TEXT)).locate(b"abra")
    index.extract()
    list(api.right_maximal_substrings(_TEXT))


@_rehearsal(explorer=False)
def many_patterns() -> None:
    for mismatches in (0, 1):
        IndexFinder(Text(_TEXT), Patterns.of([b"abra"]), Criteria(mismatches=mismatches)).counts()
