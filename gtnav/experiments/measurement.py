"""What an experiment has measured of one scheme, and the columns that several tables share."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gtnav.base.jit import Array
from gtnav.experiments.columns import Row
from gtnav.experiments.intervals import delivery_interval
from gtnav.experiments.tally import Tally
from gtnav.experiments.testbed import Testbed
from gtnav.indexes.failure import Failure
from gtnav.lookup import Lookup


class Damage(NamedTuple):
    """What one trial was left with. The defaults are those of a whole network."""

    packets: int
    sent_share: float = 1
    connected: float = 1
    dead_links: int = 0
    dead_vertices: int = 0
    lost_root: int | None = None


@dataclass(eq=False)
class Measurement:
    """All repeats of one scheme, perhaps with a lookup, and perhaps under a failure."""

    testbed: Testbed
    scheme: str
    lookup: str | None
    failure: Failure | None
    pooled: Tally = field(default_factory=Tally)  # Of all packets of all repeats.
    # Of uniform pairs on the whole network. It is empty unless the index is fitted to traffic.
    uniform: Tally = field(default_factory=Tally)
    roots: list[int | None] = field(default_factory=list)
    damages: list[Damage] = field(default_factory=list)
    _figures: list[dict[str, float]] = field(default_factory=list)

    def add(
        self, tally: Tally, figures: dict[str, float], root: int | None, damages: list[Damage]
    ) -> None:
        """One repeat."""
        self.pooled.add(tally)
        self._figures.append(
            tally.figures() | figures | {"fallback_share": tally.mean("fell_back")}
        )
        self.roots.append(root)
        self.damages += damages

    def by_repeat(self, figure: str) -> Array:
        return np.array([each.get(figure, np.nan) for each in self._figures])

    def over_repeats(self, *figures: str) -> dict[str, Any]:
        """The mean of each; of bits, entries and records in `_max`, the largest."""
        return {
            name: int(self.by_repeat(name).max())
            if name.endswith("_max") and "load" not in name
            else pd.Series(self.by_repeat(name)).mean()
            for name in figures
        }

    def error_of(self, figure: str) -> float:
        """The standard error over the repeats. There is none if a lost packet made it infinite."""
        values = self.by_repeat(figure)
        return np.nan if np.isinf(values).any() else pd.Series(values).sem()

    @property
    def max_stretch(self) -> float:
        """Of the packets, and of any linked pairs that were sent beside them."""
        linked = np.fmax.reduce(self.by_repeat("linked_stretch"))
        return float(np.fmax(self.pooled.figures()["max_stretch"], linked))

    @property
    def uniform_ratio(self) -> float:
        return self.uniform.figures()["ratio"]

    def over_damages(self, name: str) -> float:
        return float(np.mean([getattr(damage, name) for damage in self.damages]))

    @property
    def pairs(self) -> float:
        """Those sent in a repeat."""
        return sum(damage.packets for damage in self.damages) / len(self.roots)

    def delivery_interval(self) -> tuple[float, float]:
        is_sampled = self.testbed.traffic.sampled is not None
        is_random = self.failure is not None and self.failure.is_random(self.testbed.network)
        return delivery_interval(
            self.pooled.delivered(),
            self.by_repeat("delivered"),
            sampled_packets=round(self.pairs * len(self.roots)) if is_sampled else 0,
            random_damages=len(self.damages) if is_random else 0,
        )

    def failure_cells(self) -> dict[str, Any]:
        """What failed, with the roots of all repeats, and how much traffic was still sent."""
        if self.failure is None:
            return {}
        lost = dict.fromkeys(each.lost_root for each in self.damages)
        names = ", ".join(self.testbed.network.name(root) for root in lost if root is not None)
        return {
            "kind": self.failure.kind,
            "share": self.failure.share,
            "failed_root": names or None,
            "connected": self.over_damages("connected"),
            "sent_share": self.over_damages("sent_share"),
        }

    def row(self, cells: dict[str, Any], lookup: Lookup | None = None) -> Row:
        """These cells, and those that all tables have."""
        pairs = self.pairs if self.failure else self.testbed.traffic.packets
        shared = {"pairs": pairs, "repeats": len(self.roots)}
        cells = self.failure_cells() | cells | shared | self.testbed.origin_cells(self.scheme)
        return self.testbed.row(self.scheme, cells, lookup)
