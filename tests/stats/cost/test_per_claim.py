import numpy as np
import pytest

from warrantycast.stats.cost.per_claim import CostSums, estimate_costs


def sums(costs, quantity=1):
    costs = np.asarray(costs, float)
    return CostSums(len(costs), quantity * len(costs), costs.sum(), (costs**2 / quantity).sum())


def skewed(mean, claims, seed=0):
    costs = np.random.default_rng(seed).lognormal(0, 1.1, claims)
    return sums(mean * costs / costs.mean())


def test_alone_a_mode_costs_the_mean_of_its_claims_with_zeros_and_credits():
    (cost,) = estimate_costs(["fan"], {"fan": sums([0, 100, 900, -200])}, {}).by_mode
    assert (cost.mean, cost.source) == (200, "claims")


def test_a_line_of_several_claims_is_their_total():
    costs = estimate_costs(["fan"], {"fan": sums([500] * 200, quantity=5)}, {})
    assert costs.means == pytest.approx([100])
    assert costs.spread < 0.1


def test_few_claims_lean_on_the_family_and_many_do_not():
    family = {"fan": skewed(100, 2000)}
    few, many = (estimate_costs(["fan"], {"fan": skewed(400, claims)}, family) for claims in (2, 1000))
    assert 100 < few.means[0] < 250
    assert many.means[0] == pytest.approx(400, rel=0.01)
    assert (few.by_mode[0].source, many.by_mode[0].source) == ("family", "claims")
    assert few.overall.variance > 10 * many.overall.variance


def test_a_first_claim_of_zero_does_not_make_claims_free():
    assert estimate_costs(["fan"], {"fan": sums([0])}, {}, unit_cost=500).means[0] > 350


def test_a_far_dearer_family_does_not_swamp_a_cheap_product():
    costs = estimate_costs(["fan"], {"fan": skewed(10, 40)}, {"fan": skewed(1000, 2000)})
    assert costs.means[0] == pytest.approx(10, rel=0.01)


def test_a_mode_without_costs_takes_the_products_level_and_the_familys_proportions():
    family = {"fan": skewed(50, 3000), "board": skewed(500, 3000)}
    costs = estimate_costs(["board", "fan"], {"fan": skewed(100, 3000)}, family)
    assert costs.means == pytest.approx([1000, 100], rel=0.03)
    assert [cost.source for cost in costs.by_mode] == ["product", "claims"]


def test_more_credits_than_costs_is_no_income():
    assert estimate_costs(["fan"], {"fan": sums([100, -300])}, {}).means == [0]


def test_a_dear_mode_with_a_dozen_claims_is_not_shrunk_to_the_cheap_one():
    own = {
        "seal": CostSums(300, 300, 300 * 50, 3 * 300 * 50**2),
        "motor": CostSums(12, 12, 12 * 500, 3 * 12 * 500**2),
    }
    assert estimate_costs(["motor", "seal"], own, {}).means[0] > 420
