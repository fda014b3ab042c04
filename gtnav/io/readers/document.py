"""From a file to its text: unpacked, decoded, and able to say where a fault is."""

import copy
import dataclasses
import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any

from gtnav.base import inputs
from gtnav.base.errors import InputError
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.source import Source

_CHUNK = 2**20  # Bytes that are read between two checks of the limits.
_HEAD = 2**16  # Bytes from which a format is guessed: some thousands of rows.
_ALWAYS_UNPACKED = 2**26  # Below this many bytes, any ratio of compression is harmless.
_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_UTF8_LETTER = rb"[\xc2\xc3][\x80-\xbf]"
_BINARY = "this is binary data, in no format that gtnav reads"


def _suffix(path: str) -> str:
    return Path(re.sub(r"(\.(gz|bz2|xz|zstd?))+$", "", path.lower())).suffix


class Document(Source):
    row_word = "line"
    _last_line = (0, 1)  # A position in the text, and its line.

    def __init__(self, path: str, options: ReadOptions) -> None:
        super().__init__("standard input" if path == "-" else path, options)
        self.suffix = _suffix(path)
        self.stored_size = 0  # Of the outermost file, against which expansion is measured.
        content = self._read(path)
        self.stored_size = len(content)
        self.content = self._unpack(content)

    def part(self, name: str, file: Any) -> "Document":
        """A file inside this one, whose text has not been looked at."""
        part = self.with_options(member=None)
        part.name, part.suffix = f"{self.name}, {name}", _suffix(name)
        part.content = part._unpack(part._gather(file))
        return part

    def with_options(self, **changes: Any) -> "Document":
        other = copy.copy(self)
        other.options = dataclasses.replace(self.options, **changes)
        other.guesses, other.notes, other.of_graph = list(self.guesses), list(self.notes), {}
        return other

    def with_text(self, utf8: bytes) -> "Document":
        other = self.with_options()
        for cached in ("text", "head"):
            vars(other).pop(cached, None)
        other.utf8 = utf8
        return other

    def check_size(self, size: int, packed_size: int | None = None) -> None:
        self.check("bytes", size)
        if self.stored_size and size > _ALWAYS_UNPACKED:
            self.check("expansion", size // min(self.stored_size, packed_size or self.stored_size))

    def check_parts(self, files: Iterable[Any]) -> None:
        """For files that a library is about to unpack, with no regard to the limits."""
        for size in accumulate(len(self._gather(file)) for file in files):
            self.check_size(size)

    def _read(self, path: str) -> bytes:
        inputs.protect(sys.stdin.buffer if path == "-" else path)
        try:
            if path == "-":
                return self._gather(sys.stdin.buffer)
            with Path(path).expanduser().open("rb") as file:
                return self._gather(file)
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}") from None

    def _gather(self, file: Any, packed: io.BytesIO | None = None) -> bytes:
        gathered = io.BytesIO()
        while chunk := file.read(_CHUNK):
            gathered.write(chunk)
            self.check_size(gathered.tell(), packed.tell() if packed else None)
        return gathered.getvalue()

    def _unpack(self, content: bytes) -> bytes:
        from xopen import xopen

        packed = io.BytesIO(content)
        with self.reporting_damage("compressed data"), xopen(packed, "rb", threads=0) as file:
            if file is packed:
                return content
            self.guesses.append("the file is compressed")
            return self._gather(file, packed)

    @contextmanager
    def reporting_damage(self, what: str = "archive") -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except RuntimeError as error:  # A password, or a rare method of compression.
            raise self.error(f"the {what} cannot be read ({error}); unpack it first") from None
        except Exception as error:  # Each decompressor has its own kinds.
            raise self.error(f"the {what} is truncated or damaged: {error}") from None

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8, with a plain newline after each line."""
        content = self.content
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("this is an old or a locked Excel workbook; save it as .xlsx or CSV")
        if self.options.encoding or not content.isascii() or b"\0" in content:
            # Files that were joined can have a byte-order mark at the start of any line.
            content = re.sub("(?<![^\r\n])\ufeff+", "", self._decode()).encode(errors="replace")
        if b"\0" in content:
            raise self.error(_BINARY)
        for line_end in (b"\r\r\n", b"\r\n", b"\r") if b"\r" in content else ():
            content = content.replace(line_end, b"\n")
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

    def _decode(self) -> str:
        if not self.options.encoding and b"\0" not in self.content:
            with suppress(UnicodeDecodeError):
                return self.content.decode()
        encoding = self.options.encoding or self._other_encoding()
        try:
            return self.content.decode(encoding)
        except UnicodeDecodeError as error:
            line = self.content.count(b"\n", 0, error.start) + 1
            cause = f"not valid {encoding}; name the encoding with --encoding"
            raise self.error(cause, line) from None

    def _other_encoding(self) -> str:
        """Short names do not tell one code page from another, so only the Western one is tried."""
        from charset_normalizer import from_bytes
        from charset_normalizer.utils import any_specified_encoding

        content, is_wide = self.content, b"\0" in self.content
        declared = any_specified_encoding(content)  # As XML and DOT can.
        if declared and not declared.startswith("utf"):
            return declared
        best = from_bytes(content, cp_isolation=_WIDE_ENCODINGS if is_wide else ["cp1252"]).best()
        # With a stray zero byte, any text passes for one long line of Chinese in UTF-16.
        if is_wide and (best is None or not (best.bom or "\n" in str(best))):
            raise self.error(_BINARY)
        if best is None or (not is_wide and re.search(_UTF8_LETTER, content)):
            return "UTF-8"  # Whose fault is then reported with its line.
        told = self.guesses if is_wide else self.notes
        told.append(f"the file is not UTF-8 and was read as {best.encoding} (see --encoding)")
        return best.encoding
