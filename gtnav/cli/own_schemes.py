"""Schemes from a Python file that the user names."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from gtnav.base import specs
from gtnav.base.errors import InputError, unknown
from gtnav.cli.own_files import reporting, run_file
from gtnav.schemes.custom.interface import schemes_among

_FILE = re.compile(r"(?P<path>.+\.py)(:(?P<name>.+))?")


def with_own(schemes: str | None) -> list[Any] | None:
    """A list of schemes, in which `FILE.py` stands for all in it, and `FILE.py:NAME` for one."""
    if schemes is None:
        return None
    return [each for spec in specs.split_list(schemes) for each in _resolved(spec)]


def one_with_own(scheme: str | None) -> Any:
    found: list[Any] = [None] if scheme is None else _resolved(scheme)
    if len(found) > 1:
        names = ", ".join(each.name for each in found)
        raise InputError(f"{scheme} has several schemes; write {scheme}:NAME with one of {names}")
    return found[0]


def _resolved(spec: str) -> list[Any]:
    if not (match := _FILE.fullmatch(spec)) or "=" in match["path"]:  # As in `asd:root=a.py`.
        return [spec]
    if "=" in spec:
        raise InputError(f"{spec}: your own scheme takes no options; make one for each value")
    path, name = Path(match["path"]).expanduser(), match["name"]
    found = schemes_among(run_file(path, "scheme"))
    if not found:
        raise InputError(f"{match['path']} makes no gtnav.CustomScheme at its top level")
    chosen = [each for key, each in found.items() if name in (None, key, each.name)]
    if not chosen:
        raise unknown(f"scheme in {match['path']},", name, [each.name for each in found.values()])
    return [_with_reports(each, str(path)) for each in dict.fromkeys(chosen)]


def _with_reports(scheme: Any, path: str) -> Any:
    given = {name: function for name, function in vars(scheme).items() if callable(function)}
    return replace(scheme, **{name: reporting(each, path) for name, each in given.items()})
