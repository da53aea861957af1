"""A pytest plugin that keeps `make test` and `make test-kernels` quick.

A property gets only the first of its examples, unless BWT_TUI_ALL_EXAMPLES=1, and fewer again under
NUMBA_DISABLE_JIT=1 or NUMBA_BOUNDSCHECK=1. Kernels are a hundred times slower as plain Python, so a
property with much work also gives a `small_if_plain`.
"""

import os

from hypothesis import settings

IS_PLAIN = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
IS_CHECKED = os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
IS_DEBUGGING = IS_PLAIN or IS_CHECKED
HAS_ALL_EXAMPLES = os.environ.get("BWT_TUI_ALL_EXAMPLES", "0") != "0"
EXAMPLES = 10 if IS_DEBUGGING else 30


def small_if_plain(usual, small):
    return small if IS_PLAIN else usual


def pytest_itemcollected(item):
    if not HAS_ALL_EXAMPLES and hasattr(test := getattr(item, "function", None), "hypothesis"):
        own = test._hypothesis_internal_use_settings
        test._hypothesis_internal_use_settings = settings(
            own, max_examples=min(own.max_examples, EXAMPLES), report_multiple_bugs=False
        )
