"""The CPUs and memory that this process may use: affinity, cgroups, SLURM and ulimit."""

import ctypes
import math
import os
import resource
import sys
from functools import cache
from pathlib import Path

from bwt_tui.base.errors import TooLarge

# Rows are numbered with 32-bit integers.
MAX_TEXT_BYTES = 2_000_000_000

# Needs this small are not worth reading /proc for.
_ALWAYS_GRANTED = 1 << 23
# Version 1 of cgroups writes "no limit" as a number just under 2**63.
_NO_CAP = 1 << 62
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_PROC = Path("/proc")
_CGROUPS = Path("/sys/fs/cgroup")


def available_cpus() -> int:
    """How many threads can really run at once."""
    affinity = getattr(os, "sched_getaffinity", None)
    # The main thread's, since the others may be sparing a CPU for the moment.
    limits = [len(affinity(os.getpid())) if affinity else os.cpu_count() or 1]
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if (granted := os.environ.get(name, "")).isdecimal():
            limits.append(int(granted))
    for group in _cgroup_folders("cpu"):
        if not (quota := _numbers(group / "cpu.max")):
            quota = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        if len(quota) == 2:
            limits.append(math.ceil(quota[0] / quota[1]))
    return max(1, min(limits))


def available_memory() -> int:
    """How many more bytes this process can take."""
    room = [_unused_memory()]
    for limit, field in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        allowed = resource.getrlimit(limit)[0]
        if allowed != resource.RLIM_INFINITY:
            room.append(allowed - _used_memory(field))
    if (granted := _slurm_memory()) is not None:
        room.append(granted - _used_memory("RssAnon"))
    for group in _cgroup_folders("memory"):
        # Past `memory.high` a process is not killed, but slowed until it might as well be.
        limits = "memory.max", "memory.high", "memory.limit_in_bytes"
        caps = [cap for name in limits for cap in _numbers(group / name) if cap < _NO_CAP]
        if not caps:
            continue
        if usage := _numbers(group / "memory.current") or _numbers(group / "memory.usage_in_bytes"):
            # The page cache counts as used, but the kernel gives it back on demand.
            # In version 1 only the `total_` fields take in subgroups, as the usage does.
            detail = _fields(group / "memory.stat")
            page_cache = sum(
                detail.get(f"total_{field}", detail.get(field, 0))
                for field in ("inactive_file", "active_file")
            )
            room.append(min(caps) - usage[0] + page_cache)
    return max(0, min(room))


def require_memory(needed: int, purpose: str) -> None:
    """Refuse work that would not fit, before it starts. `purpose` is like "sorting x.txt"."""
    if needed > _ALWAYS_GRANTED and needed > (room := available_memory()):
        more, less = _told_apart(needed, room)
        raise TooLarge(
            f"{purpose} needs {more} of memory, and this process may use only {less} more"
        )


def return_freed_memory() -> None:
    """Give back what glibc has kept of freed arrays, and from now on large ones at once.

    It would keep those of up to 32 MB, which add to the peak of the next step.
    """
    library = ctypes.CDLL(None)
    if hasattr(library, "malloc_trim"):
        library.mallopt(_M_MMAP_THRESHOLD, 3 << 20)
        library.mallopt(_M_TRIM_THRESHOLD, 12 << 20)  # or buffers would be paged in at every use
        library.malloc_trim(0)


def share_one_heap() -> None:
    """For a process of our own. glibc cannot be made to trim the heaps of other threads."""
    library = ctypes.CDLL(None)
    if hasattr(library, "malloc_trim"):
        library.mallopt(_M_ARENA_MAX, 1)


def require_size(length: int, name: str) -> None:
    """Refuse a text that is past the size limit."""
    if length > MAX_TEXT_BYTES:
        size, limit = _told_apart(length, MAX_TEXT_BYTES)
        raise TooLarge(f"{name} has {size}, past the limit of {limit}")


def format_size(size: float) -> str:
    """A byte count in decimal units, such as `1.5 GB`."""
    for unit in ("B", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5 or unit == "PB":
            break
        size /= 1000
    return f"{size:.3g} {unit}"


def _unused_memory() -> int:
    """What the machine can give without swapping."""
    if sys.platform != "linux":  # no /proc
        import psutil

        return int(psutil.virtual_memory().available)
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _fields(_PROC / "meminfo").get("MemAvailable", physical)


def _used_memory(field: str) -> int:
    return _fields(_PROC / "self/status").get(field, 0)


def _slurm_memory() -> int | None:
    """SLURM may enforce `--mem` by watching the job, with no cgroup. It counts MiB; 0 is all."""

    def number(*names: str) -> int:
        values = (os.environ.get(f"SLURM_{name}", "") for name in names)
        return next((int(value) for value in values if value.isdecimal()), 0)

    cpus = number("CPUS_ON_NODE", "CPUS_PER_TASK") or 1
    return (number("MEM_PER_NODE") or number("MEM_PER_CPU") * cpus) << 20 or None


def _told_apart(first: int, second: int) -> tuple[str, str]:
    """Two sizes, in bytes if they would round to the same."""
    if format_size(first) == format_size(second):
        return f"{first:,} bytes", f"{second:,} bytes"
    return format_size(first), format_size(second)


def _cgroup_folders(controller: str) -> list[Path]:
    """This process's group and its ancestors, under cgroups version 1 or 2."""
    return _folders_of(_read(_PROC / "self/cgroup"), _CGROUPS, controller)


@cache
def _folders_of(memberships: str, root: Path, controller: str) -> list[Path]:
    """Small jobs ask for the limits often, and making these paths would be much of their time."""
    folders: list[Path] = []
    for line in memberships.splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            folders += (root / controllers / folder for folder in (group, *group.parents))
    return folders


def _numbers(path: Path) -> list[int]:
    """The file's numbers, or none if it is missing or says `max` or `-1` (no limit)."""
    words = _read(path).split()
    return [int(word) for word in words] if all(map(str.isdecimal, words)) else []


def _fields(path: Path) -> dict[str, int]:
    """Lines such as `MemAvailable: 12 kB`, in bytes."""
    rows = (line.split() for line in _read(path).splitlines())
    return {
        row[0].rstrip(":"): int(row[1]) * (1024 if row[-1] == "kB" else 1)
        for row in rows
        if len(row) > 1 and row[1].isdecimal()
    }


def _read(path: Path) -> str:
    try:
        return path.read_bytes().decode(errors="replace")
    except OSError:
        return ""
