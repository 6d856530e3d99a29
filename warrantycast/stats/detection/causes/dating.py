"""The lots of a rise whose drivers are known.

The search holds each run of lots against noise that was estimated with the rise still in it. A large rise
inflates that noise, so runs that differ by a lot or two get much the same evidence, and the prior decides.
Here the noise is that of the fit which has the rise. With O and E a run's claims and those expected, and k
one over the noise, its lots are negative binomial:

    log likelihood ratio = sum over its lots of o log r - (o + k) log((k + r e) / (k + e)),    r = O / E
"""

from dataclasses import replace

import numpy as np

from warrantycast.stats.detection.causes.contrast import Contrast
from warrantycast.stats.detection.evidence import TINY
from warrantycast.stats.detection.finding import Series
from warrantycast.stats.detection.identity import NEAR_MONTHS
from warrantycast.stats.detection.scan import RUN_PRIORS, possible_runs
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.detection.terms import USUAL_SHARE_SD


def likeliest_lots(rise: Shift, named: Contrast, series: Series) -> Shift:
    """`series` is the finding's, and gives the noise of all units. The drivers' have some of their own."""
    observed, expected = (each.sum(axis=1) / series.dispersion for each in (named.observed, named.expected))
    seen = np.flatnonzero(expected > TINY)
    observed, expected, lots = observed[seen], expected[seen], series.first_month + seen
    before, last, log_prior = possible_runs(len(seen), RUN_PRIORS[Axis.LOT])
    place = np.arange(len(seen))
    runs = (place > before[:, None]) & (place <= last[:, None])
    ratio = np.maximum(runs @ observed / (runs @ expected), 1)[:, None]
    shape = 1 / (series.noise + USUAL_SHARE_SD["lot"] ** 2)
    by_lot = observed * np.log(ratio) - (observed + shape) * np.log1p(
        (ratio - 1) * expected / (shape + expected)
    )
    merit = log_prior + (by_lot * runs).sum(axis=1)
    near = np.flatnonzero(np.abs(lots[before + 1] - rise.first) <= NEAR_MONTHS)
    if not len(near):
        return rise
    best = near[merit[near].argmax()]
    first, end = int(lots[before[best] + 1]), int(lots[last[best]])
    # The drivers' last lot may be long past, as when the supplier was dropped.
    goes_on = end == lots[-1] and (rise.last is None or rise.last < end)
    return replace(rise, first=first, last=None if goes_on else end)
