"""Compiled kernels on disk, each in a file that is named after all that went into it.

numba's own cache looks at a kernel's file alone, though callees and constants from other files
are compiled in. It trusts what it reads and raises what it cannot write. Its index also lets two
processes give one number to different signatures. This one has no index, and a checksum.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite.binding import add_symbol
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import _nrt_python
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import write_file
from bwt_tui.base.jit.code_digest import code_digest

# For each kernel: room for its signatures, on the several processors and versions of a cluster.
KEPT_ENTRIES = 32
_CHECKSUM_BYTES = 32
# What was compiled as the package was built. On another machine, its names are never asked for.
INSTALLED_FOLDER = Path(__file__).parents[2] / "compiled"

only_folder: Path | None = None
"""Set while the package is built, in place of every other folder."""


class KernelCache(NullCache):  # type: ignore[misc]
    """What a numba dispatcher asks of its cache.

    Nothing that goes wrong here is an error, be it the disk or a change in numba's private parts.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._name = f"{dispatcher.__module__}.{dispatcher.__name__}"

    @property
    def cache_path(self) -> str:
        return str(_folders()[0])

    def load_overload(self, signature: Any, context: Any, *_: Any, **__: Any) -> Any:
        with suppress(Exception):
            name = self._entry_name(signature, context.codegen())
            for folder in _readable_folders():
                if payload := _read_entry(folder / name):
                    _register_runtime()
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any, *_: Any, **__: Any) -> None:
        with suppress(Exception):
            # Dynamic globals are addresses in this process.
            if not compiled.lifted and not compiled.library.has_dynamic_globals:
                name = self._entry_name(signature, compiled.codegen)
                self._write_entry(name, dumps(compiled._reduce()))

    def _entry_name(self, signature: Any, codegen: Any) -> str:
        return f"{self._prefix(codegen)}{_short_hash(_describe(signature))}.nbc"

    def _prefix(self, codegen: Any) -> str:
        """What the names of this kernel's entries share, whatever their signatures."""
        code = self._dispatcher.py_func.__code__
        ingredients = (
            code_digest(self._dispatcher),
            _code_generators_digest(),
            codegen.magic_tuple(),
            (sys.implementation.cache_tag, sys.abiflags),
            (numba.__version__, llvmlite.__version__, np.__version__.split(".")[:2]),
            (numba.config.BOUNDSCHECK, numba.config.OPT),
            numba.config.DEBUGINFO_DEFAULT and (code.co_filename, code.co_firstlineno),
        )
        return f"{self._name}-{_short_hash(ingredients)}-"

    def _write_entry(self, name: str, payload: bytes) -> None:
        for folder in _folders():
            with suppress(OSError, BwtError):
                folder.mkdir(parents=True, exist_ok=True)
                write_file(folder / name, _checksum(name, payload) + payload)
                self._drop_oldest(folder)
                return

    def _drop_oldest(self, folder: Path) -> None:
        with suppress(OSError):
            entries = sorted(folder.glob(f"{self._name}-*.nbc"), key=lambda e: e.stat().st_mtime)
            for entry in entries[:-KEPT_ENTRIES]:
                entry.unlink()


@cache
def _code_generators_digest() -> str:
    """These modules extend the compiler, so they shape kernels that do not name them."""
    names = ("function_bodies.py", "named_results.py", "pointers.py")
    files = (Path(__file__).with_name(name) for name in names)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


@cache
def _register_runtime() -> None:
    """Name the C functions of numba's runtime to the linker, which is all that loaded code needs.

    numba would get its whole compiler ready, at a cost of 0.2 s and 40 MB.
    """
    for name, address in _nrt_python.c_helpers.items():
        add_symbol(name if name.startswith("_") else f"NRT_{name}", address)


def _readable_folders() -> list[Path]:
    return [only_folder] if only_folder else [INSTALLED_FOLDER, *_folders()]


def _folders() -> list[Path]:
    """Entries are written to the first that takes them."""
    if only_folder:
        return [only_folder]
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "bwt-tui")]
    folders = [Path(__file__).parents[2] / "__pycache__"]
    with suppress(RuntimeError):  # a user without a home
        folders.append(user_cache_path("bwt-tui"))
    return folders


_class_digest = cache(code_digest)


def _describe(kind: Any) -> object:
    """A numba type, or several. A named tuple's own name leaves out its fields and methods."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return str(kind), _class_digest(kind.instance_class), _describe(kind.types)
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return [_describe(member) for member in kind]
    return str(kind)


def _read_entry(path: Path) -> bytes | None:
    try:
        contents = path.read_bytes()
    except OSError:
        return None
    checksum, payload = contents[:_CHECKSUM_BYTES], contents[_CHECKSUM_BYTES:]
    return payload if checksum == _checksum(path.name, payload) else None


def _short_hash(ingredients: object) -> str:
    return hashlib.sha256(repr(ingredients).encode()).hexdigest()[:20]


def _checksum(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()
