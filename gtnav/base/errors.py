"""The exceptions that gtnav raises."""

from collections.abc import Iterable
from numbers import Integral, Real

HOW_TO_GET_GRAPH_TOOL = (
    "gtnav needs graph-tool, which pip cannot install. Get it with "
    "`conda install -c conda-forge 'graph-tool-base<3'` or, on Debian and Ubuntu, with "
    "`apt install python3-graph-tool` and a venv made by "
    "`/usr/bin/python3 -m venv --system-site-packages` (with numpy<2 on Debian 12)."
)


class GtnavError(Exception):
    """Base of every error that gtnav raises on purpose. The message names the cause."""


class InputError(GtnavError, ValueError):
    """A file, graph, name or option that cannot be used."""


class TooLargeError(InputError):
    """Work that would take more memory than can be spared."""


class GuaranteeError(GtnavError):
    """A scheme broke what it promises. `verify` reports this as a failed check."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    return InputError(f"unknown {kind} {name!r}; choose from {', '.join(known) or 'none'}")


def whole_number(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return `value` as an int, or say what `name` has to be."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise InputError(f"{name} must be a whole number {span}, not {value!r:.60}")


def number_between(name: str, value: object, least: float, most: float) -> None:
    if not (isinstance(value, Real) and least <= float(value) <= most):
        raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {value!r:.60}")


def require(holds: object, broken: str) -> None:
    if not holds:
        raise GuaranteeError(broken)
