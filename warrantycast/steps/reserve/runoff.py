"""What has become of the reserves of earlier closes, for one product."""

from collections.abc import Sequence

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.cost.by_lot import LotReserves
from warrantycast.stats.cost.runoff import share_sold_by
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.reserve.claim_costs import ReportedClaims
from warrantycast.steps.reserve.prices import Paid
from warrantycast.steps.reserve.rows import TableRows


def runoff_rows(
    earlier_closes: Sequence[Month],
    first_month: Month,
    outlook: Outlook,
    covers: Sequence[LotReserves],
    reported: ReportedClaims,
    paid: Paid,
    claim_cost: float,
) -> TableRows:
    """`claim_cost` values the claims that carry none, as in the roll-forward."""
    months = np.array([month for month in earlier_closes if month >= first_month], np.int64)
    lots = months - first_month
    on_those_units = share_sold_by(
        lots, reported.sale_month - first_month, reported.claim_month - first_month, outlook
    )
    since = on_those_units * (reported.report_month > months[:, None])
    estimated = since @ paid.uncosted * claim_cost
    return "runoffs", {
        "reserved_at": months,
        "paid_since": since @ paid.recorded + estimated,
        "paid_estimated": estimated,
        "still_reserved": np.sum([each.discounted for each in covers], axis=0).cumsum()[lots],
        "undiscounted": np.sum([each.inflated for each in covers], axis=0).cumsum()[lots],
    }
