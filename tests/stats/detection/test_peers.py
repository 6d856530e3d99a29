"""Products that rise together."""

import numpy as np
import pytest
from scipy import stats

from tests.stats.detection.cases import DEFAULT, STEADY, product
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.peers import LARGEST_FACTOR, peer_factors, scores_of, shared_rises
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.detection.watch import watch
from warrantycast.stats.simulation import Mode, Shift

SMALL = {"modes": (Mode("Seal", stats.expon(scale=300)),), "units": (200, 400), "lag": 0}


def family(shifts, first_seed=0, **changes):
    return {
        f"P{n}": product(first_seed + n, **SMALL | changes, shift=shift) for n, shift in enumerate(shifts)
    }


def rises_of(histories, families=()):
    return shared_rises({name: scores_of(history) for name, history in histories.items()}, dict(families))


def raised(histories, rises):
    findings = {name: watch(own, {}, DEFAULT, peers=rises.get(name)) for name, own in histories.items()}
    return {name: found for name, own in findings.items() for found in own if found.may_raise}


@pytest.mark.parametrize(("size", "correlation"), [(2, 0.0), (6, 0.1), (6, 0.8), (50, 0.3)])
def test_the_factor_averages_about_one_while_nothing_changes(size, correlation):
    rng, trials = seeded("peers"), 20_000
    z = np.sqrt(correlation) * rng.normal(size=trials) + np.sqrt(1 - correlation) * rng.normal(
        size=(size, trials)
    )
    variance = rng.uniform(1, 20, (size, 1)) * np.ones(trials)
    assert 1 <= peer_factors(z * np.sqrt(variance), variance, np.full(trials, correlation)).mean() < 1.07


@pytest.mark.parametrize("shift", [Shift("calendar", 27, 1.6), Shift("batches", 23, 1.8)], ids=str)
def test_more_are_found_together_than_alone_and_the_others_are_named(shift):
    alone = together = 0
    for seed in (0, 10, 20):
        histories = family([shift] * 6, seed)
        found = raised(histories, rises_of(histories))
        alone, together = alone + len(raised(histories, {})), together + len(found)
        assert all(name not in each.peers for name, each in found.items())
    assert any(len(each.peers) >= 3 for each in found.values())
    assert together >= alone + 3


def test_a_healthy_product_among_rising_ones_raises_nothing():
    histories = family([None, *[Shift("calendar", 26, 3)] * 5])
    rises = rises_of(histories)
    assert rises["P0"][Axis.MONTH, STEADY.first_month + 26].factor == pytest.approx(LARGEST_FACTOR)
    assert set(raised(histories, rises)) == set(histories) - {"P0"}


def test_a_few_that_rise_do_not_speak_for_the_rest_but_name_each_other():
    histories = family([Shift("calendar", 26, 4)] * 2 + [None] * 6)
    rises = rises_of(histories, dict.fromkeys(histories, "Pumps"))
    assert max(rise.factor for own in rises.values() for rise in own.values()) < 1.5
    found = raised(histories, rises)
    assert (found["P0"].peers, found["P1"].peers) == (("P1",), ("P0",))


def test_a_family_that_rises_is_not_diluted_by_the_other_products():
    histories = family([Shift("calendar", 26, 2.5)] * 4 + [None] * 12)
    start = Axis.MONTH, STEADY.first_month + 26
    assert start not in rises_of(histories)["P0"]
    assert rises_of(histories, dict.fromkeys(["P0", "P1", "P2", "P3"], "Pumps"))["P0"][start].factor > 5


def test_busy_months_that_all_products_share_count_once():
    helped = []
    for seed in range(10):
        rises = rises_of(family([None] * 6, 10 * seed, level=10, shared_noise=0.3, shared_seed=seed))
        helped += [rise.factor > 2 for own in rises.values() for rise in own.values()]
    assert sum(helped) <= 0.02 * 10 * 6 * 12


def test_the_fit_made_for_the_peers_gives_the_same_findings_as_a_new_one():
    history = product(shift=Shift("batches", 22, 2))
    (new,), (reused,) = (watch(history, {}, DEFAULT, known_fit=fit) for fit in (None, scores_of(history).fit))
    assert (new.first, new.ratio, new.extra_claims) == (reused.first, reused.ratio, reused.extra_claims)
