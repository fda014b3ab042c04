"""A sweep's tables."""

import math
from typing import Any

import pandas as pd

from gtnav.experiments.columns import with_option_columns
from gtnav.graphs.structure import STRUCTURE_COLUMNS
from gtnav.schemes import parse_scheme
from gtnav.sweeps.costs import COST_COLUMNS, LARGEST_COLUMNS
from gtnav.sweeps.experiment import Experiment, Totals, Unit

_KEYS = ["model", "n", "scheme"]
# The columns of either table that are no options.
_FIXED = (
    *(*_KEYS, "network", "networks", "pairs", "fallback_share", "delivered"),
    *(name + end for name in ("mean_hops", "mean_distance", "ratio") for end in ("", "_se")),
    *COST_COLUMNS,
    *STRUCTURE_COLUMNS,
    "name_bits",
)


def results_table(
    experiment: Experiment, finished: dict[Unit, Totals], costs: bool
) -> pd.DataFrame:
    """A row for each network and scheme, in an order that does not depend on how the work went.

    With `costs` it has the columns of bits, load and structure, empty if they were not recorded.
    """
    rows = [
        _row(experiment, unit, finished[unit], place, costs)
        for unit in experiment.units()
        for place in range(len(experiment.schemes))
    ]
    table = pd.DataFrame(rows)
    table = pd.concat([table, _options(experiment, table)], axis=1)
    return table.assign(name_bits=experiment.name_bits) if experiment.name_bits else table


def _options(experiment: Experiment, results: pd.DataFrame) -> pd.DataFrame:
    table = results[_KEYS].reindex(columns=_FIXED)  # So that no option takes one of these names.
    # The column `model` keeps the name as it was written, so the bare name needs another.
    for column, parse, family in (
        ("scheme", parse_scheme, "family"),
        ("model", experiment.options_of, "model_family"),
    ):
        written = list(table[column])
        parsed = {spec: parse(spec) for spec in set(written)}
        table = with_option_columns(table, written, [parsed[spec] for spec in written], family)
    return table.drop(columns=list(_FIXED))


def _row(
    experiment: Experiment, unit: Unit, totals: Totals, place: int, costs: bool
) -> dict[str, Any]:
    pairs, lost = experiment.pairs, totals.lost[place] if totals.lost else 0
    figures = (totals.costs[place] if totals.costs else {}) | (totals.structure or {})
    columns = (*COST_COLUMNS, *STRUCTURE_COLUMNS) if costs else ()
    return {
        **unit._asdict(),
        "scheme": experiment.schemes[place],
        "pairs": pairs,
        "mean_hops": math.inf if lost else totals.hops[place] / pairs,
        "mean_distance": totals.distance / pairs,
        "fallback_share": totals.fallbacks[place] / pairs,
        "delivered": (pairs - lost) / pairs,
        **{column: figures.get(column, math.nan) for column in columns},
    }


def ratio_of_means(top: pd.Series, bottom: pd.Series) -> tuple[float, float]:
    """The ratio, and its standard error over the paired values."""
    tops, bottoms = top.to_numpy(float), bottom.to_numpy(float)
    ratio = float(tops.mean() / bottoms.mean())
    if len(tops) < 2 or not math.isfinite(ratio):
        return ratio, math.nan
    # The delta method: to first order, a ratio of means varies as the mean of these residuals.
    residuals = (tops - ratio * bottoms) / bottoms.mean()
    return ratio, float(residuals.std(ddof=1) / math.sqrt(len(residuals)))


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Means over networks, with standard errors over networks."""
    groups = results.groupby(_KEYS, sort=False)
    summary = groups.agg(
        networks=("network", "size"),
        mean_hops=("mean_hops", "mean"),
        mean_hops_se=("mean_hops", "sem"),
        mean_distance=("mean_distance", "mean"),
        mean_distance_se=("mean_distance", "sem"),
    )
    ratios = {key: ratio_of_means(rows.mean_hops, rows.mean_distance) for key, rows in groups}
    summary[["ratio", "ratio_se"]] = [ratios[key] for key in summary.index]
    for column in results.loc[:, "fallback_share":]:
        if column not in _FIXED or column == "name_bits":
            summary[column] = groups[column].first()
            continue
        values = groups[column].agg("max" if column in LARGEST_COLUMNS else "mean")
        # pandas would skip the networks that lack a figure.
        summary[column] = values.where(groups[column].count() == summary.networks)
    # Versions of pandas differ in what they make of an infinite term.
    summary.loc[groups.delivered.min() < 1, ["mean_hops", "mean_hops_se"]] = math.inf, math.nan
    return summary.reset_index()
