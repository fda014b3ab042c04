"""A confidence interval for the share of packets that arrive after damage."""

import math

import numpy as np
from scipy import special

from gtnav.base.jit import Array

_UPPER_QUANTILE = 0.975  # For 95%, with as much left out below as above.


def delivery_interval(
    delivered: float, by_repeat: Array, sampled_packets: int, random_damages: int
) -> tuple[float, float]:
    """A 95% interval for the long-run share, over indexings, damages and pairs alike.

    Student's interval over the repeats is too narrow by itself. The losses are skewed: a rare hit
    near a root stops most packets, and a run that has none sees little spread. So the lower end
    also allows for one more damage, which loses everything. And if the pairs were sampled, the
    interval is at least Wilson's for so many packets, as repeats can agree by chance.
    """
    shares = by_repeat[~np.isnan(by_repeat)]
    if len(shares) < 2:
        return math.nan, math.nan
    standard_error = shares.std(ddof=1) / math.sqrt(len(shares))
    margin = special.stdtrit(len(shares) - 1, _UPPER_QUANTILE) * standard_error
    unseen_loss = delivered / (random_damages + 1) if random_damages else 0
    low, high = delivered - math.hypot(margin, unseen_loss), delivered + margin
    if sampled_packets:
        wilson_low, wilson_high = _wilson(delivered, sampled_packets)
        low, high = min(low, wilson_low), max(high, wilson_high)
    return float(max(low, 0)), float(min(high, 1))


def _wilson(share: float, trials: int) -> tuple[float, float]:
    pseudo_trials = special.ndtri(_UPPER_QUANTILE) ** 2
    middle = share * trials + pseudo_trials / 2
    margin = math.sqrt(pseudo_trials * (share * (1 - share) * trials + pseudo_trials / 4))
    all_trials = trials + pseudo_trials
    return (middle - margin) / all_trials, (middle + margin) / all_trials
