import re
from pathlib import Path

import bwt_tui


def test_no_module_begins_with_a_part_of_numba():
    """Python locks a part before its package, so two threads that import both can deadlock.

    It breaks the deadlock by handing one of them a module that is not finished.
    """
    first_imports = {
        found[1]
        for path in Path(bwt_tui.__file__).parent.rglob("*.py")
        if (found := re.search(r"^\s*(?:from|import) (numba\S*)", path.read_text(), re.MULTILINE))
    }
    assert first_imports == {"numba"}
