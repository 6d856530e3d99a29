import numpy as np
import pytest

from benchmarks.standouts import WORLDS, year_of_closes
from warrantycast.stats.standouts.funnel import draw_funnel
from warrantycast.stats.standouts.measures import Cost, Grouping, Rate, Share
from warrantycast.stats.standouts.overlap import find_mirrors


def one_stratum(values):
    return Grouping(values, np.zeros(len(values), int), values.max() + 1)


def funnel_of(measure, values):
    return draw_funnel(measure, one_stratum(values))


def test_healthy_dealers_are_left_alone_and_a_bad_one_is_found():
    years = np.array([year_of_closes(list(WORLDS)[1], seed, 3.6) for seed in range(8)])
    assert years[:, :, 1:].any(axis=1).mean() <= 0.01
    assert years[:, -1, 0].all()


@pytest.mark.parametrize(
    ("claims", "outside"),
    [([900, 300], [0]), ([330, 300], []), ([300, 310, 1200], [2]), ([300, 310, 60], [2]), ([3, 0], [])],
)
def test_among_few_values_only_the_odd_one_stands_out(claims, outside):
    rate = Rate(np.array(claims, float), np.full(len(claims), 1e4))
    assert np.flatnonzero(funnel_of(rate, np.arange(len(claims))).outside).tolist() == outside


@pytest.mark.parametrize(("bad", "attribute"), [(slice(1), "dealer"), (slice(3), "region")])
def test_of_a_dealer_and_its_region_only_the_cause_stays(bad, attribute):
    values = {"dealer": np.arange(60), "region": np.arange(60) // 3}
    mean = np.full(60, 200.0)
    mean[bad] *= 5
    rate = Rate(np.random.default_rng(1).poisson(mean).astype(float), np.full(60, 1e4))
    funnels = {name: funnel_of(rate, codes) for name, codes in values.items()}
    mirrors = find_mirrors(rate, {name: one_stratum(codes) for name, codes in values.items()}, funnels)
    outside = {(name, code) for name in values for code in np.flatnonzero(funnels[name].outside).tolist()}
    assert len(outside) > 1
    assert outside - mirrors.keys() == {(attribute, 0)}


def test_dear_claims_stand_out_but_one_huge_claim_does_not():
    dealer = np.arange(8000) % 200
    cost = np.random.default_rng(2).lognormal(4, 0.7, 8000) * np.where(dealer == 5, 2.5, 1)
    cost[0] *= 300
    measure = Cost(np.ones(8000), cost, np.log(cost), np.log(cost) ** 2)
    assert np.flatnonzero(funnel_of(measure, dealer).outside).tolist() == [5]


def test_a_share_that_grows_stands_out_but_a_newcomer_does_not():
    earlier, recent = np.array([0, *[90.0] * 19]), np.array([200, 150, *[30.0] * 18])
    assert np.flatnonzero(funnel_of(Share(earlier + recent, recent), np.arange(20)).outside).tolist() == [1]


def test_a_hundred_thousand_small_values_give_no_crowd_of_standouts():
    claims = np.random.default_rng(3).poisson(2, 100_000).astype(float)
    claims[9] = 40
    funnel = funnel_of(Rate(claims, np.full(100_000, 50.0)), np.arange(100_000))
    assert np.flatnonzero(funnel.outside).tolist() == [9]
