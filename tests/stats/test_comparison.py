import numpy as np
import pytest

from warrantycast.stats.comparison import Cells, rate_ratio


def draw(rng, lots, units, noise, shared):
    """The first side has 1.5 times the rate. Unless lots are shared it is also the younger."""
    side, lot, age = np.indices((2, lots, 12)).reshape(3, -1)
    seen = (age <= 14 - lot) if shared else (age < np.where(side, 12, 8 - lot // 2))
    seen &= np.isin(age, age[seen & (side == 0)])
    side, lot, age = side[seen], (lot if shared else lot + lots * side)[seen], age[seen]
    luck = rng.lognormal(0, noise, 2 * lots)[lot]
    claims = rng.poisson(units * 0.01 * 0.8**age * luck * np.where(side, 1, 1.5))
    return Cells(side, age, lot, np.full(len(age), float(units)), claims.astype(float))


@pytest.mark.parametrize(
    ("lots", "units", "noise", "shared"),
    [
        (12, 2000, 0.15, False),
        (6, 5000, 0.3, False),
        (1, 5000, 0.15, False),
        (6, 40, 0.15, False),
        (12, 2000, 0.2, True),
    ],
)
def test_the_range_holds_the_truth_nine_times_in_ten(lots, units, noise, shared):
    rng = np.random.default_rng(7)
    found = [rate_ratio(draw(rng, lots, units, noise, shared)) for _ in range(400)]
    held = np.mean([each.p05 <= 1.5 <= each.p95 for each in found])
    assert 0.86 <= held <= 0.97
    assert np.median([each.ratio for each in found]) == pytest.approx(1.5, rel=0.05)


def test_the_ratio_of_the_british_doctors_study():
    """Doll and Hill's coronary deaths of smokers and others by age, for which the ratio is 1.42."""
    years = np.array([52407, 43248, 28612, 12663, 5317, 18790, 10673, 5710, 2585, 1462.0])
    deaths = np.array([32, 104, 206, 186, 102, 2, 12, 28, 28, 31.0])
    side, age = np.indices((2, 5)).reshape(2, -1)
    assert rate_ratio(Cells(side, age, side, years, deaths)).ratio == pytest.approx(1.42, abs=0.005)


def test_a_side_without_claims_has_a_one_sided_range():
    side = np.array([0, 1])
    found = rate_ratio(Cells(side, side * 0, side, np.array([500.0, 500]), np.array([20.0, 0])))
    assert found.ratio == found.p95 == np.inf
    assert 3 < found.p05 < 20
