"""Output that is written whole or not at all."""

import os
import secrets
import sys
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gtnav.base import inputs
from gtnav.base.errors import InputError
from gtnav.base.interrupts import stop_if_interrupted

PathLike = str | os.PathLike[str]

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")


def cannot_write(path: PathLike, error: OSError) -> InputError:
    return InputError(f"cannot write {path}: {error.strerror or error}")


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which can be written to but must not be replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


def check_destination(path: PathLike, suffixes: Collection[str]) -> str:
    """Find out now, before the long work, whether writing can succeed. Returns the suffix."""
    destination = Path(path).expanduser()
    suffix = destination.suffix.lower()
    if suffix not in suffixes:
        raise InputError(
            f"cannot write {path}: the name must end in {', '.join(filter(None, suffixes))}"
        )
    inputs.refuse_if_input(_file(path), path)
    try:
        if path == "-" or _is_stream(destination):
            return suffix
        if destination.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if destination.exists():
            destination.open("ab").close()
        tempfile.TemporaryFile(dir=destination.resolve().parent).close()
    except OSError as error:
        raise cannot_write(path, error) from None
    return suffix


def _file(path: PathLike) -> inputs.File:
    return getattr(sys.stdout, "buffer", "") if path == "-" else path


def reserve(*outputs: tuple[str | None, Collection[str]]) -> None:
    """A command's outputs, each a path or None with its suffixes. It may not read any of them."""
    paths = [path for path, _ in outputs if path]
    if len({Path(path).expanduser().resolve() for path in paths}) < len(paths):
        raise InputError("two results cannot go to the same file")
    for path, suffixes in outputs:
        if path:
            check_destination(path, suffixes)
            inputs.reserve(_file(path), path)


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` once it is complete and on disk."""
    inputs.refuse_if_input(_file(path), path)
    if path == "-":
        yield sys.stdout.buffer
        return
    destination = Path(path).expanduser()
    try:
        if _is_stream(destination):
            with destination.open("wb") as file:
                yield file
            return
        destination = destination.resolve()
        draft = destination.with_name(f".gtnav-{secrets.token_hex(8)}.part")
        try:
            with draft.open("xb") as file:
                if destination.exists():
                    draft.chmod(destination.stat().st_mode)
                yield file
                file.flush()
                os.fsync(file.fileno())
            stop_if_interrupted()
            draft.replace(destination)
            inputs.mark_as_result(destination)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
