"""From a file to its content: unpacked, decoded, and able to say where a fault is."""

import bz2
import codecs
import copy
import dataclasses
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path
from typing import Any

from gtnav.base import inputs
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.source import Source

_CHUNK = 2**20  # Bytes that are read between two checks of the limits.
_HEAD = 2**16  # Bytes from which a format is guessed: some thousands of rows.
_ENCODING_SAMPLE = 4096  # Bytes.
# In UTF-16, digits and Latin letters have a zero byte, always on the same side.
_FEWEST_ZEROS, _ZEROS_PER_STRAY = 1 / 16, 8
_ALWAYS_UNPACKED = 2**26  # Below this many bytes, any ratio of compression is harmless.
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zstd")
_DOT_LATIN_1 = rb'(?i)\bcharset"?\s*=\s*"?(latin-?1|l1|iso[-_]?8859-1|iso-ir-100)\b'
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def _chunks(file: Any) -> Iterator[bytes]:
    return iter(partial(file.read, _CHUNK), b"")


def _suffix(path: str) -> str:
    suffixes = [suffix.lower() for suffix in Path(path).suffixes]
    return next((s for s in suffixes[::-1] if s not in _COMPRESSED_SUFFIXES), "")


def _zstd_chunks(file: io.BytesIO) -> Iterator[bytes]:
    """The library's own stream reader would take a truncated frame for a whole one."""
    import zstandard

    frame = zstandard.ZstdDecompressor().decompressobj()
    try:
        while piece := file.read(256):  # At most about 8 MB when unpacked.
            if frame.eof:
                frame = zstandard.ZstdDecompressor().decompressobj()
            yield frame.decompress(piece)
            file.seek(-len(frame.unused_data), io.SEEK_CUR)
    except zstandard.ZstdError as error:
        raise OSError(error) from None
    if not frame.eof:
        raise EOFError("it ends inside a frame")


_COMPRESSIONS: tuple[tuple[str, bytes, Callable[[io.BytesIO], Iterator[bytes]]], ...] = (
    ("gzip", rb"\x1f\x8b", lambda file: _chunks(gzip.GzipFile(fileobj=file))),
    ("bzip2", rb"BZh\d(1AY&SY|\x17rE8P)", lambda file: _chunks(bz2.BZ2File(file))),
    ("xz", rb"\xfd7zXZ\x00", lambda file: _chunks(lzma.LZMAFile(file))),  # noqa: SIM115
    ("zstd", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd_chunks),
)


