import math

import pytest

from tests.usage_inbox import close_of, notes, write
from warrantycast.steps.gather.component_priors import with_component_priors
from warrantycast.steps.gather.load_products import load_products

SALES = ["month,units", "2025-01,10000", "2025-02,0", "2025-03,0"]
COMPONENTS = [
    "component,failure_mode,mission_months,prior_tested,prior_survived",
    "pump,Leak,12,98,96",
    "fan,,12,98,97",
]
TESTS = ["component,test_date,tested,failed", "fan,2024-10,60,0", "fan,2025-03,40,8"]
CLAIMS = ["sale_date,claim_date,failure_mode,quantity", "2025-01,2025-02,leak,125"]


@pytest.fixture
def prior_at(workspace, new_run):
    def close_with(month, settings="", **tables):
        write(workspace, settings, **{"sales": SALES, "components": COMPONENTS, "claims": CLAIMS} | tables)
        close = close_of(new_run, month)
        (product,) = with_component_priors(close, load_products(close))
        return product.component_prior

    return close_with


def in_the_field(db):
    query = "SELECT component, [failures, reliability] FROM component_reliability WHERE evidence = 'field'"
    return dict(db.connection.execute(query).fetchall())


def test_the_prior_holds_the_tests_so_far_and_no_claim(prior_at):
    assert prior_at("2025-02", tests=TESTS).mean == pytest.approx(1 - 0.97 * 158 / 160)
    assert prior_at("2025-03", tests=TESTS).mean == pytest.approx(1 - 0.97 * 190 / 200)


def test_claims_update_the_component_of_their_failure_mode(prior_at, db):
    prior_at("2025-02")
    unit_years, field = 10_000 * 1.5 / 12, in_the_field(db)
    assert field["pump"] == pytest.approx([125, math.exp(-(3 + 125) / (98.5 + unit_years))], abs=1e-4)
    assert field["fan"] == pytest.approx([0, math.exp(-2 / (99 + unit_years))], abs=1e-4)
    weakest = "SELECT DISTINCT component FROM component_reliability WHERE is_weakest"
    assert db.connection.execute(weakest).fetchall() == [("pump",)]


def test_claims_without_a_mode_do_not_make_components_look_better(prior_at, db):
    prior_at("2025-02", claims=[*CLAIMS, "2025-01,2025-02,,125"])
    assert in_the_field(db)["pump"][1] == pytest.approx(math.exp(-128 / (98.5 + 625)), abs=1e-3)


def test_a_stray_mode_beside_a_component_without_claims_gets_a_warning(prior_at, db):
    prior_at("2025-02", claims=[*CLAIMS, "2025-01,2025-02,blower,9"])
    assert "belong to no component: blower" in dict(notes(db, "components"))["warning"]


def test_claims_that_match_no_component_update_none_and_say_so(prior_at, db):
    prior_at("2025-02", claims=[CLAIMS[0], "2025-01,2025-02,drip,125"])
    assert in_the_field(db)["pump"] == pytest.approx([0, 0.97])
    assert "the claims have: drip" in dict(notes(db, "components"))["warning"]


@pytest.mark.parametrize(
    ("usage", "hours"),
    [("", 8766), ("hours_a_day = 2", 730.5), ("hours_a_day = 2\nreported_share = 0.5", 365.25)],
)
def test_a_mission_in_hours_is_converted_to_the_warranty(prior_at, usage, hours):
    components = ["component,mission_hours,failure_rate,improvement", "leak,43800,2.2,1.1"]
    prior = prior_at("2025-02", f"[usage]\n{usage}", components=components)
    assert prior.mean == pytest.approx(-math.expm1(-2e-6 * hours), rel=0.001)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("fan,12,0.9,0.95", "row 3 (fan): the 5th percentile"), ("fan,12,90,80", "row 3 is set aside")],
)
def test_a_wrong_row_withholds_the_whole_prior_with_a_warning(prior_at, db, row, cause):
    components = ["component,mission_months,reliability,reliability_p05", "pump,12,0.9,0.8", row]
    assert prior_at("2025-02", components=components) is None
    assert cause in dict(notes(db, "components"))["warning"]
