"""Hypothesis strategies for awkward texts and their orderings."""

from hypothesis import strategies as st


def over(alphabet, max_size=40):
    return st.lists(st.sampled_from(list(alphabet)), min_size=1, max_size=max_size).map(bytes)


periodic = st.builds(bytes.__mul__, over(b"abc", 4), st.integers(1, 12))
small_texts = st.one_of(
    over(b"ab"), over(b"\0$%a\xff"), periodic, st.binary(min_size=1, max_size=40)
)
long_runs = st.lists(
    st.builds(bytes.__mul__, over(b"abc", 2), st.sampled_from([1, 2, 127, 254, 255, 256, 300])),
    min_size=1,
    max_size=3,
).map(b"".join)
all_bytes = st.builds(bytes.__add__, st.permutations(range(256)).map(bytes), st.binary(max_size=60))
texts = st.one_of(small_texts, long_runs, all_bytes)


@st.composite
def with_order(draw, source=texts):
    data = draw(source)
    return data, bytes(draw(st.permutations(sorted(set(data)))))
