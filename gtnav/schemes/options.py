"""The options of a scheme: those that several share, and how any are written down."""

import re
from dataclasses import replace
from numbers import Integral
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError, number_between, whole_number
from gtnav.base.limits import MOST_HYSTERESIS
from gtnav.graphs.network import Network
from gtnav.graphs.roots import RULES, choose_root
from gtnav.schemes.costs import checked_name_bits
from gtnav.schemes.scheme import Scheme

_OF_A_DEVICE = ("limit", "total_limit", "header_limit", "name_bits")
_SWITCHES = ("links", "repair", "ties", "hysteresis")  # Records name them only where they are on.


def check_shared_options(scheme: Scheme) -> None:
    specs.one_of("way to repair", getattr(scheme, "repair", "lazy"), "shortest", "lazy")
    if (bits := getattr(scheme, "bits", None)) is not None:
        whole_number("bits", bits, 1, 63)
    for key in ("limit", "total_limit", "header_limit"):
        if getattr(scheme, key) is not None:
            whole_number(f"{scheme.name}: {key}", getattr(scheme, key), 1, 2**62)
    checked_name_bits(scheme.name_bits)
    hysteresis = getattr(scheme, "hysteresis", 0)
    number_between("hysteresis, a share such as 0.2,", hysteresis, 0, MOST_HYSTERESIS)


def options_of(scheme: Scheme, network: Network) -> dict[str, Any]:
    """Those that are set, as JSON can hold them, with a root vertex by its name."""
    options = {key: getattr(scheme, key) for key in specs.option_names(scheme)}
    unset = {key: getattr(type(scheme), key, None) for key in _SWITCHES}
    options = {key: value for key, value in options.items() if value != unset.get(key)}
    if not isinstance(options.get("root", ""), str):
        name = str(network.names[network.find(options["root"])])
        options["root"] = f"@{name}" if name in RULES else name
    if options.get("space") == "auto":
        options["space"] = network.raw.axes.space
    return {key: int(v) if isinstance(v, Integral) else v for key, v in options.items()}


def described(scheme: Scheme, network: Network) -> str:
    """The name, with the options that are not the defaults. `parse_scheme` takes it."""
    options = options_of(scheme, network)
    if options.get("space") == network.raw.axes.space == "plane":
        del options["space"]
    changed = [key for key, value in options.items() if value != getattr(type(scheme), key, value)]
    in_order = sorted(changed, key=_OF_A_DEVICE.__contains__)
    return ":".join([scheme.name, *(f"{key}={_escaped(options[key])}" for key in in_order)])


def _escaped(value: object) -> str:
    """A vertex's name may hold what separates options: `a:b` is written `@a%3Ab`."""
    text = str(value)
    return f"@{quote(text, safe='')}" if re.search(r"[:,/%]|^\s|\s$", text) else text


def unescaped(text: str) -> str:
    return unquote(text[1:]) if re.match(r"@.*%[0-9A-F]{2}", text) else text


def have_one_rule(one: Scheme, other: Scheme) -> bool:
    """Whether the two are the same but for their options."""
    return one == other if one.runs_users_code else type(one) is type(other)


def with_root_by_name(scheme: Any, network: Network) -> Scheme:
    """A root that was given as a number would be another vertex once the network changes."""
    root = options_of(scheme, network).get("root")
    return scheme if root is None else replace(scheme, root=root)


def has_its_root(scheme: Scheme, network: Network) -> bool:
    """False if the scheme names a root that has left."""
    root = getattr(scheme, "root", None)
    if root not in RULES and root != getattr(type(scheme), "root", None):
        try:
            choose_root(network, root, np.random.default_rng(0))
        except InputError:
            return False
    return True


def with_root_in(scheme: Any, network: Network) -> Scheme:
    """While its root is away, a scheme's default rule takes over."""
    return scheme if has_its_root(scheme, network) else replace(scheme, root=type(scheme).root)
