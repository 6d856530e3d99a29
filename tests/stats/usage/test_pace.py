from dataclasses import replace

import numpy as np
import pytest

from benchmarks.vehicles import DAYS_A_MONTH, Vehicles, badly_typed
from warrantycast.stats.usage.pace import Fleet, fit_pace
from warrantycast.stats.usage.readings import Readings, chance_past_limit, past_limit, without_fillers
from warrantycast.stats.usage.variables import parse_variable

VANS = Vehicles(sold_a_month=600)
AT_30 = np.array([30.0])


def readings_of(claims):
    age = (claims.claim_date - claims.sale_date).dt.days.to_numpy() / DAYS_A_MONTH
    return Readings(age, without_fillers(claims.odometer.to_numpy()), np.full(len(age), VANS.limit))


def pace_of(readings, stated=None):
    return fit_pace(readings.age, readings.usage, readings.limit, stated, 1000)


def drive(vans, seed=1):
    rng = np.random.default_rng(seed)
    failures = vans.drive(rng)[1]
    return failures, vans.claims(failures, rng), rng


def covered_at_30(vans):
    everything = readings_of(drive(replace(vans, months=12, sold_a_month=30_000), seed=99)[0])
    return (everything.usage[abs(everything.age - 30) < 1] <= vans.limit).mean()


def test_the_share_covered_is_that_of_all_failures_though_only_covered_ones_are_seen():
    samples, truth = [readings_of(drive(VANS, seed)[1]) for seed in range(6)], covered_at_30(VANS)
    shares = [pace_of(readings).covered(VANS.limit, AT_30) for readings in samples]
    assert np.mean(shares) == pytest.approx(truth, abs=0.03)
    uncorrected = pace_of(replace(samples[0], limit=samples[0].limit * np.inf))
    assert uncorrected.covered(VANS.limit, AT_30) > truth + 0.1


def test_a_young_fleet_gives_a_range_that_holds_the_share_at_ages_it_has_not_reached():
    young = replace(VANS, months=10)
    truth = covered_at_30(young)
    paces = [pace_of(readings_of(drive(young, seed)[1])) for seed in range(30)]
    low, high = np.array([pace.covered_range(young.limit, AT_30)[:, 0] for pace in paces]).T
    assert ((low < truth) & (truth < high)).mean() >= 0.8
    assert (high - low).mean() < 0.35


def test_badly_typed_odometers_leave_the_pace_and_put_next_to_no_claim_past_the_limit():
    _, claims, rng = drive(VANS)
    clean, dirty = readings_of(claims), readings_of(badly_typed(claims, rng))
    pace = pace_of(dirty)
    assert pace.covered(VANS.limit, AT_30) == pytest.approx(
        pace_of(clean).covered(VANS.limit, AT_30), abs=0.03
    )
    assert (dirty.usage > VANS.limit).sum() > 100
    assert past_limit(pace, dirty, np.ones(len(claims), bool), 36).sum() <= 3


def test_claims_past_the_limit_are_found_among_slips_and_counted_among_blanks():
    _, claims, rng = drive(replace(VANS, paid_past_limit=1))
    truly, dirty = claims.odometer.to_numpy() > VANS.limit, readings_of(badly_typed(claims, rng))
    pace = pace_of(dirty)
    past = past_limit(pace, dirty, np.ones(len(claims), bool), 36)
    assert truly[past].mean() > 0.95
    dirty = replace(dirty, usage=np.where(past | (dirty.usage <= VANS.limit), dirty.usage, np.nan))
    assert past.sum() + chance_past_limit(pace, dirty, past, 36).sum() == pytest.approx(truly.sum(), rel=0.12)


@pytest.mark.parametrize(
    ("vans", "power"), [(replace(VANS, by_use=0, by_age=0.3), 0), (replace(VANS, by_age=0), 1.3)]
)
def test_a_stated_fleet_shows_how_much_more_heavy_users_fail(vans, power):
    fleet = Fleet.stated(parse_variable(f"lognormal:{np.log(vans.km_a_year)},{vans.spread}"), 12)
    assert fleet.spread == pytest.approx(vans.spread)
    assert pace_of(readings_of(drive(vans)[1]), fleet).heavy_use(fleet)[0] == pytest.approx(power, abs=0.25)


def test_one_stated_number_is_the_mean():
    fleet = Fleet.stated(parse_variable("24000"), 12)
    assert np.exp(fleet.log_median + fleet.spread**2 / 2) == pytest.approx(2000)


def test_fillers_are_no_readings_but_round_figures_are():
    rounded = np.repeat(np.arange(1, 11) * 5000.0, 12)
    usage = without_fillers(np.r_[rounded, 0, -5, 1, 99_999, 999_999, [12_345] * 100])
    assert usage[~np.isnan(usage)].tolist() == rounded.tolist()
