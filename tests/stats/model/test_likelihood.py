from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from tests.stats.model.histories import drawn
from warrantycast.stats.model import noise
from warrantycast.stats.model.fit import Model
from warrantycast.stats.model.prior import Prior

HISTORY, _ = drawn([900, 1200, 0, 800, 1000], 0.01, warranty=3, untraced=[2, 0, 9, 4, 7])
DATA = replace(Model(HISTORY, Prior()).data, month_variance=np.full(5, 0.2))
POINTS = np.random.default_rng(0).normal(-1.5, 0.2, (2, DATA.cells.size))


def test_it_is_scipys_negative_binomial_times_its_multinomial():
    def by_scipy(effects):
        expected, total = DATA.expected(effects), 0
        for month in range(5):
            own = DATA.cells.month == month
            mean = expected[own].sum()
            total += stats.nbinom.logpmf(DATA.totals[month], 5, 5 / (5 + mean))
            total += stats.multinomial.logpmf(DATA.claims[own], DATA.traced[month], expected[own] / mean)
        return total

    one, other = POINTS
    assert DATA.value(one) - DATA.value(other) == pytest.approx(by_scipy(one) - by_scipy(other))


def test_the_score_is_its_numerical_slope():
    point, nudges = POINTS[0], 1e-6 * np.eye(DATA.cells.size)
    numerical = [(DATA.value(point + nudge) - DATA.value(point - nudge)) / 2e-6 for nudge in nudges]
    assert DATA.derivatives(point).score == pytest.approx(numerical, abs=1e-5)


def test_a_profile_is_the_exact_marginal_likelihood_of_a_linear_model():
    rng = np.random.default_rng(0)
    loadings, seen = rng.normal(size=(8, 3)), rng.normal(size=8)

    def covariance(variance):
        return np.eye(8) + variance * loadings @ loadings.T

    weights = np.linalg.solve(covariance(0.3), loadings)
    exact = [stats.multivariate_normal.logpdf(seen, cov=covariance(sd**2)) for sd in noise.GRID[0]]
    profile = noise.profile(0, 0.3, loadings.T @ weights, seen @ weights)
    assert profile == pytest.approx(exact - stats.multivariate_normal.logpdf(seen, cov=covariance(0.3)))


@pytest.mark.parametrize("sd", [0.1, 1, 3])
def test_the_mean_factor_is_the_integral_of_the_capped_factor(sd):
    integral, _ = integrate.quad(lambda z: noise.factors(sd * z) * stats.norm.pdf(z), -9, 9)
    assert noise.mean_factor(np.array(sd**2)) == pytest.approx(integral, rel=1e-6)
