"""Routing schemes, by name.

All that is particular to a scheme is in its own module or folder. Other code asks the scheme,
through `Scheme` in scheme.py, and never tests its class; a test checks that.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from gtnav.base import specs
from gtnav.base.errors import InputError
from gtnav.schemes.asd import Asd
from gtnav.schemes.asd_plus import AsdPlus
from gtnav.schemes.asu import Asu
from gtnav.schemes.cluster import Cluster
from gtnav.schemes.custom import Adapter
from gtnav.schemes.custom.interface import CustomScheme
from gtnav.schemes.greedy import Greedy
from gtnav.schemes.interval import Interval
from gtnav.schemes.landmark import Landmark
from gtnav.schemes.options import check_shared_options, unescaped
from gtnav.schemes.ranges import Ranges
from gtnav.schemes.rpl import Rpl
from gtnav.schemes.scheme import Scheme
from gtnav.schemes.table import Table
from gtnav.schemes.tree_distance import Forest, GreedyTree
from gtnav.schemes.unindexed import Deg, Rnd

SchemeLike = str | CustomScheme
SchemesLike = SchemeLike | Iterable[SchemeLike]

SCHEMES: dict[str, type[Scheme]] = {
    scheme.name: scheme
    for scheme in (
        Asd,
        Asu,
        Rnd,
        Deg,
        AsdPlus,
        Interval,
        GreedyTree,
        Forest,
        Landmark,
        Cluster,
        Table,
        Greedy,
        Ranges,
        Rpl,
    )
}
DEFAULT_SCHEMES = tuple(name for name, scheme in SCHEMES.items() if scheme.delivers)
PAPER_SCHEMES = ("asd", "asu", "rnd", "deg")


def defaults_with(*variants: str) -> tuple[str, ...]:
    """Each variant follows its scheme."""
    named = (*DEFAULT_SCHEMES, *variants)
    return tuple(sorted(named, key=lambda spec: DEFAULT_SCHEMES.index(spec.split(":")[0])))


def register(scheme: type[Scheme]) -> type[Scheme]:
    """A class decorator that makes a scheme known by its name, wherever it is defined."""
    SCHEMES[scheme.name] = scheme
    return scheme


def parse_scheme(spec: Any, options: Mapping[str, Any] = {}, default_root: object = None) -> Scheme:
    """A scheme from text such as `forest:trees=8`, and further options."""
    if isinstance(spec, CustomScheme):
        if options:
            raise InputError(f"{spec.name} takes no options, but was given {min(options)}")
        return Adapter(spec, spec.sight, spec.max_hops)
    name, written = specs.parse(spec, "scheme", SCHEMES)
    written = {key: unescaped(text) for key, text in written.items()}
    if twice := written.keys() & options.keys():
        raise InputError(f"{spec}: the option {min(twice)} is given twice")
    if default_root is not None and "root" in specs.option_names(SCHEMES[name]):
        written.setdefault("root", default_root)
    check_shared_options(scheme := specs.configure(SCHEMES[name], name, {**written, **options}))
    return scheme


def parse_schemes(schemes: Any, root: object = None) -> dict[str, Scheme]:
    """Schemes by the names that the user gave them."""
    if isinstance(schemes, str):
        schemes = specs.split_list(schemes)
    elif not isinstance(schemes, Iterable):
        schemes = DEFAULT_SCHEMES if schemes is None else [schemes]
    named: dict[str, Scheme] = {}
    for spec in (each for given in schemes for each in specs.expand_any(given)):
        scheme = parse_scheme(spec, {}, root)
        name = spec.strip() if isinstance(spec, str) else scheme.name
        if name in named:
            raise InputError(f"the scheme {name} is listed twice")
        named[name] = scheme
    if not named:
        raise InputError("the list of schemes is empty")
    return named
