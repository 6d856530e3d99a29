import numpy as np
import pytest

from warrantycast.stats.campaigns.reserve import UnitCost, campaign_reserve
from warrantycast.stats.campaigns.take_up import Progress, experience_of_others, to_come
from warrantycast.stats.cost.pricing import Rates


def progress(claims, take_up=None, observed=None):
    seen = np.ones(len(claims), bool) if observed is None else np.array(observed)
    return Progress(4000, np.array(claims, float), seen, take_up)


def reserve(claims, take_up=None, rates=None, months_open=None, observed=None, others=()):
    own = progress(claims, take_up, observed)
    units = to_come(own, experience_of_others([own, *others])[0])
    return campaign_reserve(units, UnitCost(35), rates or Rates(), months_open, np.random.default_rng(0))


def test_before_any_claim_it_is_units_times_take_up_times_cost():
    usual = reserve([0])
    assert usual.cost == pytest.approx(4000 * 0.7 * 35)
    assert usual.claims_p05 < 0.15 * 4000 < 0.95 * 4000 < usual.claims_p95
    assert reserve([0], take_up=0.25).cost == pytest.approx(4000 * 0.25 * 35)
    assert reserve([0], take_up=1).cost == pytest.approx(4000 * 35, rel=0.01)


def test_waiting_for_parts_releases_nothing():
    assert reserve([0, 0, 2, 0, 1, 0, 0, 0]).claims == pytest.approx(2800 - 3, rel=0.02)
    assert reserve([60, 0, 0, 0]).claims == pytest.approx(2800, rel=0.03)


def test_a_trial_batch_is_not_the_start_of_the_work():
    assert reserve([60, 0, 0, 0, 500, 600]).claims == pytest.approx(
        reserve([0, 0, 500, 600]).claims, rel=0.05
    )


def test_a_campaign_that_few_will_answer_runs_down_too():
    assert reserve([12, 10, 6, 3, 2, 0, 1, 0, 0], take_up=0.01).claims < 3


def test_the_claims_overrule_a_stated_take_up():
    assert reserve([150, 170, 110, 70, 45, 25, 15], take_up=0.9).claims_p95 < 200


def test_the_makers_other_campaigns_teach_a_new_one_unless_its_take_up_is_stated():
    few, most = ([progress(size * np.array([30, 25, 18, 12, 7, 4, 2, 1, 1, 0]))] * 3 for size in (8, 36))
    assert reserve([0], others=few).claims == pytest.approx(0.2 * 4000, abs=0.08 * 4000)
    assert reserve([0], others=most).claims == pytest.approx(0.9 * 4000, abs=0.08 * 4000)
    assert reserve([0], take_up=0.6, others=few).claims == pytest.approx(0.6 * 4000)


def test_a_campaign_whose_start_the_record_missed_teaches_no_other():
    late = progress([0, 0, 200, 90, 30, 10, 0], observed=[False] * 2 + [True] * 5)
    assert reserve([0], others=[late]) == reserve([0])


@pytest.mark.parametrize("take_up", [0.15, 0.5, 0.95])
def test_the_claims_teach_the_take_up(take_up):
    waits = np.random.default_rng(1).gamma(1.5, 2.5, int(4000 * take_up))
    found, to_come = reserve(np.bincount(waits.astype(int))[:9]), (waits >= 9).sum()
    assert found.claims_p05 <= to_come <= found.claims_p95
    assert ((waits < 9).sum() + found.claims) / 4000 == pytest.approx(take_up, abs=0.05)


def test_the_range_holds_on_campaigns_that_wait_in_another_way():
    rng, held = np.random.default_rng(2), []
    for _ in range(30):
        waits = rng.integers(3) + rng.gamma(
            rng.uniform(0.8, 2.5), rng.uniform(2, 5), int(4000 * rng.uniform(0.4, 1))
        )
        months = rng.integers(2, 13)
        found = reserve(np.bincount(waits.astype(int), minlength=months)[:months])
        held.append(found.claims_p05 <= (waits >= months).sum() <= found.claims_p95)
    assert np.mean(held) >= 0.8


@pytest.mark.parametrize(
    "claims", [[900, 700, 400, 150, 40, 5, 0, 0, 0], [700] * 3 + [0] * 6, [4000], [3000, 1500]]
)
def test_a_finished_campaign_has_next_to_no_reserve(claims):
    assert 0 <= reserve(claims).cost < 0.002 * 4000 * 35


def test_months_that_the_record_lacks_are_not_months_without_claims():
    claims, seen = [500, 450, 400, 0, 0], [True] * 3 + [False] * 2
    assert reserve(claims, observed=seen).claims == pytest.approx(reserve(claims[:3]).claims)


def test_a_last_month_cuts_the_reserve():
    amounts = [reserve([500, 400], months_open=months).cost for months in (-1, 0, 3, None)]
    assert 0 == amounts[0] == amounts[1] < amounts[2] < amounts[3]


def test_own_costs_take_over_from_the_stated_one():
    assert UnitCost(35, 5, 5 * 55).mean == 45
    assert UnitCost(35, 1000, 1000 * 55).mean == pytest.approx(55, abs=0.1)


def test_inflation_and_discount_work_against_each_other():
    plain, both, discounted = (
        reserve([0], rates=Rates(*rates)).cost for rates in ((0, 0), (0.1, 0.1), (0, 0.1))
    )
    assert both == pytest.approx(plain)
    assert plain / 1.1 < discounted < plain
