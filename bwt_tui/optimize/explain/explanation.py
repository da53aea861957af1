"""All that is said about two orderings of one text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from operator import call
from typing import TYPE_CHECKING, Any, NamedTuple

from bwt_tui.base.choices import Variant
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.quantities import counted
from bwt_tui.base.threads import map_ahead, map_in_threads
from bwt_tui.optimize.explain.prefixes import leading_prefixes
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.repeat_tree.forest import Forest

NO_WORTHS = "the symbols' worths are left out, since the contexts list too many symbols"
_MOST_PREFIXES, _MOST_PAIRS, _MOST_PRECEDING = 20, 20, 5


class Worth(NamedTuple):
    symbol: int
    worth: float
    """The runs that it would add, on average over all its places."""


class Share(NamedTuple):
    prefix: bytes
    rows: int
    share: int
    """B's runs less A's, within the rows that start with the prefix."""


class Kin(NamedTuple):
    pair: bytes
    strength: float
    """About how many more runs they join as neighbours than any two symbols would."""
    preceded_by: bytes
    """The symbols that most often come before both."""
    apart: tuple[int, ...]
    """How many places apart A puts them, and B."""


@dataclass(frozen=True)
class Explanation:
    """Why an ordering B has other runs than an ordering A. Each pair is for A and B."""

    runs: tuple[int, ...]
    kin_runs: tuple[float, ...]
    """The runs that kinship alone predicts."""
    by_depth: tuple[int, ...]
    """B's runs less A's between rows that share 0 to 7 symbols, and 8 or more."""
    symbols: tuple[Worth, ...]
    """Every symbol's worth under B, the greatest first."""
    kin: tuple[Kin, ...]
    """The closest pairs, the closest first."""
    groups: tuple[tuple[bytes, ...], ...]
    """Each ordering, cut into groups of kin."""
    prefixes: tuple[Share, ...] = ()
    """Those with most of the difference. One may lie within another."""

    @property
    def kin_share(self) -> float | None:
        """The difference in `kin_runs` over that in runs, if there is one."""
        change = self.runs[1] - self.runs[0]
        return (self.kin_runs[1] - self.kin_runs[0]) / change if change else None

    def describe_kinship(self) -> str:
        predicted = round(self.kin_runs[1] - self.kin_runs[0])
        runs = counted(abs(predicted), f"{'more' if predicted > 0 else 'fewer'} run")
        if not predicted:
            return "Kinship alone predicts no difference."
        share = self.kin_share or 0
        if 0 < share <= 1:
            return f"Kinship alone predicts {runs}, {share:.0%} of the difference."
        verdict = "more than all of the difference" if share > 1 else "so it explains none of this"
        return f"Kinship alone predicts {runs}, {verdict}."

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {
            "runs": list(self.runs),
            "kin_runs": list(self.kin_runs),
            "by_depth": list(self.by_depth),
            "symbols": [each._asdict() for each in self.symbols],
            "prefixes": [
                {
                    "prefix": format_pattern(prefix),
                    "hex": prefix.hex(),
                    "rows": rows,
                    "share": share,
                }
                for prefix, rows, share in self.prefixes
            ],
            "kin": [
                {
                    "pair": list(each.pair),
                    "strength": each.strength,
                    "preceded_by": list(each.preceded_by),
                    "apart": list(each.apart),
                }
                for each in self.kin
            ],
            "groups": [list(map(list, groups)) for groups in self.groups],
        }


def explain_orders(text: Source, orders: Sequence[Ordering], variant: Variant) -> Explanation:
    """Two orderings of the text's own symbols."""
    matrices = map_ahead(lambda order: matrix_of(text, order, variant), orders)
    first = next(matrices)
    from bwt_tui.sources.trees import build_forest  # imports numba, while the second is sorted

    forest = build_forest([text], [first], variant, any(order.contexts for order in orders))
    leading = leading_prefixes([first, *matrices], _MOST_PREFIXES)
    del first
    shares = (Share(bytes(each.symbols), len(each.rows[0]), each.share) for each in leading)
    explanation = explain_tree(text, forest, orders, variant)
    if text.alphabet and not explanation.symbols:
        give_note(NO_WORTHS)
    return replace(explanation, prefixes=tuple(shares))


def explain_tree(
    text: Source, forest: "Forest", orders: Sequence[Ordering], variant: Variant
) -> Explanation:
    """All but the prefixes, whose names are not in the tree."""
    start_long_work()
    from bwt_tui.optimize.explain.kin import find_kinship  # imports numba
    from bwt_tui.optimize.explain.terms import breaks_by_depth, find_worths

    alphabet, orders = text.alphabet, [order.restricted_to(text.alphabet) for order in orders]
    passes: list[Callable[[], Any]] = [
        partial(find_kinship, forest, alphabet, orders, has_chains=variant == "multi"),
        *(partial(breaks_by_depth, forest, order) for order in orders),
    ]
    kinship, before, after = map_in_threads(call, passes)
    worths = sorted(find_worths(text, forest, orders[1]).items(), key=lambda item: -item[1])

    def describe(first: int, second: int) -> Kin:
        pair, weights = bytes([alphabet[first], alphabet[second]]), kinship.preceding[first, second]
        likeliest = (-weights).argsort(kind="stable")[:_MOST_PRECEDING]
        places = (map(order.symbols.index, pair) for order in orders)
        return Kin(
            pair,
            float(kinship.strengths[first, second]),
            bytes(alphabet[number] for number in likeliest if weights[number]),
            tuple(abs(place - other) for place, other in places),
        )

    def in_groups(symbols: bytes) -> tuple[bytes, ...]:
        cuts = kinship.cuts([alphabet.index(symbol) for symbol in symbols])
        return tuple(symbols[start:stop] for start, stop in pairwise(cuts))

    return Explanation(
        runs=(1 + int(before.sum()), 1 + int(after.sum())),
        kin_runs=tuple(kinship.kin_runs.tolist()),
        by_depth=tuple((after - before).tolist()),
        symbols=tuple(Worth(*item) for item in worths),
        kin=tuple(describe(*pair) for pair in kinship.pairs(_MOST_PAIRS)),
        groups=tuple(in_groups(order.symbols) for order in orders),
    )
