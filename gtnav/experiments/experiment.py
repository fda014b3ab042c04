"""From a request to a table, by way of the driver."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import pandas as pd

from gtnav.experiments.columns import Row, finished
from gtnav.experiments.driver import Plan, measure
from gtnav.experiments.measurement import Measurement
from gtnav.experiments.request import Request
from gtnav.experiments.testbed import Testbed
from gtnav.schemes.indexing import Indexing


class Experiment(ABC):
    """What is done on each network, and the rows that come of it."""

    default_schemes: ClassVar[tuple[str, ...]]
    # Whether a stored index, like a navigator, is measured alone if no schemes are named.
    measures_stored_alone: ClassVar[bool] = True

    @abstractmethod
    def plan(self, testbed: Testbed) -> Plan:
        """It refuses what cannot work on this network."""

    @abstractmethod
    def rows(self, testbed: Testbed, measurements: list[Measurement]) -> list[Row]: ...

    def facts(self, measurements: list[Measurement]) -> dict[str, Any]:
        """What the table's `attrs` say of one network, beside its size and the options."""
        return {}

    def run(self, request: Request) -> pd.DataFrame:
        rows, facts, named = [], {}, request.named_schemes(self.default_schemes)
        for name, network, given in request.networks():
            schemes, reused = named, dict[str, Indexing]()
            if given is not None:
                are_defaults, alone = request.schemes is None, self.measures_stored_alone
                schemes, reused = given.among(
                    named, request.root, are_defaults=are_defaults, alone=alone
                )
            testbed = request.testbed(name, network, schemes, reused)
            measurements = measure(testbed, self.plan(testbed))
            by_address = {each.scheme: each for each in measurements if each.lookup is None}
            for row in self.rows(testbed, measurements):
                if testbed.fitted:
                    row.cells["uniform_ratio"] = by_address[row.cells["scheme"]].uniform_ratio
                rows.append(row)
            facts[name] = testbed.facts() | self.facts(measurements)
            facts[name]["is_sampled"] = testbed.traffic.sampled is not None
        return finished(rows, request.seed, facts)
