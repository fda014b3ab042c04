"""From a row for each scheme and step to a row for each scheme."""

import numpy as np
import pandas as pd

_BITS = [
    *("label_bits", "label_bits_max", "fresh_label_bits"),
    *("state_bits", "state_bits_max", "fresh_state_bits"),
]
_SETTINGS = ["fitted", "name_bits"]


def summarise(steps: pd.DataFrame) -> pd.DataFrame:
    rows = []
    names = ["scheme", "lookup"] if "lookup" in steps else ["scheme"]
    for _, own in steps.groupby(names, sort=False):
        total, checked = own.sum(numeric_only=True), own[own.delivered.notna()]
        moved = own[own.moved_delivered.notna()]
        shares = (own.changed / own.staying).fillna(0)
        indexed = own[own.label_bits.notna()]
        last = indexed.iloc[-1] if len(indexed) else own.iloc[-1]
        # A check at which none of the user's own pairs can be sent counts too.
        sent = own.sent_share[own.delivered.notna() | (own.sent_share == 0)]
        distance, worst = checked.mean_distance, own.loc[shares.idxmax()]
        rows.append(
            {
                **own.iloc[0][names],
                "changed_share": _over(total.changed, total.staying),
                "forced_share": _over(total.forced, total.staying),
                "changed_per_event": _over(total.changed, total.events),
                "delivered": checked.delivered.mean(),
                "stale_delivered": checked.stale_delivered.mean(),
                "ratio": _over((checked.ratio * distance).sum(), distance.sum()),
                "fresh_ratio": _over((checked.fresh_ratio * distance).sum(), distance.sum()),
                "changed_per_step": total.changed / len(own),
                "forced_per_event": _over(total.forced, total.events),
                "told_per_step": total.told / len(own),
                "told_per_event": _over(total.told, total.events),
                "worst_step": str(worst.title) if total.changed else None,
                "worst_changed_share": shares.max(),
                "afresh_steps": int(total.afresh),
                "seconds_per_event": _over(total.seconds, total.events),
                "steps": len(own),
                "events": int(total.events),
                "checks": len(checked),
                "moved_delivered": _over(
                    (moved.moved_delivered * moved.changed).sum(), moved.changed.sum()
                ),
                **last[_BITS],
                "sent_share": sent.mean(),
                "length_changes": int(total.length_changes),
                **last[last.index.intersection([*steps.attrs["option_columns"], *_SETTINGS])],
            }
        )
        if "records_changed" in own:
            # A scheme that needs no lookup has no records, so none change.
            rows[-1]["records_changed_share"] = total.records_changed / max(
                total.records_staying, 1
            )
            rows[-1]["records_changed_per_step"] = total.records_changed / len(own)
            rows[-1]["records_per_step"] = total.records_staying / len(own)
        if "uniform_ratio" in own:
            rows[-1]["uniform_ratio"] = own.uniform_ratio.mean()
    table = pd.DataFrame(rows)
    table.attrs = steps.attrs
    return table


def _over(part: float, whole: float) -> float:
    return part / whole if whole else np.nan
