"""The lots of a large defect in a quarter of the units, which are drawn one by one and wait to be sold."""

import numpy as np

from tests.stats.detection.cases import DEFAULT
from warrantycast.stats.detection.causes.breakdown import Breakdown, Rows
from warrantycast.stats.detection.watch import watch
from warrantycast.stats.history import Claims, History

START, UNITS, WARRANTY = 2022 * 12, 1500, 24
FIRST_BAD, LAST_BAD = 26, 32
NAMES = {"plant": ("East", "West"), "supplier": ("Alpha", "Beta")}


def lots_named(seed, months):
    rng = np.random.default_rng(seed)
    made = np.repeat(np.arange(months), UNITS)
    sold = made + rng.random(len(made)) + rng.gamma(2, 0.6, len(made))
    made, sold = made[sold < months], sold[sold < months]
    codes = {name: rng.integers(0, 2, len(made)) for name in NAMES}
    is_bad = (codes["plant"] == 0) & (codes["supplier"] == 1) & (made >= FIRST_BAD) & (made <= LAST_BAD)
    unit, mode = np.nonzero(rng.random((len(made), 3)) < 0.02 * np.where(np.outer(is_bad, [1, 0, 0]), 8, 1))
    failed = (sold[unit] + WARRANTY * rng.random(len(unit))).astype(int)
    unit, mode, failed = (each[failed < months] for each in (unit, mode, failed))
    lot = sold.astype(int)
    claims = Claims(lot[unit], failed, failed, made[unit], mode, np.ones(len(unit)))
    history = History(
        "Washer",
        START,
        np.bincount(lot).astype(float),
        np.full(months, WARRANTY),
        np.ones(months, bool),
        ("leak", "noise", "power"),
        claims,
    )
    by_sale, by_production = (Rows(place, np.ones(len(made)), codes) for place in (lot, made))
    of_claims = {name: own[unit] for name, own in codes.items()}
    breakdown = Breakdown(NAMES, claims, of_claims, by_sale, by_production, by_sale.where(lot < 0))
    volumes = dict.fromkeys(range(START, START + months), UNITS)
    finding = watch(history, volumes, DEFAULT, breakdown=breakdown)[0]
    return finding.first - START, finding.last and finding.last - START


def test_the_first_and_last_bad_lots_are_named():
    assert {lots_named(seed, LAST_BAD + 8) for seed in range(4)} == {(FIRST_BAD, LAST_BAD)}


def test_a_rise_that_reaches_the_newest_lots_goes_on():
    assert lots_named(0, LAST_BAD + 2) == (FIRST_BAD, None)