class Document(Source):
    row_word = "line"
    _last_line = (0, 1)  # A position in the text, and its line.

    def __init__(self, path: str, options: ReadOptions) -> None:
        super().__init__("standard input" if path == "-" else path, options)
        self.suffix = _suffix(path)
        # Options that are only being tried out as advice waive no check.
        self.is_trying_advice = False
        self.vertex_table: Document | None = None  # One that came with it in an archive.
        self.stored_size = 0  # Of the outermost file, against which expansion is measured.
        content = self._read(path)
        self.stored_size = len(content)
        self.content = self._unpack(content)

    def part(self, name: str, file: Any) -> "Document":
        """A file inside this one, whose text has not been looked at."""
        part = self.with_options(member=None)
        part.name, part.suffix = f"{self.name}, {name}", _suffix(name)
        part.content = part._unpack(part._gather(_chunks(file)))
        return part

    def with_options(self, **changes: Any) -> "Document":
        other = copy.copy(self)
        other.options = dataclasses.replace(self.options, **changes)
        other.guesses, other.notes = list(self.guesses), list(self.notes)
        return other

    def with_text(self, utf8: bytes) -> "Document":
        other = self.with_options()
        for cached in ("text", "head"):
            vars(other).pop(cached, None)
        other.utf8 = utf8
        return other

    def without_lengths(self) -> "Document":
        return self.with_options(weight=None, quality=None, default_weight=None)

    @property
    def needs_edge_list_checks(self) -> bool:
        """Whether a table has to pass the test of a list of edges, as a guessed one does."""
        return self.options.leaves_guessing or self.is_trying_advice

    def check_size(self, size: int, packed_size: int | None = None) -> None:
        self.check("bytes", size)
        if self.stored_size and size > _ALWAYS_UNPACKED:
            self.check("expansion", size // min(self.stored_size, packed_size or self.stored_size))

    def check_parts(self, files: Iterable[Any]) -> None:
        """For files that a library is about to unpack, with no regard to the limits."""
        for size in accumulate(len(chunk) for file in files for chunk in _chunks(file)):
            self.check_size(size)

    def _read(self, path: str) -> bytes:
        inputs.protect(sys.stdin.buffer if path == "-" else path)
        try:
            if path == "-":
                return self._gather(_chunks(sys.stdin.buffer))
            with Path(path).expanduser().open("rb") as file:
                return self._gather(_chunks(file))
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}") from None

    def _gather(self, chunks: Iterator[bytes], packed: io.BytesIO | None = None) -> bytes:
        gathered = io.BytesIO()
        for chunk in chunks:
            gathered.write(chunk)
            self.check_size(gathered.tell(), packed.tell() if packed else None)
        return gathered.getvalue()

    def _unpack(self, content: bytes) -> bytes:
        for name, magic, unpack in _COMPRESSIONS:
            if re.match(magic, content):
                self.guesses.append(f"compressed with {name}")
                packed = io.BytesIO(content)
                try:
                    content = self._gather(unpack(packed), packed)
                except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                    raise self.error(f"the {name} data is truncated or damaged: {error}") from None
                break
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("this is an old or a locked Excel workbook; save it as .xlsx or CSV")
        return content

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8, with a plain newline after each line."""
        content = self.content
        if self.options.encoding or not content.isascii() or b"\0" in content:
            # Files that were joined can have a byte-order mark at the start of any line.
            content = re.sub("(?<![^\r\n])\ufeff+", "", self._decode()).encode(errors="replace")
        if b"\0" in content:
            raise self.error("this is binary data, in no format that gtnav reads")
        if b"\r" in content:
            content = (
                content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            )
        return content.removesuffix(b"\x1a")  # The DOS mark for the end of a file.

    @cached_property
    def text(self) -> str:
        return self.utf8.decode()

    @cached_property
    def head(self) -> str:
        """The opening comments and some text beyond, in whole lines if it has several."""
        comments = re.match(rb"(?>(?:[#%].*\n)*)", self.utf8)
        limit = (comments.end() if comments else 0) + _HEAD
        end = self.utf8.rfind(b"\n", limit - _HEAD // 2, limit) if len(self.utf8) > limit else -1
        return self.utf8[: end if end > 0 else limit].decode(errors="ignore")

    def line_at(self, position: int) -> int:
        """Counts on from the last position asked about, so that a parser may ask at each step."""
        start, line = self._last_line if self._last_line[0] <= position else (0, 1)
        self._last_line = position, line + self.text.count("\n", start, position)
        return self._last_line[1]

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if self.content.startswith(mark):
                return encoding
        start = self.content[:_ENCODING_SAMPLE]
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > _FEWEST_ZEROS * len(start) + _ZEROS_PER_STRAY * min(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", start)
        return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None

    def _decode(self) -> str:
        marked = self.options.encoding or self._marked_encoding()
        try:
            text = self.content.decode(marked or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {marked!r}; name another with --encoding") from None
        except UnicodeDecodeError as error:
            return self._decode_legacy(marked, self.content.count(b"\n", 0, error.start) + 1)
        if marked:
            self.guesses.append(f"encoded in {marked}")
        return text

    def _decode_legacy(self, marked: str | None, line: int) -> str:
        """Take a few accented letters for Western text, and say so. Anything else is refused."""
        if not marked and re.search(_DOT_LATIN_1, self.content):
            self.guesses.append("encoded in latin1")
            return self.content.decode("latin1")
        if b"\0" in self.content and not marked:
            raise self.error("this is binary data, in no format that gtnav reads")
        not_western = rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]"
        if marked or re.search(not_western, self.content):
            raise self.error(
                f"not valid {marked or 'UTF-8'}; name the encoding with --encoding", line
            )
        self.notes.append("the file is not UTF-8 and was read as cp1252 (see --encoding)")
        return self.content.decode("cp1252")
