"""Searching a text, and its repeats and matches."""

from collections.abc import Iterator
from typing import NamedTuple

from bwt_tui._api.inputs import TextLike, as_source, text_to_match
from bwt_tui.matrix.lcp import count_distinct_substrings
from bwt_tui.orderings.notation import OrderSpec, resolve_order
from bwt_tui.queries import bidirectional, fm
from bwt_tui.queries.matches import MatchSettings, Strands, Unique, find_matches
from bwt_tui.queries.repeats import find_repeats
from bwt_tui.queries.right_maximal import Substring, walk_right_maximal
from bwt_tui.queries.suffix_tree_dot import draw_suffix_tree
from bwt_tui.sources.matrices import order_for


class FMIndex(fm.FMIndex):
    """Counts and locates patterns, and gives the text back, without keeping it.

    A smaller `sampling` locates faster and takes more memory.

    >>> index = FMIndex("banana")
    >>> index.count("ana"), index.locate("ana").tolist(), index.extract(2, 5)
    (2, [1, 3], b'nan')
    """

    def __init__(self, text: TextLike, order: OrderSpec = "ascii", *, sampling: int = 32) -> None:
        text = text_to_match(text)
        super().__init__(text, resolve_order(order, text), sampling)


class BidirectionalIndex(bidirectional.BidirectionalIndex):
    """Searches for a string that grows at either end.

    >>> index = BidirectionalIndex("banana")
    >>> middle = index.extend_left(index.root, "n")
    >>> index.locate(index.extend_right(middle, "an")).tolist()
    [2]
    """

    def __init__(self, text: TextLike, order: OrderSpec = "ascii") -> None:
        text = text_to_match(text)
        super().__init__(text, resolve_order(order, text))


class Repeat(NamedTuple):
    """A maximal repeat, with every position at which it occurs, ascending."""

    string: bytes
    positions: list[int]


class Match(NamedTuple):
    """A maximal match. Positions count from 0, in the joined text of a sequence file."""

    reference: int
    query: int
    """The leftmost position that the match covers on the query's forward strand."""
    length: int
    reverse: bool
    """Whether it is the reverse complement of that stretch of the query that matches."""


def distinct_substrings(text: TextLike) -> int:
    """How many different non-empty strings occur in the text.

    >>> distinct_substrings("banana")
    15
    """
    return count_distinct_substrings(text_to_match(text))


def maximal_repeats(text: TextLike, *, min_length: int = 1) -> Iterator[Repeat]:
    """The repeats that lose an occurrence when extended either way, longest first.

    >>> list(maximal_repeats("banana"))
    [Repeat(string=b'ana', positions=[1, 3]), Repeat(string=b'a', positions=[1, 3, 5])]
    """
    text = text_to_match(text)
    found = find_repeats(text, min_length)
    return (
        Repeat(text.data[start : start + length], found.occurrences(repeat).tolist())
        for repeat, (start, length) in enumerate(zip(found.positions, found.lengths, strict=True))
    )


def right_maximal_substrings(
    text: TextLike, other: TextLike | None = None, *, order: OrderSpec = "ascii"
) -> Iterator[Substring]:
    """The substrings that are followed by two different symbols, or by an end; each repeats.

    With `other`, those that occur in both texts, counting the occurrences in both. A substring
    comes before its extensions to the left; `order` decides only the numbers of the rows.

    >>> sorted(bytes(found) for found in right_maximal_substrings("banana"))
    [b'a', b'ana', b'na']
    >>> max(map(bytes, right_maximal_substrings("banana", "cabana")), key=len)
    b'bana'
    """
    texts = [text_to_match(text)] if other is None else [text_to_match(text), text_to_match(other)]
    return walk_right_maximal(texts, resolve_order(order, *texts))


def mems(
    reference: TextLike,
    query: TextLike,
    *,
    min_length: int = 20,
    strands: Strands = "forward",
    acgt_only: bool = False,
    u_as_t: bool = False,
) -> Iterator[Match]:
    """The maximal exact matches: those that cannot be extended either way.

    `strands` is `forward`, `reverse` or `both`. With `acgt_only`, other symbols match nothing.
    With `u_as_t`, RNA matches DNA.

    >>> [match[:3] for match in mems("banana", "canal", min_length=3)]
    [(3, 1, 3), (1, 1, 3)]
    """
    settings = MatchSettings("neither", min_length, strands, acgt_only, u_as_t)
    return _matches(reference, query, settings)


def mums(
    reference: TextLike,
    query: TextLike,
    *,
    min_length: int = 20,
    strands: Strands = "forward",
    acgt_only: bool = False,
    u_as_t: bool = False,
    unique_in_query: bool = True,
) -> Iterator[Match]:
    """The `mems` whose string occurs once in the reference, and once in its record and strand.

    Without `unique_in_query` only the reference counts, as with MUMmer's `-mumreference`.

    >>> list(mums("GATTACA", "CCGTAATC", min_length=4, strands="both"))
    [Match(reference=0, query=2, length=6, reverse=True)]
    """
    unique: Unique = "both" if unique_in_query else "reference"
    settings = MatchSettings(unique, min_length, strands, acgt_only, u_as_t)
    return _matches(reference, query, settings)


def suffix_tree_dot(text: TextLike, order: OrderSpec | None = None) -> str:
    """The suffix tree of a text of up to 2,000 bytes, in Graphviz's DOT language.

    >>> suffix_tree_dot("banana").count("->")
    10
    """
    source = as_source(text)
    return draw_suffix_tree(source.whole(), order_for(order, source))


def _matches(reference: TextLike, query: TextLike, settings: MatchSettings) -> Iterator[Match]:
    return (
        Match(*fields, batch.reverse)
        for batch in find_matches(text_to_match(reference), text_to_match(query), settings)
        for fields in zip(
            batch.reference.tolist(), batch.query.tolist(), batch.lengths.tolist(), strict=True
        )
    )
