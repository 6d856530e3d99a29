import numpy as np
import pytest

from warrantycast.stats.campaigns.bursts import Burst, find_burst, is_one_repair
from warrantycast.stats.history import UNKNOWN, Claims, History

MONTHS = 30
LOT, AGE = np.meshgrid(np.arange(MONTHS), np.arange(25), indexing="ij")
MONTH = LOT + AGE
USUAL = np.full(LOT.shape, 3.0)


def history(seed, **expected_by_mode):
    rng, cells = np.random.default_rng(seed), []
    for mode, expected in enumerate(expected_by_mode.values()):
        counts = rng.poisson(expected * rng.lognormal(0, 0.15, MONTH.max() + 1)[MONTH]) * (MONTH < MONTHS)
        cells.append(
            [LOT[counts > 0], MONTH[counts > 0], np.full((counts > 0).sum(), mode), counts[counts > 0]]
        )
    lot, month, mode, count = np.concatenate(cells, axis=1)
    claims = Claims(lot, month, month, np.full(len(lot), UNKNOWN), mode, count.astype(float))
    every = np.ones(MONTHS, int)
    return History("A", 0, 1000.0 * every, 24 * every, every > 0, tuple(expected_by_mode), claims)


def recall(first, size):
    return (
        size
        * 0.6 ** np.maximum(MONTH - first, 0)
        * (first <= MONTH)
        * (first - 14 <= LOT)
        * (first - 3 > LOT)
    )


@pytest.mark.parametrize("first", [15, 27, 29])
def test_a_recall_is_found_with_its_month_and_mode_while_it_runs_and_after(first):
    burst = find_burst(history(first, latch=recall(first, 12), leak=USUAL))
    assert (burst.first, burst.mode) == (first, "latch")
    assert 9 <= burst.lots <= 11


def test_a_slow_recall_is_found_while_it_fades_and_a_lasting_leap_is_not():
    slow = 40 * 0.93 ** (MONTH - 21) * (MONTH >= 21) * (LOT >= 8) * (LOT < 18)
    assert find_burst(history(1, latch=slow, leak=USUAL)).first == 21
    assert find_burst(history(1, latch=40 * (MONTH >= 21), leak=USUAL)) is None


def test_without_failure_modes_it_takes_a_larger_leap():
    assert find_burst(history(1, unspecified=USUAL + recall(26, 40))).mode is None
    assert find_burst(history(1, unspecified=USUAL + recall(26, 7))) is None


@pytest.mark.parametrize(
    "extra",
    [
        pytest.param(0 * USUAL, id="nothing"),
        pytest.param(60 * (LOT == 24), id="one bad lot"),
        pytest.param(25 * (LOT >= 24), id="bad lots from a month on"),
        pytest.param(200 * (LOT >= 26) * (AGE <= 1), id="dead on arrival"),
        pytest.param(1.5 * USUAL * (MONTH >= 26), id="a rise at all ages"),
        pytest.param(0.1 * np.maximum(AGE - 20, 0) ** 5, id="wear-out"),
        pytest.param(12 * np.isin(MONTH % 12, (2, 3)), id="a season"),
    ],
)
def test_defects_are_no_bursts(extra):
    for seed in range(5):
        assert find_burst(history(seed, unspecified=USUAL + extra)) is None
        assert find_burst(history(seed, leak=USUAL / 2 + extra, noise=USUAL / 2)) is None


def test_a_campaign_is_one_repair_at_about_one_cost():
    rng, burst = np.random.default_rng(0), Burst(0, 0, None, claims=500, expected=100, lots=9)
    failures = rng.lognormal(4, 0.8, 500)
    assert is_one_repair(np.append(rng.normal(35, 3, 400), failures[:100]), np.ones(500), burst)
    assert not is_one_repair(failures, np.ones(500), burst)
    assert is_one_repair(np.zeros(0), np.zeros(0), burst)
