"""Units that came under observation after some use."""

import numpy as np
import pytest
import surpyval
from scipy import stats

from warrantycast.stats.life.chi_square import chi_square_test
from warrantycast.stats.life.distributions import (
    EXPONENTIAL,
    LOGNORMAL,
    NORMAL,
    WEIBULL,
    NotEstimable,
    weibull,
)
from warrantycast.stats.life.estimators import maximum_likelihood
from warrantycast.stats.life.lives import Lives
from warrantycast.stats.life.positions import plotting_positions
from warrantycast.stats.life.ranges import LIMIT, boundary

TRUTH = weibull(2, 100)


def fleet(rng, size, youngest=10, inspected=False):
    """Start, end, count and entry of the units that lasted until the records began, watched for 40 more."""
    entry, times = rng.uniform(youngest, 100, size), 100 * rng.weibull(2, size)
    if inspected:
        entry = entry // 10 * 10
    entry, times = entry[times > entry], times[times > entry]
    start, end = (times // 10 * 10, times // 10 * 10 + 10) if inspected else (times, times)
    return np.minimum(start, entry + 40), np.where(times < entry + 40, end, np.inf), 1, entry


@pytest.mark.parametrize("inspected", [False, True])
@pytest.mark.parametrize(
    ("distribution", "oracle"),
    [
        (WEIBULL, surpyval.Weibull),
        (LOGNORMAL, surpyval.LogNormal),
        (NORMAL, surpyval.Normal),
        (EXPONENTIAL, surpyval.Exponential),
    ],
    ids=["weibull", "lognormal", "normal", "exponential"],
)
def test_maximum_likelihood_matches_surpyval(distribution, oracle, inspected):
    start, end, _, entry = rows = fleet(np.random.default_rng(1), 200, inspected=inspected)
    times = np.column_stack(
        [start + 1e-9 * inspected, np.where(np.isinf(end), start + 1e-9 * inspected, end)]
    )
    theirs = oracle.fit(times, c=np.where(np.isinf(end), 1, 2 * inspected), tl=entry)
    ours = maximum_likelihood(Lives.of(*rows), distribution)
    assert ours.log_likelihood == pytest.approx(-theirs.neg_ll())
    assert (ours.life.mttf, ours.life.b10) == pytest.approx((theirs.mean(), theirs.qf(0.1)), rel=1e-3)


@pytest.mark.parametrize(
    ("distribution", "frozen"),
    [
        (WEIBULL, lambda scale, sigma: stats.weibull_min(1 / sigma, scale=scale)),
        (LOGNORMAL, lambda scale, sigma: stats.lognorm(sigma, scale=scale)),
    ],
    ids=["weibull", "lognormal"],
)
def test_ranges_match_a_search_of_the_whole_ridge(distribution, frozen):
    start, end, _, entry = rows = fleet(np.random.default_rng(2), 150, youngest=50)
    maximum = maximum_likelihood(Lives.of(*rows), distribution)
    edge = boundary(Lives.of(*rows), maximum.life)
    scale, sigma = np.meshgrid(np.linspace(20, 160, 150), np.geomspace(0.1, 2, 150))
    life = frozen(scale.reshape(-1, 1), sigma.reshape(-1, 1))
    heights = (np.where(np.isinf(end), life.logsf(start), life.logpdf(start)) - life.logsf(entry)).sum(axis=1)
    allowed = 2 * (maximum.log_likelihood - heights) <= LIMIT
    for ours, theirs in ((edge.b10, life.ppf(0.1)[allowed]), (edge.mttf, life.mean()[allowed])):
        assert (ours.min(), ours.max()) == pytest.approx((theirs.min(), theirs.max()), rel=0.04)


@pytest.mark.parametrize("inspected", [False, True])
def test_ranges_and_chi_square_keep_their_levels(inspected):
    rng, held, p_values = np.random.default_rng(3), [], []
    for _ in range(60):
        lives = Lives.of(*fleet(rng, 200, inspected=inspected))
        best = maximum_likelihood(lives, WEIBULL).life
        b10 = boundary(lives, best).b10
        held.append(b10.min() < TRUTH.b10 < b10.max())
        p_values.append(chi_square_test(lives, best).p_value)
    assert stats.binomtest(int(sum(held)), len(held), 0.9).pvalue > 0.01
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_chi_square_rejects_a_wrong_distribution():
    lives = Lives.of(*fleet(np.random.default_rng(4), 1000))
    assert chi_square_test(lives, maximum_likelihood(lives, EXPONENTIAL).life).p_value < 0.001


@pytest.mark.parametrize("inspected", [False, True])
def test_the_plot_follows_the_true_life(inspected):
    positions = plotting_positions(Lives.of(*fleet(np.random.default_rng(5), 20_000, 50, inspected)))
    assert positions.share_failed_under(TRUTH) == pytest.approx(TRUTH.share_failed(positions.time), abs=0.02)


def test_the_plot_bridges_ages_at_which_no_unit_was_watched():
    times = 100 * np.random.default_rng(6).weibull(2, 10_000)
    entry = np.tile([0, 80], 5000)
    times, entry = times[times > entry], entry[times > entry]
    lives = Lives.of(np.minimum(times, entry + 40), np.where(times < entry + 40, times, np.inf), 1, entry)
    positions = plotting_positions(lives)
    assert positions.share_failed_under(TRUTH) == pytest.approx(TRUTH.share_failed(positions.time), abs=0.02)


def test_a_rate_that_falls_faster_than_any_weibulls_has_no_estimate():
    lives = Lives.of([101, 102, 104, 900], [101, 102, 104, np.inf], [1, 1, 1, 5], 100)
    with pytest.raises(NotEstimable, match="keeps rising"):
        maximum_likelihood(lives, WEIBULL)
