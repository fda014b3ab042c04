"""Notes and progress, both on standard error."""

import logging
import sys
import threading
from typing import Any

from tqdm import tqdm

logger = logging.getLogger("gtnav")

_LONG_SECONDS = 600


class _Bar(tqdm):
    # tqdm's own lock is a semaphore between processes, which a stopped worker would leak.
    _lock = threading.RLock()


class _LogLines:
    """Turns a bar's redrawing into plain lines."""

    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)


def note(text: str) -> None:
    logger.warning("%s", printable(text))


def count(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def printable(text: object) -> str:
    """Text with control characters spelled out, so that a name cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def duration(seconds: float) -> str:
    if seconds > 7200:
        return f"about {seconds / 3600:,.0f} hours"
    return f"about {count(max(1, round(seconds / 60)), 'minute')}"


def warn_if_long(seconds: float, advice: str) -> None:
    if seconds > _LONG_SECONDS:
        note(f"this may take {duration(seconds)}; {advice}")


def progress(description: str | None, total: float) -> tqdm:
    """A bar that appears only if the work lasts, and is sparing when it goes to a file."""
    interactive = sys.stderr.isatty() or "ipykernel" in sys.modules
    return _Bar(
        desc=description,
        total=total,
        bar_format="{desc}: {percentage:3.0f}% "
        + ("|{bar:20}| {remaining} left" if interactive else "after {elapsed}"),
        delay=1 if interactive else 5,
        mininterval=0.2 if interactive else 10,
        miniters=0,
        smoothing=0,
        leave=False,
        position=None if interactive else 0,  # Otherwise an inner bar writes cursor movements.
        file=sys.stderr if interactive else _LogLines(),
        disable=description is None or not logger.isEnabledFor(logging.WARNING),
    )


def failure_in_words(row: Any) -> str:
    """From a row of any table of failures. Each repeat may have lost another root."""
    if not row.kind or (row.kind == "root" and not row.failed_root):
        return "the root" if row.kind else ""
    if row.kind in ("root", "centre"):
        names = row.failed_root.split(", ")
        return f"{row.kind} " + " or ".join(names[:2] + ["…"] * (len(names) > 2))
    listed = row.kind == "file"
    return f"{100 * row.share:.3g}% of the " + ("links, as listed" if listed else row.kind)
