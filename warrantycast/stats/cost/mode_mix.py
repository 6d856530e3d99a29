"""How unsure the mean cost of the claims to come is, because their failure modes are.

They fall on older units than the claims seen, and the modes' shares change with age: early failures fade
and wear-out takes over. By the delta method, the mean cost's relative variance is the sum over the modes
of (share of cost - share of claims) ** 2 times the variance of the log share. Past the ages that the
product or its relatives have reached, modes may also come that nobody has seen.
"""

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model.mode_patterns import SLOPE_SD, log_ages
from warrantycast.stats.model.modes import LEVEL_CLAIMS, RELATED_SLOPE_SD
from warrantycast.stats.outlook import Outlook

BEND_SD = 0.25
"""Of the slope of a mode's log share in log age past the oldest age seen. By judgement."""

NEW_MODES_SD = 0.8
"""Of the slope of the log cost of a claim in log age there, from modes not seen yet. By judgement."""

CLAIMS_TO_SHOW_A_MODE = 100
"""With more claims, a late mode has likelier begun to show. So many halve that doubt. By judgement."""


def oldest_age_seen(history: History) -> int:
    return int(np.flatnonzero(history.units_seen() > 0).max(initial=0))


def share_past(outlook: Outlook, age: int) -> float:
    """Of the reserve's claims, those on units older than `age`."""
    pending = outlook.pending[: outlook.sold_lots]
    return float(pending[:, age + 1 :].sum() / max(pending.sum(), 1e-12))


def mix_variance(outlook: Outlook, history: History, costs: Floats, oldest_age: int | None = None) -> float:
    """Relative variance of the reserve's mean cost of a claim, given the cost of each mode.

    `oldest_age` is the oldest that the product or its relatives have reached; None for a stated cost.
    """
    pending = outlook.pending[: outlook.sold_lots]
    mix = pending.sum(axis=(0, 1))
    if mix @ costs <= 0 or (oldest_age is None and np.ptp(costs) == 0):
        return 0
    ages_to_come, log_age = pending.sum(axis=(0, 2)) / mix.sum(), log_ages(pending.shape[1])
    reached = max(oldest_age or 0, oldest_age_seen(history))
    beyond = ages_to_come @ np.maximum(log_age - np.log1p(reached), 0)
    of_shares = _log_share_variance(outlook, history, ages_to_come, reached) + (beyond * BEND_SD) ** 2
    leverage = mix * costs / (mix @ costs) - mix / mix.sum()
    hidden = CLAIMS_TO_SHOW_A_MODE / (CLAIMS_TO_SHOW_A_MODE + history.claims.count.sum())
    return float(leverage**2 @ of_shares + hidden * (beyond * NEW_MODES_SD) ** 2)


def _log_share_variance(outlook: Outlook, history: History, ages_to_come: Floats, reached: int) -> Floats:
    """By mode: that of its share among the claims seen, and of its slope with age."""
    level, slope_sd = (
        (LEVEL_CLAIMS, RELATED_SLOPE_SD) if reached > oldest_age_seen(history) else (1, SLOPE_SD)
    )
    log_age = log_ages(len(ages_to_come))
    reported = (outlook.units[:, None, None] * outlook.per_unit - outlook.pending).sum(axis=(0, 2))
    log_age -= np.average(log_age, weights=np.maximum(reported, 1e-12))
    traced = history.claims.where(history.claims.traced)
    squares = traced.count * log_age[traced.failed - traced.lot] ** 2
    slope_variance = 1 / (slope_sd**-2 + np.bincount(traced.mode, squares, len(history.modes)))
    return np.asarray(1 / (history.claims_by_mode() + level) + (ages_to_come @ log_age) ** 2 * slope_variance)
