"""What is being read, be it a file or an object: its name, and what to tell the user of it."""

import sys
from typing import Any

from gtnav.base.errors import InputError
from gtnav.io.readers.options import ReadOptions


class Source:
    row_word = "row"  # What an error calls the place of a fault.
    expects_decimal_commas = False  # As in a table with semicolons.

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name, self.options = name, options
        self.of_graph: dict[str, Any] = {}  # What it says of the whole graph, such as its crs.
        self.guesses: list[str] = []  # How it was understood, which `gtnav info` shows.
        self.notes: list[str] = []  # What may be wrong or was left out, which is always shown.

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', {self.row_word} {line}' if line else ''}: {cause}")

    def check(self, limit: str, amount: int, line: int | None = None) -> None:
        if message := self.options.limits.excess(limit, amount):
            raise self.error(message, line)


def is_a(value: Any, module: str, name: str) -> bool:
    """Recognises another library's object without importing that library."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))
