import re
import subprocess
import sys
from pathlib import Path

import bwt_tui

WITHOUT_NUMBA = """
import importlib, pkgutil, sys
sys.modules["numba"] = None
for package in ("bwt_tui.cli", "bwt_tui.ui", "bwt_tui.session"):
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        importlib.import_module(module.name)
"""


def test_the_command_line_and_the_app_import_without_numba():
    """So `--help` and the first screen never wait for it. The traceback shows who imported it."""
    subprocess.run([sys.executable, "-c", WITHOUT_NUMBA], check=True)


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
