"""Planted causes among attributes that go together, and the ways in which their records fall short."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.alerts import USUAL
from benchmarks.cause_worlds import NAMES, Planted, draw_world
from tests.stats.detection.cases import DEFAULT
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.causes.breakdown import MISSING
from warrantycast.stats.detection.levels import judge_target, level_finding
from warrantycast.stats.detection.watch import watch, with_drivers
from warrantycast.stats.history import UNKNOWN
from warrantycast.stats.simulation import Shift
from warrantycast.steps.alerts import cause_sentences
from warrantycast.steps.estimate.model import fit_products
from warrantycast.steps.product import Product
from warrantycast.workers import Workers

TRUTH = replace(USUAL, months=30, warranty=12, units=(4000, 6000))
START = 21
LATER_LOTS = Shift("batches", START, 4)
EAST, BETA = ("plant", "East"), ("supplier", "Beta")


def drawn(*planted, seed=0, **changes):
    """A history and its breakdown."""
    world = draw_world(replace(TRUTH, **changes), seeded("drivers", seed), *planted)
    return world.history, world.breakdown(world.history.as_of)


def defect(*values, shift=LATER_LOTS):
    return Planted(dict(values), shift)


def found(history, breakdown, volumes=None):
    findings = watch(history, volumes or {}, DEFAULT, breakdown=breakdown)
    (finding,) = [
        each for each in findings if each.may_raise and each.first > history.first_month + START - 6
    ]
    return finding


def drivers(finding):
    return [(set(driver.values), driver.basis) for driver in finding.cause.drivers]


def recoded(breakdown, attribute, names, claims, units):
    sold = replace(breakdown.sold, codes=breakdown.sold.codes | {attribute: units})
    none = sold.where(sold.place < 0)
    codes = breakdown.claim_codes | {attribute: claims}
    return replace(
        breakdown,
        names=NAMES | {attribute: names},
        claim_codes=codes,
        sold=sold,
        made=none,
        sold_by_production=none,
    )


def test_the_plant_that_uses_the_bad_supplier_most_is_not_named():
    finding = found(*drawn(defect(BETA)))
    assert drivers(finding) == [({BETA}, "rate")]
    assert finding.cause.confined
    assert finding.first == TRUTH.first_month + START
    assert finding.ratio.low < 4 < finding.ratio.high


def test_a_pair_is_named_where_each_adds_to_the_other():
    assert drivers(found(*drawn(defect(BETA, EAST, shift=Shift("batches", START, 8))))) == [
        ({BETA, EAST}, "rate")
    ]


def test_two_bad_regions_are_both_named():
    finding = found(*drawn(defect(("region", "Coast")), defect(("region", "Plains"))))
    assert {driver.values[0].name for driver in finding.cause.drivers} == {"Coast", "Plains"}
    assert finding.cause.confined


def test_the_extra_claims_are_those_that_the_defect_goes_on_to_bring():
    """The same lots are followed to the end of their warranty."""
    world = draw_world(replace(TRUTH, months=45), seeded("extra"), defect(BETA))
    claims, as_of = world.history.claims, TRUTH.first_month + TRUTH.months - 1
    to_come = (claims.lot >= START) & (claims.lot < TRUTH.months) & (claims.reported >= TRUTH.months)
    came = np.count_nonzero(to_come & (world.claim_codes["supplier"] == NAMES["supplier"].index("Beta")))
    finding = found(world.history.until(as_of), world.breakdown(as_of))
    assert finding.extra_claims == pytest.approx(came * (1 - 1 / 4), rel=0.25)


def test_an_even_rise_names_nothing_and_keeps_the_figures_of_all_units():
    history, breakdown = drawn(shift=Shift("batches", START, 2))
    finding = found(history, breakdown)
    assert drivers(finding) == []
    assert finding.cause.best_lead is None
    assert finding.ratio == found(history, None).ratio


def test_a_plant_that_is_worse_than_the_rest_of_a_rise_does_not_confine_it():
    finding = found(*drawn(defect(EAST, shift=Shift("batches", START, 3)), shift=Shift("batches", START, 2)))
    assert drivers(finding) == [({EAST}, "rate")]
    assert not finding.cause.confined
    assert finding.cause.others.ratio.low < 2 < finding.cause.others.ratio.high


def test_a_defect_too_small_for_the_total_is_found_in_its_plant():
    history, breakdown = drawn(defect(EAST, shift=Shift("batches", START, 2.2)), lot_noise=0.3)
    assert not [each for each in watch(history, {}, DEFAULT) if each.may_raise]
    assert drivers(found(history, breakdown)) == [({EAST}, "rate")]


def test_what_only_claims_give_is_a_change_of_share():
    history, breakdown = drawn(defect(BETA))
    no_units = replace(breakdown, sold=breakdown.made)
    finding = found(history, no_units)
    assert drivers(finding) == [({BETA}, "share")]
    assert not finding.cause.confined


def test_claims_without_a_value_do_not_lower_the_ratio():
    history, breakdown = drawn(defect(BETA))
    lacks = seeded("lacks").random(len(breakdown.claims.count)) < np.where(breakdown.claims.lot < 15, 1, 0.4)
    codes = {name: np.where(lacks, MISSING, own) for name, own in breakdown.claim_codes.items()}
    finding, whole = found(history, replace(breakdown, claim_codes=codes)), found(history, breakdown)
    assert drivers(finding) == [({BETA}, "rate")]
    assert finding.ratio.low < 4 < finding.ratio.high
    assert finding.extra_claims == pytest.approx(whole.extra_claims, rel=0.25)


def test_claims_without_a_month_of_sale():
    history, breakdown = drawn(defect(EAST, shift=Shift("calendar", 24, 4)), untraced=1)
    assert (history.claims.lot == UNKNOWN).all()
    assert drivers(found(history, breakdown)) == [({EAST}, "rate")]


def test_lots_are_months_of_production_where_only_production_has_the_units():
    history, breakdown = drawn(defect(BETA))
    claims = replace(history.claims, produced=history.claims.lot - 2)
    made = replace(breakdown.sold, place=breakdown.sold.place - 2)
    volumes = dict(enumerate(history.units, history.first_month - 2))
    finding = found(
        replace(history, claims=claims),
        replace(breakdown, claims=claims, made=made, sold=breakdown.made),
        volumes,
    )
    assert drivers(finding) == [({BETA}, "rate")]
    assert (finding.series.axis, finding.first) == ("production", TRUTH.first_month + START - 2)


def test_a_supplier_that_is_new_is_held_against_the_others():
    history, breakdown = drawn(defect(BETA))
    claims, units = (
        np.where((codes["supplier"] == 1) & (lot < START), 0, codes["supplier"])
        for codes, lot in (
            (breakdown.claim_codes, breakdown.claims.lot),
            (breakdown.sold.codes, breakdown.sold.place),
        )
    )
    finding = found(history, recoded(breakdown, "supplier", NAMES["supplier"], claims, units))
    assert drivers(finding) == [({BETA}, "rate")]


@pytest.mark.parametrize(("arrives", "named"), [(START, [({("firmware", "2")}, "timing")]), (START - 5, [])])
def test_a_value_that_took_over_is_named_only_if_it_came_with_the_rise(arrives, named):
    history, breakdown = drawn(shift=Shift("batches", START, 2))
    claims, units = (1 * (lot >= arrives) for lot in (breakdown.claims.lot, breakdown.sold.place))
    assert drivers(found(history, recoded(breakdown, "firmware", ("1", "2"), claims, units))) == named


def test_two_attributes_that_cannot_be_told_apart_are_both_given():
    history, breakdown = drawn(defect(EAST))
    twin = recoded(
        breakdown, "line", ("1", "2", "3"), breakdown.claim_codes["plant"], breakdown.sold.codes["plant"]
    )
    cause = found(history, twin).cause
    assert {*cause.drivers[0].values, *cause.rivals} == {EAST, ("line", "1")}


def test_an_attribute_with_100_000_values_hides_nothing():
    history, breakdown = drawn(defect(BETA))
    names, rng = tuple(f"{number:06}" for number in range(100_000)), seeded("many")
    claims, units = (
        rng.integers(0, len(names), len(each.count)) for each in (breakdown.claims, breakdown.sold)
    )
    assert drivers(found(history, recoded(breakdown, "batch", names, claims, units))) == [({BETA}, "rate")]


def test_a_plant_that_grows_raises_nothing():
    """Most of one plant's units and claims move to another."""
    history, breakdown = drawn()
    claims, units = (
        np.where((codes["plant"] == 1) & (lot >= START), 0, codes["plant"])
        for codes, lot in (
            (breakdown.claim_codes, breakdown.claims.lot),
            (breakdown.sold.codes, breakdown.sold.place),
        )
    )
    moved = recoded(breakdown, "plant", NAMES["plant"], claims, units)
    assert not [each for each in watch(history, {}, DEFAULT, breakdown=moved) if each.may_raise]


