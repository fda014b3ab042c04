"""Running a Python file that the user names. Nothing else makes gtnav run a file."""

import functools
import runpy
import sys
import traceback
from pathlib import Path
from typing import Any

from gtnav.base import inputs
from gtnav.base.errors import GtnavError, InputError


def run_file(path: Path, kind: str) -> dict[str, Any]:
    """Its top-level variables. `kind` is what the file is to give."""
    if not path.is_file():
        raise InputError(f"cannot read the {kind} in {path}: there is no such file")
    inputs.protect(path)
    sys.path.insert(0, str(path.resolve().parent))  # As for a script, so it can import its own.
    return reporting(runpy.run_path, str(path))(str(path))


def reporting(function: Any, path: str) -> Any:
    """Turns a fault in the user's code into one line that says where it is.

    An exit is one too, or it would end the command as if the work were done.
    """

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except (GtnavError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            lines = [
                f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path
            ]
            where = f"{path}, line {lines[-1]}" if lines else path
            if isinstance(error, SystemExit):
                raise InputError(f"{where}: it called sys.exit({error.code!r})") from None
            raise InputError(f"{where}: {type(error).__name__}: {error}") from None

    return call
