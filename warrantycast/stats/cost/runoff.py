"""Which claims were on the units that an earlier close reserved for."""

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.outlook import Outlook


def share_sold_by(last_lots: Ints, lot: Floats, failed: Floats, outlook: Outlook) -> Floats:
    """By last lot and claim: the probability that the claim's unit is of that lot or an earlier one.

    Months are offsets from the first lot. It is 0 or 1 for a claim with a lot. One without (NaN) is shared
    among the lots as the claims expected in its month of failure are, or is the first lot's if none are.
    """
    share = (lot <= last_lots[:, None]).astype(float)
    if (untraced := np.isnan(lot)).any():
        lots = outlook.sold_lots
        expected = outlook.units[:lots, None] * outlook.per_unit[:lots].sum(axis=2)
        month = np.add.outer(np.arange(lots), np.arange(expected.shape[1]))
        by_month = np.zeros((lots, month.max() + 1))
        np.put_along_axis(by_month, month, expected, axis=1)
        by_month[0, ~by_month.any(axis=0)] = 1
        so_far = by_month.cumsum(axis=0) / by_month.sum(axis=0)
        share[:, untraced] = so_far[np.ix_(last_lots, failed[untraced].clip(0, lots - 1).astype(int))]
    return share
