"""Compiles the kernels as the package is built, so that no first run waits for them.

`BWT_TUI_COMPILE_SECONDS` limits the time, and 0 skips it. Whatever goes wrong, the build goes on.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.requirements import Requirement
from packaging.version import Version

# With the time that it takes to install numba for the build, this keeps within a minute.
SECONDS = 45
_GRACE_SECONDS = 5
# The dependencies that no kernel needs.
_FOR_THE_SCREEN = ("rich", "textual", "typer")
_LIST_VERSIONS = """
import json
from importlib.metadata import distributions
print(json.dumps({str(each.name).lower(): each.version for each in [*distributions()][::-1]}))
"""


class CompileKernels(BuildHookInterface):
    _scratch = None

    def dependencies(self):
        """What compiling needs, in the versions that will then run the kernels."""
        if not _seconds() or self._has_everything or _was_asked("no-deps"):
            return []
        # An isolated build must fetch even what is installed, and would fail if it could not.
        if (installed := self._installed) and _was_asked("no-index"):
            return []
        return [*map(str, self._needed), *(f"{name}<={installed[name]}" for name in installed)]

    @cached_property
    def _needed(self):
        return [
            each
            for each in map(Requirement, self.metadata.core.dependencies)
            if each.name not in _FOR_THE_SCREEN and (not each.marker or each.marker.evaluate())
        ]

    @cached_property
    def _installed(self):
        """The versions of those that the user has, and that will therefore stay."""
        command = [sys.executable, "-c", _LIST_VERSIONS]
        with suppress(OSError, ValueError, subprocess.SubprocessError):
            found = json.loads(subprocess.check_output(command, env=_unisolated(), timeout=60))
            return {
                each.name: Version(found[each.name]).public
                for each in self._needed
                if each.name in found and each.specifier.contains(found[each.name], True)
            }
        return {}

    @property
    def _has_everything(self):
        return len(self._installed) == len(self._needed)

    def initialize(self, version, build_data):
        if not _seconds():
            return
        try:
            if version == "editable":  # it reads the cache in the source tree
                self._compile()
                return
            self._scratch = tempfile.TemporaryDirectory()
            self._compile("--folder", self._scratch.name)
            for entry in Path(self._scratch.name).glob("*.nbc"):
                build_data["force_include"][str(entry)] = f"bwt_tui/compiled/{entry.name}"
        except OSError as error:
            self.app.display_warning(f"kernels will be compiled on first use: {error}")

    def finalize(self, version, build_data, artifact_path):
        if self._scratch:
            self._scratch.cleanup()

    def _compile(self, *options):
        command = [sys.executable, "-m", "bwt_tui.cli.compile_ahead", "--seconds", str(_seconds())]
        env = _unisolated() if self._has_everything else None
        compiler = subprocess.Popen([*command, *options], cwd=self.root, env=env, process_group=0)
        try:
            with suppress(subprocess.TimeoutExpired):
                compiler.wait(_seconds() + _GRACE_SECONDS)
        finally:
            if compiler.poll() is None:
                os.killpg(compiler.pid, signal.SIGKILL)
                compiler.wait()


def _unisolated():
    """pip builds with the user's own Python, and hides its packages through these variables."""
    is_isolated = "pip-build-env" in os.environ.get("PYTHONPATH", "")
    hiding = ("PYTHONPATH", "PYTHONNOUSERSITE") if is_isolated else ()
    return {name: value for name, value in os.environ.items() if name not in hiding}


def _was_asked(option):
    """Whether pip has this option. It tells a build nothing, so we look at its command line."""
    with suppress(OSError):
        if f"--{option}".encode() in Path(f"/proc/{os.getppid()}/cmdline").read_bytes().split(
            b"\0"
        ):
            return True
    return os.environ.get(f"PIP_{option.upper().replace('-', '_')}", "0") not in ("0", "false", "")


def _seconds():
    asked = os.environ.get("BWT_TUI_COMPILE_SECONDS", "")
    return int(asked) if asked.isdecimal() else SECONDS
