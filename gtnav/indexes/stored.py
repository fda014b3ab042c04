"""Stored indexes: a graph with its labels as property maps, and a record of how they were made."""

import hashlib
import json
from typing import Any

import numpy as np

from gtnav.base.errors import GuaranteeError, InputError, whole_number
from gtnav.base.jit import Array
from gtnav.base.ragged import narrowest
from gtnav.graphs import backend
from gtnav.graphs.as_given import INDEX_KEY
from gtnav.graphs.backend import Graph
from gtnav.graphs.network import Network, fingerprint
from gtnav.io.old_formats import with_lengths_as_stored
from gtnav.schemes import parse_scheme
from gtnav.schemes.indexing import Indexing, as_seen_by
from gtnav.schemes.labels import Labels
from gtnav.schemes.options import options_of
from gtnav.schemes.scheme import Scheme
from gtnav.version import __version__

FORMAT_VERSION = 4


def _misfit(cause: object) -> InputError:
    return InputError(
        f"the stored labels no longer fit the graph: {cause}; "
        "index it again with `gtnav index --fresh`, or fresh=True"
    )


def _geometry(network: Network, scheme: Scheme) -> dict[str, str]:
    """Checksums of the lengths and positions that the index depends on."""
    lengths = network.lengths and network.lengths.given
    positions = network.raw.positions if scheme.uses_positions else None
    parts = {"lengths": lengths, "positions": positions}
    return {
        key: fingerprint(np.ascontiguousarray(values, np.float64).view(np.int64))
        for key, values in parts.items()
        if values is not None
    }


def agrees_on_geometry(network: Network, record: dict[str, Any]) -> bool:
    recorded = {key: record[key] for key in ("lengths", "positions") if key in record}
    return recorded == _geometry(network, parse_scheme(record["scheme"], record["options"]))


def _checksum(record: dict[str, Any]) -> str:
    covered = {key: v for key, v in record.items() if key not in ("gtnav", "checksum")}
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()


def to_graph(indexing: Indexing) -> Graph:
    network, labels = indexing.network, indexing.labels
    options, geometry = options_of(indexing.scheme, network), _geometry(network, indexing.scheme)
    record = {
        "format": FORMAT_VERSION,
        "gtnav": __version__,
        "scheme": indexing.scheme.name,
        "options": options,
        "seed": indexing.seed,
        "root": labels.root,
        "settings": labels.settings,
        "edges": fingerprint(*network.adjacency),
        "maps": {key: fingerprint(values) for key, values in labels.maps.items()},
        **geometry,
    }
    if network.lengths is not None:
        record["ticks"] = fingerprint(network.lengths.ticks)
    if labels.lists:
        record["lists"] = {key: values.tolist() for key, values in labels.lists.items()}
    if labels.is_fitted:
        record["fitted"] = True
    if labels.absent:
        record["absent"] = labels.absent
    record["checksum"] = _checksum(record)
    graph = network.copy()
    backend.annotate(graph, labels.maps, {INDEX_KEY: json.dumps(record)})
    return graph


def stored_record(network: Network) -> dict[str, Any] | None:
    """What the graph says of the index that it carries, if any."""
    if INDEX_KEY not in network.raw.metadata:
        return None
    kinds: dict[str, Any] = {
        "scheme": str,
        "options": dict,
        "seed": int,
        "root": int | None,
        "settings": list,
        "maps": dict,
    }
    try:
        record = json.loads(network.raw.metadata[INDEX_KEY])
        version = whole_number("format", record["format"], 1)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"the stored index is damaged: {INDEX_KEY} cannot be read") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"the stored index has format version {version}, which is newer than "
            f"the version {FORMAT_VERSION} that this gtnav reads; upgrade gtnav"
        )
    for key, kind in kinds.items():
        if key not in record or not isinstance(record[key], kind):
            raise InputError(f"the stored index is damaged: {INDEX_KEY} has no valid {key}")
    return record


def _lists_in(record: dict[str, Any]) -> dict[str, Array]:
    try:
        lists = {key: np.array(values) for key, values in record.get("lists", {}).items()}
        if all(each.ndim == 1 and each.dtype == np.int64 for each in lists.values()):
            return lists
    except (AttributeError, ValueError):
        pass
    raise InputError(f"the stored index is damaged: {INDEX_KEY} has no valid lists")


def _absent_in(record: dict[str, Any]) -> dict[str, int]:
    absent = record.get("absent", {})
    if not isinstance(absent, dict):
        raise InputError(f"the stored index is damaged: {INDEX_KEY} has no valid absent")
    return {name: whole_number("a stored index", each, 1) for name, each in absent.items()}


def restore(network: Network, record: dict[str, Any]) -> Indexing:
    """The stored indexing, once its labels are known to be safe to walk on."""
    if network.size != network.raw.size or record.get("edges") != fingerprint(*network.adjacency):
        raise _misfit("its vertices or edges have changed")
    is_old = record["format"] < 4 and "checksum" not in record
    if not is_old and record.get("checksum") != _checksum(record):
        raise _misfit(f"the graph property {INDEX_KEY} has changed")
    scheme = parse_scheme(record["scheme"], record["options"])
    maps: dict[str, Any] = {}
    for key, expected in record["maps"].items():
        if key not in network.raw.maps:
            raise _misfit(f"the property map {key!r} is missing")
        maps[key] = narrowest(network.raw.maps[key])
        if fingerprint(network.raw.maps[key]) != expected:
            raise _misfit(f"the property map {key!r} has changed")
    root = record["root"]
    if root is not None or "parent" in maps:
        root = whole_number("the stored root", root, 0, network.size - 1)
    settings = tuple(
        whole_number("a stored setting", each, -(2**31)) for each in record["settings"]
    )
    is_fitted = record.get("fitted") is True
    labels = Labels(maps, root, settings, _lists_in(record), is_fitted, _absent_in(record))
    network = with_lengths_as_stored(network, record)
    try:
        if is_old:
            scheme, labels = scheme.upgraded(as_seen_by(scheme, network), labels)
        scheme.check_labels(as_seen_by(scheme, network), labels)
    except KeyError as error:
        raise _misfit(f"the property map {error} is missing") from None
    except GuaranteeError as error:
        raise _misfit(error) from None
    indexing = Indexing(network, scheme, labels, whole_number("the stored seed", record["seed"], 0))
    if excess := indexing.excess():
        raise _misfit(excess)
    return indexing
