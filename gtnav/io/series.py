"""Series of snapshots: the files of a folder or an archive, and their order."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import Any

from gtnav.base import inputs
from gtnav.base.errors import InputError
from gtnav.base.report import count, note
from gtnav.io.loading import PendingSource
from gtnav.io.readers import archives
from gtnav.io.readers.document import Document
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.workbooks import is_workbook

_is_backup = re.compile(r"(?i)(~|\.(bak|orig|old|swp|tmp))$").search
# Dates that do not start with their year.
_DAY_FIRST = r"(?<!\d)\d\d?[-_.]\d\d?[-_.](19|20)\d\d(?!\d)"
_MONTH = r"(?<![a-z])(jan(uary)?|feb(ruary)?|apr(il)?|aug(ust)?|oct(ober)?|dec(ember)?)(?![a-z])"


def pending(source: Any, **changes: Any) -> PendingSource:
    """The source with its own options for reading, and with these."""
    if not isinstance(source, PendingSource):
        source = PendingSource(source, ReadOptions())
    return PendingSource(source.source, replace(source.options, **changes))


def is_file(given: PendingSource) -> bool:
    return isinstance(given.source, str | os.PathLike | Document)


def natural_order(names: Collection[str]) -> list[str]:
    """Numbers count by their value, so day2 comes before day10, and t0.25 before t0.5."""
    every = " ".join(names)  # In 2024.3.1 and 2020.10, a dot starts no fraction.
    has_fractions = re.search(r"(?<!\d)0\.\d", every) and not re.search(r"\d\.\d+\.\d", every)

    def key(name: str) -> tuple[list[Any], str]:
        parts = re.split(r"(\d+(?:\.\d+)?)" if has_fractions else r"(\d+)", name.casefold())
        return [Decimal(part) if place % 2 else part for place, part in enumerate(parts)], name

    return sorted(names, key=key)


def warn_of_shell_order(names: list[str]) -> None:
    """A shell sorts by letters, and in many locales ignores punctuation."""
    by_letters = sorted(names), sorted(names, key=lambda name: re.sub(r"[\W_]", "", name.lower()))
    if names in by_letters and names != natural_order(names):
        note("the files are replayed as a shell sorts them, 10 before 2; or else give their folder")


def snapshots_in(given: PendingSource) -> list[tuple[str, PendingSource]]:
    """The files of a folder or an archive with their titles, or else the source alone."""
    source, options = given
    if not isinstance(source, str | os.PathLike):
        return [("graph", given)]
    name, path = os.fsdecode(source), Path(source).expanduser()
    if path.is_dir():
        files = {each.name: partial(each.open, "rb") for each in path.iterdir() if each.is_file()}
        names = _series(name, files, [each.name for each in path.iterdir() if each.is_dir()])
        inputs.protect(*(path / each for each in names))  # Other processes may read them.
        return [(each, PendingSource(str(path / each), options)) for each in names]
    if name != "-" and not path.exists():
        return [(name, given)]
    document = Document(name, options)  # It is kept, as standard input can be read only once.
    is_archive = archives.is_archive(document.content) and not is_workbook(document)
    members = archives.members(document) if is_archive and not options.member else {}
    parts, size = [], 0
    with document.reporting_damage():
        is_series = len(archives.networks_among(members, inspects_all=True)) > 1
        for each in _series(name, members, []) if is_series else []:
            part = document.part(each, members[each]())
            document.check_size(size := size + len(part.content))
            parts.append((each, PendingSource(part, options)))
    return parts or [(name, PendingSource(document, options))]


def _series(whole: str, files: Mapping[str, Callable[[], Any]], folders: list[str]) -> list[str]:
    networks = archives.networks_among(files, inspects_all=True)
    names = natural_order([name for name in networks if not _is_backup(name)])
    if not names:
        inner = f"; give one of its folders, such as {min(folders)}" if folders else ""
        raise InputError(f"{whole}: there is no file in it that may be a network{inner}")
    remark = f"{whole}: {count(len(names), 'snapshot')}, from {names[0]} to {names[-1]}"
    if others := sorted(filter(archives.is_visible, {*files, *folders} - set(names))):
        remark += f"; passed over {shorten(', '.join(others), width=100)}"
    if re.search(f"(?i){_DAY_FIRST}|{_MONTH}", " ".join(names)):
        remark += "; names are not read as dates, so if that order is wrong, list the files"
    note(remark)
    return names
