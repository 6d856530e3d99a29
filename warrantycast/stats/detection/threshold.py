"""From false alarms a year to the evidence that an alert needs.

While nothing changes, the Shiryaev-Roberts statistic grows by 12 a year on average, so a limit of 12 / rate
gives at most the false alarms asked for. But it passes a limit in jumps, so that limit would give many times
fewer, and slow alerts. Pollak (1987) corrects for the overshoot by a factor nu. Here

    limit = OFFSET + 12 * maturity * (LEAST_NU + sum over lots and months of weight * nu(d)) / rate

weight is the prior of that axis, times the share of its recent positions that exist: a product with few lots
has few to raise a false alarm. d is the typical shift over the standard deviation of that axis's noise.

OFFSET, LEAST_NU and MATURE_MONTHS were set on simulated products with a lot in every month.
`python -m benchmarks.alerts` shows the rates that they give, on those and on others.
"""

import numpy as np
from scipy import special

from warrantycast.stats.detection.baseline import Baseline
from warrantycast.stats.detection.scan import RUN_PRIORS, TYPICAL_RATIO
from warrantycast.stats.detection.shift import Axis

LEAST_NU = 0.03
"""However quiet a product is, some evidence comes in small steps, as a lot's claims arrive one by one."""

MATURE_MONTHS = 24
"""A shorter history has fewer lots and less to compare them with, so chance yields less evidence."""

OFFSET = 2
"""What a few neighbouring shifts add up to without any help from the claims."""


def log_threshold(whole: Baseline, false_alarms_per_year: float) -> float:
    chart = whole.chart
    existing = {Axis.LOT: float(np.mean(chart.lot_sizes[-chart.axes.ages :] > 0)), Axis.MONTH: 1.0}
    nu = LEAST_NU + sum(
        RUN_PRIORS[axis].weight * share * _nu(np.log(TYPICAL_RATIO) / np.sqrt(whole.noise(axis)))
        for axis, share in existing.items()
    )
    maturity = np.clip(chart.watched.sum() / MATURE_MONTHS, 0.25, 1)
    return float(np.log(OFFSET + 12 * maturity * nu / false_alarms_per_year))


def _nu(deviations: float) -> float:
    """The mean of the limit over the statistic that passes it, for a shift of d deviations a month.

    Siegmund and Yakir (2007): nu(d) = (Phi(h) - 1/2) / h / (h Phi(h) + phi(h)), with h = d / 2.
    """
    half = deviations / 2
    below, density = special.ndtr(half), np.exp(-(half**2) / 2) / np.sqrt(2 * np.pi)
    return float((below - 0.5) / half / (half * below + density))
