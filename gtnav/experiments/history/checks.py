"""Sending packets at one step of a history, on each repaired index and on a fresh one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import stream
from gtnav.experiments.driver import Plan, measure
from gtnav.experiments.testbed import Testbed
from gtnav.experiments.traffic import Traffic
from gtnav.experiments.trial import Trial
from gtnav.graphs.network import Network
from gtnav.io.lists import Pairs
from gtnav.routing.packets import Log
from gtnav.schemes.addresses import places_among
from gtnav.schemes.indexing import Indexing

_BITS = ("label_bits", "label_bits_max", "state_bits", "state_bits_max")
# The figures of one scheme at one step. docs/change.md defines them.
FIGURES = (
    *("delivered", "stale_delivered", "moved_delivered", "ratio", "fresh_ratio", "mean_distance"),
    *(*_BITS, "fresh_label_bits", "fresh_state_bits"),
)


def traffic_within(offered: Traffic, network: Network) -> Traffic:
    """What can be sent in one step's component. The user's own pairs are offered by id."""
    everyone = np.arange(network.size)
    if (own := offered.among(network.ids).own) is None:
        return Traffic(everyone, offered.sampled, in_one_batch=not offered.is_all)
    sources, targets = (places_among(network.ids, ends) for ends in own[:2])
    return Traffic(everyone, own=Pairs(sources, targets, own.demand))


class Followed(NamedTuple):
    """One scheme's index, before a step and after it."""

    old: Indexing | None
    new: Indexing
    is_fresh: bool


def check_step(
    first: Testbed, followed: dict[str, Followed], step: int
) -> dict[str, dict[str, float]]:
    """By scheme. All get the same pairs, and so share the search for their distances."""
    network = next(iter(followed.values())).new.network
    traffic = traffic_within(first.traffic, network)
    known = replace(network, demand=traffic.as_demand())  # As the first index knew it.
    indexings: dict[str, Indexing] = {}
    checks = {}
    for name, (_, new, is_fresh) in followed.items():
        fresh = new if is_fresh else new.afresh(known, ("fresh", step))
        indexings |= {name: new} if is_fresh else {name: new, f"fresh {name}": fresh}
        costs = new.cost_figures() | {f"fresh_{k}": v for k, v in fresh.cost_figures().items()}
        checks[name] = {key: costs[key] for key in FIGURES if key in costs}
    if not traffic.volume:
        return checks
    seed = int(stream(first.seed, "step", step).integers(2**62))
    testbed = first.with_indexings(indexings, network=network, traffic=traffic, seed=seed, jobs=1)
    measured = {each.scheme: each for each in measure(testbed, Plan(activity=None))}
    for name, (old, new, _) in followed.items():
        check, figures = checks[name], measured[name].pooled.figures()
        check |= {"delivered": figures["delivered"], "ratio": figures["ratio"]}
        check["fresh_ratio"] = measured.get(f"fresh {name}", measured[name]).pooled.figures()[
            "ratio"
        ]
        check["mean_distance"] = network.in_units(figures["mean_distance"])
        if first.fitted:
            check["uniform_ratio"] = measured[name].uniform_ratio
        if old is not None:
            stale, moved = _to_old_addresses(old, new, testbed.trial(0))
            check |= {"stale_delivered": stale, "moved_delivered": moved}
    return checks


def _to_old_addresses(old: Indexing, new: Indexing, trial: Trial) -> tuple[float, float]:
    """The share that arrives: for the targets that had an address, and for those that moved."""
    network, old_addresses = new.network, old.addresses()
    walker = old_addresses.given_to(new.walker, network.ids)

    def delivered(batches: Iterable[Pairs], is_target: Array) -> float:
        arrived = sent = 0.0
        for sources, targets, demand in batches:
            if (is_sent := is_target[targets]).any():
                log = walker.send(Log.on(network, sources[is_sent], targets[is_sent], new.key))
                counts = np.ones(len(log.arrived)) if demand is None else demand[is_sent]
                arrived, sent = arrived + counts[log.arrived].sum(), sent + counts.sum()
        return arrived / sent if sent else np.nan

    moved, to_moved = new.addresses().moved_since(old_addresses), trial.pairs()
    if (pairs := trial.traffic.sampled) and len(moved):
        # So few targets move that they need packets of their own.
        rng = stream(trial.seed, "pairs", "moved")
        targets = rng.choice(moved, pairs)
        sources = (targets + rng.integers(1, network.size, pairs)) % network.size
        to_moved = iter([Pairs(sources, targets, None)])
    return (
        delivered(trial.pairs(), old_addresses.places(network.ids) >= 0),
        delivered(to_moved, np.isin(np.arange(network.size), moved)),
    )