@pytest.mark.parametrize(("ratio", "named"), [(4, [({EAST}, "rate")]), (1, [])])
def test_a_product_past_its_target_names_a_plant_that_was_always_worse(ratio, named):
    history, breakdown = drawn(defect(EAST, shift=Shift("batches", 0, ratio)))
    (estimate,) = fit_products([Product(history)], 12, Workers())
    verdict = judge_target(estimate.summary, 0.02)
    level = level_finding(verdict, history, estimate.summary, estimate.outlook())
    assert drivers(with_drivers(level, breakdown, history, {})) == named


def test_an_improvement_names_the_supplier_that_got_better():
    history, breakdown = drawn(defect(BETA, shift=Shift("batches", 0, 6, through=START - 1)))
    (finding,) = [each for each in watch(history, {}, DEFAULT, breakdown=breakdown) if each.may_raise]
    assert not finding.worse
    assert drivers(finding) == [({BETA}, "rate")]


@pytest.mark.parametrize("mode", ["assembly", None])
def test_a_large_defect_keeps_its_failure_mode_and_gains_none(mode):
    finding = found(*drawn(defect(BETA, shift=Shift("batches", START - 4, 12, mode))))
    assert finding.mode == (mode or "all")
    assert finding.ratio.low < 12 < finding.ratio.high


