"""Bits and load on one network, under the names and with the meanings that `compare` gives them."""

from gtnav.experiments.tally import Tally
from gtnav.experiments.trial import figures_of_costs, figures_of_load
from gtnav.routing.packets import Log
from gtnav.schemes.indexing import Indexing

# Over several networks, these have a largest value. The other columns have a mean.
LARGEST_COLUMNS = ("label_bits_max", "header_bits_max", "state_bits_max", "table_entries_max")
COST_COLUMNS = (
    *("label_bits", "label_bits_max", "header_bits", "header_bits_max"),
    *("state_bits", "state_bits_max", "table_entries", "table_entries_max"),
    *("load_max", "load_root", "shortest_load_max", "shortest_load_root"),
)


def costs_of(indexing: Indexing, log: Log, shortest: Log) -> dict[str, float]:
    """Both logs have the same pairs, and their load."""
    tally = Tally.of(log, shortest.length, indexing.header_bits())
    load = figures_of_load(tally, Tally.of_load(shortest), indexing.labels.root)
    return figures_of_costs(indexing, tally) | load
