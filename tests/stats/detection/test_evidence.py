"""The evidence against exact integration, and the sensitivity setting against simulation."""

import numpy as np
import pytest
from scipy import special, stats

from tests.stats.detection.cases import STEADY, product, raised
from warrantycast.stats.detection.baseline import fit_baseline, rate_counts
from warrantycast.stats.detection.chart import sales_chart
from warrantycast.stats.detection.evidence import TINY, Contrasts
from warrantycast.stats.detection.finding import Series
from warrantycast.stats.detection.shift import Axis


@pytest.mark.parametrize(
    ("count", "trials", "share", "log_sd"),
    [(4, 0.5 / TINY, TINY, 0.2), (0, 6 / TINY, TINY, 0.3), (900, 500 / TINY, TINY, 0.15), (9, 20, 0.1, 0.4)],
)
def test_likelihood_ratio_matches_quadrature(count, trials, share, log_sd):
    ratios = np.array([0.5, 1.5, 4])
    deviation = np.linspace(-12, 12, 20_001)

    def exact(ratio):
        chance = special.expit(special.logit(share) + np.log(ratio) + log_sd * deviation)
        return special.logsumexp(
            stats.binom.logpmf(count, round(trials), chance) + stats.norm.logpdf(deviation)
        )

    contrasts = Contrasts(*np.array([count, trials, share, 0, log_sd**2, 1]).reshape(6, 1, 1))
    assert contrasts.log_ratio(ratios[None])[0] == pytest.approx(
        [exact(each) - exact(1) for each in ratios], abs=0.03
    )


def test_noise_levels_are_recovered():
    charts = [sales_chart(product(seed, months=48, lot_noise=0.3, month_noise=0.2)) for seed in range(8)]
    fits = [fit_baseline(chart, rate_counts(chart)) for chart in charts]
    for axis, truth in ((Axis.LOT, 0.3), (Axis.MONTH, 0.2)):
        variance = np.mean([fit.noise(axis) for fit in fits])
        assert np.sqrt(variance) == pytest.approx(truth, rel=0.15)


def test_ordinary_range_without_noise_is_poissons():
    expected = np.array([0.01, 2.0, 40.0])
    series = Series("sale", 0, expected, expected, expected > 0, noise=0, dispersion=1)
    assert series.ordinary_range().tolist() == stats.poisson.ppf([[0.05], [0.95]], expected).tolist()


def test_a_loose_setting_gives_about_the_false_alarms_that_it_says():
    """A quarter of a year each for 160 products: 10 alarms expected, and 4 to 18 in 99 runs of 100."""
    alarms = 0
    for seed in range(160):
        history = product(seed, modes=STEADY.modes[1:2], months=20)
        before, *closes = (raised(history.until(history.as_of - back), setting=0.25) for back in (3, 2, 1, 0))
        alarms += not before and any(closes)
    assert 4 <= alarms <= 18
