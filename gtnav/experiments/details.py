"""What lies behind a comparison's means: each packet, and the load of each vertex and link."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gtnav.base.jit import Array
from gtnav.base.ragged import edges_of, slots_of
from gtnav.experiments.tally import Tally
from gtnav.experiments.testbed import Testbed
from gtnav.experiments.trial import Listener
from gtnav.graphs.as_given import object_array
from gtnav.graphs.network import Network
from gtnav.routing.packets import Log

Sink = Callable[[pd.DataFrame], object]


@dataclass(frozen=True)
class Details:
    """Each of these that is set is given its rows, a frame at a time."""

    packets: Sink | None = None
    loads: Sink | None = None
    link_loads: Sink | None = None
    # Is given each network, with the loads of its vertices by scheme and on shortest paths.
    load_maps: Callable[[Network, dict[str, Array], Array], object] | None = None

    @property
    def wants_links(self) -> bool:
        return self.link_loads is not None

    def listener(self, testbed: Testbed, repeat: int) -> Listener | None:
        if (sink := self.packets) is None:
            return None
        network, names = testbed.network, _texts(testbed.network)

        def listen(logs: list[Log]) -> None:
            for scheme, log in zip(testbed.schemes, logs[1:], strict=True):
                columns: dict[str, Any] = {
                    "scheme": scheme,
                    "source": names[log.sources],
                    "target": names[log.targets],
                    "hops": pd.arrays.IntegerArray(log.hops, ~log.arrived),
                    "distance": network.in_units(logs[0].length),
                }
                if network.lengths is not None:
                    columns["length"] = np.where(log.arrived, network.in_units(log.length), np.nan)
                if len(log.demand):
                    columns["demand"] = log.demand
                columns |= {"delivered": log.arrived, "repeat": repeat, "network": testbed.name}
                sink(pd.DataFrame(columns))

        return listen

    def report_loads(self, testbed: Testbed, shortest: Tally, pooled: dict[str, Tally]) -> None:
        network = testbed.network
        if self.load_maps is not None:
            by_scheme = {name: tally.load_shares() for name, tally in pooled.items()}
            self.load_maps(network, by_scheme, shortest.load_shares())
        for sink, ends, shares in (
            (self.loads, _vertices, lambda tally: tally.load_shares()),
            (self.link_loads, _links, lambda tally: _link_shares(network, tally)),
        ):
            if sink is None:
                continue
            for scheme, tally in pooled.items():
                loads = {"load": shares(tally), "shortest_load": shares(shortest)}
                sink(
                    pd.DataFrame(
                        {"scheme": scheme, **ends(network), **loads, "network": testbed.name}
                    )
                )


def _texts(network: Network) -> Array:
    return object_array(map(str, network.names))


def _vertices(network: Network) -> dict[str, Array]:
    return {"vertex": _texts(network)}


def _links(network: Network) -> dict[str, Array]:
    return dict(
        zip(("source", "target"), _texts(network)[edges_of(network.adjacency).T], strict=True)
    )


def _link_shares(network: Network, tally: Tally) -> Array:
    """Crossings either way, for each packet sent."""
    ends = edges_of(network.adjacency).T
    there, back = (tally.link_load[slots_of(network.adjacency, *way)] for way in (ends, ends[::-1]))
    return (there + back) / tally.sums["packets"]
