"""What an experiment has measured of one scheme, and the columns that several tables share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gtnav.experiments.intervals import delivery_interval
from gtnav.experiments.study import Setup
from gtnav.experiments.tally import Tally
from gtnav.indexes.failure import Failure


class Damage(NamedTuple):
    """What one trial was left with. The defaults are those of a whole network."""

    packets: int
    sent_share: float = 1
    connected: float = 1
    dead_links: int = 0
    dead_vertices: int = 0
    lost_root: int | None = None


@dataclass(eq=False)
class Results:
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

    @cached_property
    def repeats(self) -> pd.DataFrame:
        """A row of figures for each repeat."""
        return pd.DataFrame(self._figures)

    def over_repeats(self, *columns: str) -> dict[str, Any]:
        """The mean of each; of bits, entries and records in `_max`, the largest."""
        repeats = self.repeats.reindex(columns=list(columns))
        return {
            name: int(values.max())
            if name.endswith("_max") and "load" not in name
            else values.mean()
            for name, values in repeats.items()
        }

    def error_of(self, column: str) -> float:
        """The standard error over the repeats. There is none if a lost packet made it infinite."""
        values = self.repeats[column]
        return np.nan if np.isinf(values).any() else values.sem()

    @property
    def max_stretch(self) -> float:
        """Of the packets, and of any linked pairs that were sent beside them."""
        linked = self.repeats.linked_stretch.max()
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

    def delivery_interval(self, setup: Setup, failure: Failure) -> tuple[float, float]:
        return delivery_interval(
            self.pooled.delivered(),
            self.repeats.delivered.tolist(),
            sampled_packets=round(self.pairs * len(self.roots)) if setup.traffic.sampled else 0,
            random_damages=len(self.damages) if failure.is_random(setup.network) else 0,
        )

    def failure_cells(self, failure: Failure) -> dict[str, Any]:
        connected = self.over_damages("connected")
        return {"kind": failure.kind, "share": failure.share, "connected": connected}

    def sent_cells(self, setup: Setup) -> dict[str, Any]:
        """How much of the traffic was still sent, and which roots failed in the repeats."""
        lost = dict.fromkeys(each.lost_root for each in self.damages)
        names = ", ".join(setup.network.name(root) for root in lost if root is not None)
        return {"sent_share": self.over_damages("sent_share"), "failed_root": names or None}
