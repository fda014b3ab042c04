"""All that each vertex stores, as JSON. docs/deploying.md describes the form."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from gtnav.base.destinations import PathLike, replacing
from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import row
from gtnav.indexes.by_name import settle_lookup
from gtnav.lookup.interface import Lookup
from gtnav.lookup.keys import HASH, salt_for
from gtnav.schemes.costs import with_name_bits
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import options_of
from gtnav.schemes.record_fields import RecordFields
from gtnav.version import __version__

FORMAT_VERSION = 1


def write_records(indexing: Indexing, path: PathLike, lookup: Lookup | None = None) -> None:
    """A vertex a line, written as it is made."""
    network, scheme, walker = indexing.network, indexing.scheme, indexing.walker
    names, links = list(map(str, network.names)), walker.view.neighbours
    stored = indexing.record_fields(names)
    shared = dict(stored.shared)
    if walker.draws_lots:
        shared["key"] = str(indexing.key)
    head = {
        "format": FORMAT_VERSION,
        "gtnav": __version__,
        "scheme": scheme.name,
        "options": options_of(scheme, network),
        "seed": indexing.seed,
        "shared": shared,
    }
    by_name = None
    if lookup is not None:
        indexing = replace(indexing, network=with_name_bits(network, scheme.name_bits))
        state, costs = settle_lookup(lookup, indexing, indexing.seed), indexing.costs()
        total = (costs.state + state.costs(np.broadcast_to(costs.label, network.size)).bits).max()
        if scheme.total_limit and total > scheme.total_limit:
            cause = f"a vertex needs {total:,} bits, over total_limit={scheme.total_limit}"
            raise InputError(f"with {lookup.name} {cause}; let `gtnav choose` find what fits")
        by_name = state.record_fields(stored.address)
        salt = f"{salt_for(indexing.seed):016x}"
        head["lookup"] = {"name": lookup.name, **by_name.shared, "salt": salt, "hash": HASH}

    def link(vertex: int, slot: int) -> dict[str, Any]:
        other = int(links.values[slot])
        shunned = {"shunned": True} if len(walker.closed) and walker.closed[slot] else {}
        held = {"to": names[other], **stored.neighbour(other), **stored.link(slot), **shunned}
        return held | by_name.link(vertex, other) if by_name else held

    with replacing(path) as file:
        file.write(_text(head)[:-1] + b', "vertices": [')
        for vertex, name in enumerate(names):
            record = {
                "name": name,
                "address": stored.address(vertex),
                "own": stored.own(vertex),
                "links": [
                    link(vertex, slot) for slot in range(*links.offsets[vertex : vertex + 2])
                ],
            }
            if by_name:
                record["lookup"] = by_name.own(vertex)
            file.write((b",\n" if vertex else b"\n") + _text(record))
        file.write(b"\n]}\n")


def _text(content: Any) -> bytes:
    try:
        return json.dumps(content, default=np.generic.item, allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"a label cannot be written as JSON: {error}") from None


def changed_records(old: Indexing, new: Indexing) -> Array:
    """Which of the new vertices hold something else than before, of themselves or of a neighbour.

    Degrees are left out, as they are in a local repair.
    """
    was, now = (each.record_fields(list(map(str, each.network.ids))) for each in (old, new))
    if now.changed_since is not None:
        return now.changed_since(old.network)
    if was.shared != now.shared:
        return np.ones(new.network.size, np.bool_)

    def own_and_shown(stored: RecordFields, vertex: int) -> tuple[Any, Any]:
        shown = stored.neighbour(vertex) | {"degree": None}
        return (stored.address(vertex), stored.own(vertex)), shown

    before = {
        id_: own_and_shown(was, vertex) for vertex, id_ in enumerate(as_list(old.network.ids))
    }
    has_changed = np.zeros(new.network.size, np.bool_)
    for vertex, id_ in enumerate(as_list(new.network.ids)):
        own, shown = own_and_shown(now, vertex)
        old_own, old_shown = before.get(id_, (None, None))
        has_changed[vertex] |= own != old_own
        if new.scheme.has_sight and shown != old_shown:
            has_changed[row(new.network.adjacency, vertex)] = True
    return has_changed
