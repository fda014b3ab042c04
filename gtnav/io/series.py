"""Series of snapshots: the files of a folder or an archive, and their order."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gtnav.base import inputs
from gtnav.base.errors import InputError
from gtnav.base.report import count, note
from gtnav.io.loading import PendingSource
from gtnav.io.readers import archives
from gtnav.io.readers.document import Document
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.workbooks import is_workbook

_MOST_LISTED = 3  # Files that a note names as passed over.
_is_backup = re.compile(r"(?i)(~|\.(bak|orig|old|swp|tmp))$").search
_has_unsortable_date = re.compile(
    r"(?<!\d)\d\d?[-_.]\d\d?[-_.](19|20)\d\d(?!\d)"
    r"|(?<![a-z])(jan(uary)?|feb(ruary)?|apr(il)?|aug(ust)?|oct(ober)?|dec(ember)?)(?![a-z])",
    re.IGNORECASE,
).search


def pending(source: Any, **changes: Any) -> PendingSource:
    """The source with its own options for reading, and with these."""
    if not isinstance(source, PendingSource):
        source = PendingSource(source, ReadOptions())
    return PendingSource(source.source, replace(source.options, **changes))


def is_file(given: PendingSource) -> bool:
    return isinstance(given.source, str | os.PathLike | Document)


def natural_order(names: Collection[str]) -> list[str]:
    """Numbers count by their value, so day2 comes before day10, and t0.25 before t0.5."""
    has_versions = any(re.search(r"\d\.\d+\.\d", name) for name in names)  # As in 2024.3.1.
    has_fractions = not has_versions and any(re.search(r"(?<!\d)0\.\d", name) for name in names)
    number = r"(\d+(?:\.\d+)?)" if has_fractions else r"(\d+)"

    def key(name: str) -> tuple[list[Any], str]:
        parts = re.split(number, name.casefold())
        value = float if has_fractions else int
        return [value(part) if place % 2 else part for place, part in enumerate(parts)], name

    return sorted(names, key=key)


def warn_of_shell_order(names: list[str]) -> None:
    """A shell sorts by letters, and in many locales ignores punctuation."""
    by_letters = sorted(names), sorted(names, key=lambda name: re.sub(r"[\W_]", "", name.lower()))
    if names in by_letters and names != (natural := natural_order(names)):
        early, late = next(pair for pair in zip(names, natural, strict=True) if len(set(pair)) > 1)
        note(
            f"{early} comes before {late}, as a shell sorts them, and is replayed so; "
            "for the order of their numbers, give their folder"
        )


def snapshots_in(given: PendingSource) -> list[tuple[str, PendingSource]]:
    """The files of a folder or an archive with their titles, or else the source alone."""
    source, options = given
    if not isinstance(source, str | os.PathLike):
        return [("graph", given)]
    name, path = os.fsdecode(source), Path(source).expanduser()
    if path.is_dir():
        files = {each.name: partial(each.open, "rb") for each in path.iterdir() if each.is_file()}
        folders = [each.name for each in path.iterdir() if each.is_dir()]
        names = _series(name, files, folders)
        inputs.protect(*(path / each for each in names))  # Other processes may read them.
        return [(each, PendingSource(str(path / each), options)) for each in names]
    if name != "-" and not path.exists():
        return [(name, given)]
    document = Document(name, options)  # It is kept, as standard input can be read only once.
    if archives.is_archive(document.content) and not is_workbook(document) and not options.member:
        members = archives.members(document)
        with archives.reporting_damage(document):
            if len(archives.networks_among(members, inspects_all=True)) > 1:
                names = _series(name, members, [])
                return _unpacked(document, {each: members[each] for each in names})
    return [(name, PendingSource(document, options))]


def _unpacked(
    archive: Document, files: Mapping[str, Callable[[], Any]]
) -> list[tuple[str, PendingSource]]:
    parts, size = [], 0
    for name, open_file in files.items():
        part = archive.part(name, open_file())
        archive.check_size(size := size + len(part.content))
        parts.append((name, PendingSource(part, archive.options)))
    return parts


def _series(whole: str, files: Mapping[str, Callable[[], Any]], folders: list[str]) -> list[str]:
    networks = archives.networks_among(files, inspects_all=True)
    names = natural_order([name for name in networks if not _is_backup(name)])
    if not names:
        inner = f"; give one of its folders, such as {min(folders)}" if folders else ""
        raise InputError(f"{whole}: there is no file in it that may be a network{inner}")
    remarks = [f"{len(names):,} snapshots, from {names[0]} to {names[-1]}"] if names[1:] else []
    if others := sorted(filter(archives.is_visible, {*files, *folders} - set(names))):
        more = others[_MOST_LISTED:]
        rest = f" and {count(len(more), 'other')}" if more else ""
        remarks.append(f"passed over {', '.join(others[:_MOST_LISTED])}{rest}")
    if names[1:] and any(map(_has_unsortable_date, names)):
        remarks.append("names are not read as dates, so if that order is wrong, list the files")
    if remarks:
        note(f"{whole}: {'; '.join(remarks)}")
    return names
