"""The memory that this process may use."""

import gc
import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import numpy as np

from gtnav.base.errors import TooLargeError
from gtnav.base.report import note

_WORTH_A_WARNING = 10**9
_LARGE_BLOCK = 30 * 2**20  # Just below the largest that glibc takes as a hint, 32 MB.
_LEAST_SPARED, _SPARED_FOR_A_LINK = 400 * 10**6, 2000
_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")

_most_spared: ContextVar[float] = ContextVar("most_spared", default=float("inf"))


def _limits() -> Iterator[int]:
    """The machine's, those of `ulimit`, and those of a container or a batch system."""
    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit
    for line in _OWN_CGROUPS.read_text().splitlines() if _OWN_CGROUPS.exists() else ():
        _, controller, group = line.split(":", 2)
        name = "memory.limit_in_bytes" if controller else "memory.max"
        for folder in (Path(group), *Path(group).parents):
            with suppress(OSError, ValueError):  # It has no limit.
                yield int(Path(f"{_CGROUPS}/{controller}{folder}/{name}").read_text())


def spared_unasked(links: int) -> int:
    """Bytes, for a scheme that gtnav tries of its own accord. Any machine spares the same."""
    return max(_LEAST_SPARED, _SPARED_FOR_A_LINK * links)


@contextmanager
def sparing_at_most(most_bytes: float) -> Iterator[None]:
    """For the checks that this thread makes."""
    before = _most_spared.set(most_bytes)
    try:
        yield
    finally:
        _most_spared.reset(before)


def check_memory(needed_bytes: float, what: str, advice: str, *, warns: bool = False) -> None:
    """Refuse what would take more than half of the memory, as the rest needs some too."""
    usable = min(_limits()) / 2
    estimate = f"{what} would take about {needed_bytes / 1e9:,.1f} GB of memory"
    if needed_bytes > usable:
        raise TooLargeError(f"{estimate}, and {usable / 1e9:,.1f} GB can be spared here; {advice}")
    if needed_bytes > _most_spared.get():
        raise TooLargeError(f"{estimate}; --schemes can name it")
    if warns and needed_bytes > _WORTH_A_WARNING:
        note(f"{estimate}; {advice}")


def keep_freed_memory() -> None:
    """Call this before a loop that makes and drops arrays of a few megabytes.

    glibc hands each such array back to the system, which must then clear its pages anew: a quarter
    of the time for all pairs. Once a larger block has been freed, it keeps the smaller ones. With
    another allocator this does nothing.
    """
    np.empty(_LARGE_BLOCK, np.uint8)


@contextmanager
def without_collecting() -> Iterator[None]:
    """For work that makes millions of objects, which Python would go through again and again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
