"""Estimates on units that leave the field, against lives drawn one by one."""

from dataclasses import replace

import numpy as np
import pytest

from warrantycast.stats.classical.method import classical_curves
from warrantycast.stats.history import UNKNOWN, Claims, History, Retirements
from warrantycast.stats.leaving import retirements_repeat_claims
from warrantycast.stats.life.field import FieldData
from warrantycast.stats.life.field_fits import rank_field_fits

MONTHS, UNITS, SHAPE, SCALE = 30, 4000, 1.5, 30
FAILED_BY_AGE_18 = 1 - np.exp(-((18.5 / SCALE) ** SHAPE))


def cells(lot, month):
    pairs, count = np.unique([lot, month], axis=1, return_counts=True)
    return *pairs, count.astype(float)


@pytest.fixture(scope="module")
def fleet():
    """Weibull lives, of which retirement takes 5% a month."""
    rng = np.random.default_rng(0)
    lot = np.repeat(np.arange(MONTHS), UNITS)
    life, stay = SCALE * rng.weibull(SHAPE, lot.size), rng.exponential(20, lot.size)
    month = (lot + rng.random(lot.size) + np.minimum(life, stay)).astype(int)
    failed, retired = (month < MONTHS) & (life < np.minimum(stay, 24)), (month < MONTHS) & (stay < life)
    lots, months, count = cells(lot[failed], month[failed])
    claims = Claims(lots, months, months, np.full(len(lots), UNKNOWN), 0 * lots, count)
    sales = np.full(MONTHS, float(UNITS)), np.full(MONTHS, 24), np.ones(MONTHS, bool)
    return History(
        "p", 24000, *sales, ("wear",), claims, Retirements(*cells(lot[retired], month[retired])), False
    )


def failed_by_age_18(history):
    return classical_curves(history)[0].probability[:19].sum()


def test_kaplan_meier_censors_the_retired(fleet):
    assert failed_by_age_18(fleet) == pytest.approx(FAILED_BY_AGE_18, rel=0.02)
    assert failed_by_age_18(replace(fleet, retirements=Retirements())) < 0.7 * FAILED_BY_AGE_18


def test_so_does_em(fleet):
    untraced = replace(fleet.claims, lot=np.full(len(fleet.claims.lot), UNKNOWN))
    assert failed_by_age_18(replace(fleet, claims=untraced)) == pytest.approx(FAILED_BY_AGE_18, rel=0.05)


def test_the_life_fits_find_the_life_that_retirement_hides(fleet):
    best = rank_field_fits(FieldData.of(fleet, np.ones(MONTHS)))[0]
    assert not best.repeats
    assert [best.life.parameters[name] for name in ("shape", "scale")] == pytest.approx(
        [SHAPE, SCALE], rel=0.03
    )


def test_many_retirements_are_not_taken_for_the_failed_units(fleet):
    assert not retirements_repeat_claims(fleet)
    assert retirements_repeat_claims(replace(fleet, retirements=Retirements().with_failures(fleet.claims)))


@pytest.mark.parametrize("seed", range(5))
def test_retirements_that_merely_outnumber_the_claims_are_not_taken_for_them(fleet, seed):
    rng = np.random.default_rng(seed)
    lot, month = np.triu_indices(MONTHS)
    exposure = np.where(lot == month, 0.5, 1)
    failed, retired = (rng.poisson(mean * exposure).astype(float) for mean in (4, 15))
    claims = Claims(lot, month, month, np.full(len(lot), UNKNOWN), 0 * lot, failed)
    assert not retirements_repeat_claims(
        replace(fleet, claims=claims, retirements=Retirements(lot, month, retired))
    )