def test_a_new_failure_mode_is_held_against_the_other_claims_where_units_lack_the_attribute():
    history, breakdown = drawn()
    claims = history.claims
    struck = np.flatnonzero((claims.lot >= 25) & (breakdown.claim_codes["supplier"] == 1))[:24]
    rows = np.concatenate([np.arange(len(claims.count)), struck])
    claims = replace(claims.where(rows), mode=np.concatenate([claims.mode, np.full(24, 3)]))
    codes = {"supplier": breakdown.claim_codes["supplier"][rows]}
    finding = found(
        replace(history, claims=claims, modes=(*history.modes, "whine")),
        replace(
            breakdown,
            names={"supplier": NAMES["supplier"]},
            claims=claims,
            claim_codes=codes,
            sold=breakdown.made,
        ),
    )
    assert (finding.mode, drivers(finding)) == ("whine", [({BETA}, "share")])


def test_a_rise_too_young_for_a_driver_has_its_cause_as_the_best_lead_more_often_than_not():
    """Each product is taken at the first close that raises an alert. No figure is narrowed to a lead."""
    leads = []
    for seed in range(30):
        planted = defect(EAST, shift=Shift("batches", START, 2.5))
        world = draw_world(replace(TRUTH, units=(1000, 2500)), seeded("lead", seed), planted)
        closes = range(TRUTH.first_month + START + 1, world.history.as_of + 1)
        findings = (
            each
            for as_of in closes
            for each in watch(world.history.until(as_of), {}, DEFAULT, breakdown=world.breakdown(as_of))
            if each.may_raise and each.worse
        )
        if (finding := next(findings, None)) and (lead := finding.cause.best_lead):
            assert (finding.cause.drivers, finding.cause.confined) == ((), False)
            assert lead.observed < finding.observed
            assert lead.ratio.value > finding.ratio.value
            (_, remark) = cause_sentences.remarks(finding)
            assert remark.startswith(
                f"The best lead is {cause_sentences.named(lead.values)}, with {lead.observed:.0f} claims"
            )
            leads.append(lead.values)
    assert leads.count((EAST,)) > len(leads) / 2
