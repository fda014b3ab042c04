"""The same schemes on rewired copies, which have a network's degrees and none of its structure."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gtnav.base.errors import InputError
from gtnav.base.ragged import edges_of
from gtnav.base.randomness import stream
from gtnav.base.report import note, progress
from gtnav.experiments.driver import Plan, measure
from gtnav.experiments.request import Request
from gtnav.experiments.testbed import Testbed
from gtnav.graphs.network import Network
from gtnav.graphs.structure import structure
from gtnav.models.rewiring import rewired

_MEANS = ("ratio", "delivered", "state_bits", "mean_distance", "clustering", "shared_links")
_NEARLY_A_TREE = 1.1  # Edges for each vertex.
_MEANINGLESS = "mean nothing after rewiring, so --null cannot"


@dataclass(frozen=True)
class NullModel:
    """A copy for each of a request's repeats, with an indexing and pairs of its own."""

    request: Request

    def __post_init__(self) -> None:
        if self.request.reading.changes_geometry:
            raise InputError(
                f"lengths and positions {_MEANINGLESS} take them; "
                "leave out --weight, --quality, --coords and the options that go with them"
            )

    def check(self, testbed: Testbed) -> None:
        network = testbed.network
        if network.lengths is not None:
            raise InputError(
                f"lengths {_MEANINGLESS} take {testbed.name}, which comes with them; "
                "give a plain list of its links"
            )
        for name, scheme in testbed.schemes.items():
            if scheme.uses_positions:
                raise InputError(f"positions {_MEANINGLESS} measure {name}; name other schemes")
        if network.edge_count < _NEARLY_A_TREE * network.size:
            note(
                f"{testbed.name} is nearly a tree, so its rewired copies have shorter distances "
                "than uniformly random ones would"
            )

    def cells(self, testbed: Testbed) -> dict[str, dict[str, Any]]:
        """By scheme."""
        rows = []
        with progress("rewiring", testbed.repeats) as bar:
            for repeat in range(testbed.repeats):
                rows += self._on_copy(testbed, repeat)
                bar.update()
        cells = {}
        for scheme, own in pd.DataFrame(rows).groupby("scheme", sort=False):
            means = {f"null_{name}": float(own[name].mean()) for name in _MEANS}
            spread = own.ratio.std() if np.isfinite(own.ratio).all() else np.nan
            cells[str(scheme)] = {"null_ratio": None, "null_ratio_sd": spread} | means
        return cells

    def _on_copy(self, testbed: Testbed, repeat: int) -> list[dict[str, Any]]:
        real, rng = testbed.network, stream(testbed.seed, "null", repeat)
        copy = replace(rewired(real, rng), demand=real.demand, name_bits=real.name_bits)
        seed = int(rng.integers(2**63))
        rewired_one = replace(testbed, network=copy, seed=seed, repeats=1, reused={}, fitted=set())
        try:
            measurements = measure(rewired_one, Plan("on a rewired copy"))
        except InputError as error:
            raise InputError(
                f"on a rewired copy of {testbed.name}, which has names but no attributes: {error}"
            ) from None
        of_copy = structure(copy) | {"shared_links": _shared_links(real, copy)}
        return [
            {"scheme": each.scheme, **each.over_repeats(*_MEANS), **of_copy}
            for each in measurements
        ]


def _shared_links(real: Network, copy: Network) -> float:
    """Of the real ones. Where degrees leave little choice, a copy is much like the original."""
    ours, theirs = (edges_of(each.adjacency) @ np.array([each.size, 1]) for each in (real, copy))
    return float(np.isin(ours, theirs).mean())
