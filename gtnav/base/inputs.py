"""The files that have been read, so that no result takes the place of one.

Files go by identity, not by name: a link, another spelling or standard input is the same file.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gtnav.base.errors import InputError

File = str | os.PathLike[str] | IO[bytes]
_Identity = tuple[int, ...]

_inputs: set[_Identity] = set()
_results: set[_Identity] = set()  # What this process wrote, it may read and write again.
_reserved: dict[_Identity, str] = {}  # The files that the running command is going to replace.


def _identity(file: File) -> _Identity | None:
    """None for a pipe, or a file that is not there. Once rewritten, a file is another."""
    with suppress(OSError, ValueError, AttributeError):
        if isinstance(file, str | os.PathLike):
            facts = Path(file).expanduser().stat()
        else:
            facts = os.fstat(file.fileno())
        if stat.S_ISREG(facts.st_mode):
            return facts.st_dev, facts.st_ino, facts.st_size, facts.st_mtime_ns
    return None


def _would_be_lost(name: object) -> InputError:
    return InputError(f"cannot write {name}: it is the input, which would be lost")


def protect(*files: File) -> None:
    """Call this for each file before it is read."""
    for identity in filter(None, map(_identity, files)):
        if identity in _reserved:
            raise _would_be_lost(_reserved[identity])
        if identity not in _results:
            _inputs.add(identity)


def mark_as_result(file: File) -> None:
    _results.add(_identity(file) or ())


def release(file: File) -> None:
    """For a stored index, which its own update may replace."""
    _inputs.discard(_identity(file) or ())


def refuse_if_input(file: File, name: object) -> None:
    if _identity(file) in _inputs:
        raise _would_be_lost(name)


def reserve(file: File, name: str) -> None:
    """From now on reading the file is an error, so that a command stops before its work."""
    if identity := _identity(file):
        _reserved[identity] = name


@contextmanager
def for_one_command() -> Iterator[None]:
    _inputs.clear()
    _results.clear()
    try:
        yield
    finally:
        _inputs.clear()
        _reserved.clear()
