"""Finding the network in a zip or tar archive. Nothing is written to disk."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable, Collection, Mapping
from functools import partial
from posixpath import basename, dirname
from textwrap import shorten
from typing import Any

from gtnav.io.readers.document import Document

_MOST_INSPECTED = 20  # Among more files, passing over the notes would not leave just one.
_PROSE_BYTES = 2**15  # A longer text is no note.
# Notes, pictures, and the tables of vertices that come with a network.
is_supplement = re.compile(
    r"(read[-_ ]?me|licen[cs]e|copying|citation|changelog)(\b.*|_.*)"
    r"|(nodes?|vertices|node[-_]?list|gprops|notes?|about|info|metadata)(\.(csv|tsv|txt))?(\.gz)?"
    r"|.*[-_.](nodes|vertices|readme)(\.(csv|tsv|txt))?"
    r"|.*\.(html?|md|rst|pdf|bib|tex|docx?|png|jpe?g|svg|py|m|r|sh|node_labels|node_attrs|clu|vec)",
    re.IGNORECASE,
).fullmatch
is_vertex_table = re.compile(
    r"(.*[-_. ])?(nodes?|vertices|node[-_ ]?list)(\.(csv|tsv|txt))?(\.gz)?", re.IGNORECASE
).fullmatch


def is_archive(content: bytes) -> bool:
    is_zip = content.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    return is_zip or content[257:263] in (b"ustar\0", b"ustar ")


def note_vertex_tables(container: Document, others: list[str]) -> None:
    for other in filter(is_vertex_table, map(basename, others)):
        container.notes.append(f"{other} was not read, so vertices without a link are left out")


def members(archive: Document) -> dict[str, Callable[[], Any]]:
    """How to open each regular file, by its name."""
    file = io.BytesIO(archive.content)
    with archive.reporting_damage():
        if archive.content.startswith(b"PK") and archive.content[257:262] != b"ustar":
            zipped = zipfile.ZipFile(file)
            names = (name for name in zipped.namelist() if not name.endswith("/"))
            return {name: partial(zipped.open, name) for name in names}
        tarred = tarfile.open(fileobj=file, mode="r:")  # noqa: SIM115
        entries = [entry for entry in tarred if entry.isfile()]
        if not archive.content.endswith(bytes(512)):
            raise EOFError("its end is missing")
        return {e.name.removeprefix("./"): partial(tarred.extractfile, e) for e in entries}


def is_visible(name: str) -> bool:
    """Whether it is none of the files that a system adds for itself."""
    return not re.search(r"^__MACOSX|(^|/)((\.|~\$)[^/]*|Thumbs\.db|desktop\.ini)$", name)


def network_in(archive: Document) -> Document:
    files = {name: open_file for name, open_file in members(archive).items() if is_visible(name)}
    if "content.xml" in files and "mimetype" in files:
        raise archive.error("this is an OpenDocument file; save it as .xlsx or CSV")
    with archive.reporting_damage():
        candidates = networks_among(files)
        member = archive.options.member
        has_members = len(candidates) == 1 and candidates[0].endswith((".xlsx", ".json"))
        if has_members and member and not any(name.endswith(member) for name in files):
            return archive.part(candidates[0], files[candidates[0]]()).with_options(member=member)
        name = choose_member(archive, files, candidates, "file")
        archive.guesses.append(f"the network is {name} in the archive")
        note_vertex_tables(archive, [o for o in files if o != name and dirname(o) == dirname(name)])
        return archive.part(name, files[name]())


def networks_among(files: Mapping[str, Any], *, inspects_all: bool = False) -> list[str]:
    """Whether a file loads is no test: a table of vertices might, where the network does not."""
    names = [name for name in files if is_visible(name) and not is_supplement(basename(name))]
    if any(basename(name).startswith("out.") for name in names):  # KONECT.
        names = [name for name in names if not re.match(r"(meta|ent|rel)\.", basename(name))]
    if len(names) > 1 and (inspects_all or len(names) <= _MOST_INSPECTED):
        names = [name for name in names if not _is_prose(name, files[name])]
    return names


def _is_prose(name: str, open_file: Callable[[], Any]) -> bool:
    with open_file() as file:
        start = file.read(_PROSE_BYTES)
    if len(start) == _PROSE_BYTES or not re.fullmatch(r"(?i)[^.]*|.*\.txt", basename(name)):
        return False
    lines = [line for line in start.splitlines() if line.strip() and line[:1] not in b"#%"]
    sentences = [line for line in lines if re.search(rb"(\b[A-Za-z]+,? ){2}[a-z]+[ .,]", line)]
    uses_grammar = re.search(rb"(?i) (the|of|an?|and|is|by|from|for|in) ", b" ".join(sentences))
    is_table = len(lines) > 1 and any(all(mark in line for line in lines) for mark in b"\t;|")
    return not lines or (2 * len(sentences) >= len(lines) and bool(uses_grammar) and not is_table)


def choose_member(
    container: Document, names: Collection[str], candidates: list[str], kind: str
) -> str:
    """The one that --member names, or else the only candidate."""
    found, cause = candidates, f"several {kind}s may be the network"
    if container.options.member is not None:
        wanted = str(container.options.member).removeprefix("./")
        found = [wanted] if wanted in names else [n for n in names if n.endswith(f"/{wanted}")]
        cause = f"there is {'more than one' if found else 'no'} {kind} {wanted!r}"
    elif not found:
        cause = f"no {kind} may be the network"
    if len(found) == 1:
        return found[0]
    if not names:
        raise container.error(f"the graph is empty: there is no {kind} with anything in it")
    raise container.error(f"{cause}; --member can be {shorten(', '.join(found or names), 800)}")
