"""Sending packets at one step of a history, on each repaired index and on a fresh one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import stream
from gtnav.experiments.traffic import Traffic
from gtnav.experiments.trial import Trial
from gtnav.graphs.network import Network
from gtnav.io.lists import Pairs
from gtnav.routing.packets import Log
from gtnav.schemes.addresses import places_among
from gtnav.schemes.indexing import Indexing


class Check(NamedTuple):
    """The figures of one scheme at one step. docs/change.md defines them."""

    delivered: float = np.nan
    stale_delivered: float = np.nan
    ratio: float = np.nan
    fresh_ratio: float = np.nan
    mean_distance: float = np.nan
    moved_delivered: float = np.nan
    label_bits: float = np.nan
    fresh_label_bits: float = np.nan
    label_bits_max: float = np.nan
    state_bits: float = np.nan
    state_bits_max: float = np.nan
    fresh_state_bits: float = np.nan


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


def check_step(followed: list[Followed], step: int, offered: Traffic) -> list[Check]:
    """All schemes get the same pairs, and so share the search for their distances."""
    network, seed = followed[0].new.network, followed[0].new.seed
    traffic = traffic_within(offered, network)
    known = replace(network, demand=traffic.as_demand())  # As the first index knew it.
    fresh = [
        new if is_fresh else new.afresh(known, ("fresh", step)) for _, new, is_fresh in followed
    ]
    if not traffic.volume:
        return [_costs(each.new, afresh) for each, afresh in zip(followed, fresh, strict=True)]
    trial = Trial(network, traffic, seed, ("step", step))
    senders = list(dict.fromkeys([*(each.new for each in followed), *fresh]))
    figures = {
        each: tally.figures() for each, tally in zip(senders, trial.run(senders)[1], strict=True)
    }
    checks = []
    for (old, new, _), afresh in zip(followed, fresh, strict=True):
        stale, moved = (np.nan, np.nan) if old is None else _to_old_addresses(old, new, trial, step)
        check = _costs(new, afresh)._replace(
            delivered=figures[new]["delivered"],
            stale_delivered=stale,
            ratio=figures[new]["ratio"],
            fresh_ratio=figures[afresh]["ratio"],
            mean_distance=network.in_units(figures[new]["mean_distance"]),
            moved_delivered=moved,
        )
        checks.append(check)
    return checks


def uniform_ratio(indexing: Indexing, step: int, offered: Traffic) -> float:
    network = indexing.network
    trial = Trial(network, traffic_within(offered, network), indexing.seed, ("step", step))
    return trial.on_uniform_pairs([indexing])[0].figures()["ratio"]


def _costs(repaired: Indexing, fresh: Indexing) -> Check:
    costs = repaired.cost_figures() | {f"fresh_{k}": v for k, v in fresh.cost_figures().items()}
    return Check(**{name: costs[name] for name in Check._fields if name in costs})


def _to_old_addresses(old: Indexing, new: Indexing, trial: Trial, step: int) -> tuple[float, float]:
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
        rng = stream(new.seed, "pairs", "moved", step)
        targets = rng.choice(moved, pairs)
        sources = (targets + rng.integers(1, network.size, pairs)) % network.size
        to_moved = iter([Pairs(sources, targets, None)])
    return (
        delivered(trial.pairs(), old_addresses.places(network.ids) >= 0),
        delivered(to_moved, np.isin(np.arange(network.size), moved)),
    )
