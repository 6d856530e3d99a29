import json

import numpy as np
import pytest

from tests.command import rows, warrantycast
from warrantycast.stats.cost.gumbel import Gumbel

ESTEVES = "--life gumbel:1,0.8,0.5 --terms renewing --length 0.742 --unit-cost 1"


def study(options, *more):
    return json.loads(warrantycast("policy", *options.split(), *more, "--json").stdout)


def test_esteves_example_with_its_comparisons():
    free, pro_rata = study(f"{ESTEVES} --policy free"), study(f"{ESTEVES} --policy pro-rata --budget 2.4071")
    assert (free["expected_cost"], free["expected_claims"]) == pytest.approx((4.0072, 4.0072), abs=1e-4)
    assert pro_rata["expected_cost"] == pytest.approx(2.4071, abs=1e-4)
    assert pro_rata["longest_within_budget"] == pytest.approx(0.742, abs=1e-4)
    shorter = pro_rata["equal_cost_lengths"]["free"]
    assert np.expm1(1.8 * shorter + 0.5 * shorter**2) == pytest.approx(2.4071, abs=1e-4)
    assert free["by_dependence"][0]["expected_cost"] == pytest.approx(np.expm1(1.8 * 0.742))


def test_a_budget_alone_chooses_the_length():
    result = study("--life weibull:2,100 --terms minimal-repair --unit-cost 50 --budget 2")
    assert (result["length"], result["expected_cost"]) == pytest.approx((20, 2))


def test_the_terminal_and_the_page_give_the_answer_first(tmp_path):
    page = tmp_path / "policy.html"
    printed = warrantycast("policy", *ESTEVES.split(), "--html", page).stdout
    answer = "A free, renewing warranty of length 0.742 costs 4.0072 per unit sold, on 4.0072 claims."
    assert printed.startswith(answer)
    assert answer in page.read_text(encoding="utf-8")


def test_a_fit_from_claims_has_ranges_and_says_what_it_cannot_tell(tmp_path):
    lives = Gumbel(1, 0.8, 0.5).sample(1500, np.random.default_rng(4))
    modes = np.where(lives.min(axis=1) > 1, "", np.array(["bearing", "seal"])[lives.argmin(axis=1)])
    lines = [f"{min(time, 1):.6f},{mode}" for time, mode in zip(lives.min(axis=1), modes, strict=True)]
    (tmp_path / "units.csv").write_text("\n".join(["years,failure mode", *lines]))
    result = study("--terms renewing --length 0.742 --claims", tmp_path / "units.csv")
    assert result["fit"]["expected_cost"]["p05"] < 4.0072 < result["fit"]["expected_cost"]["p95"]
    assert "cannot tell dependence from wear-out" in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("1,a\n2,b\n3,c", "exactly two failure modes"),
        ("1,a\n-2,b", "row 3: the time -2 is negative"),
        ("1,a\n2,b\n3,", "at least 3 failures"),
    ],
)
def test_a_file_that_cannot_be_fitted_names_the_cause(tmp_path, lines, message):
    (tmp_path / "units.csv").write_text(f"time,mode\n{lines}\n")
    assert (
        message in warrantycast("policy", "--claims", tmp_path / "units.csv", "--length", 1, status=2).stderr
    )


def test_a_product_is_priced_on_its_own_curve_and_marked_past_it(demo):
    product, warranty, cost = rows(
        demo,
        "SELECT product, age, cumulative * cost FROM failure_curve "
        "JOIN cost_per_claim USING (as_of, product, failure_mode) "
        "WHERE method = 'model' AND failure_mode = 'all' AND cost > 0 ORDER BY as_of DESC, product, age DESC",
    )[0]
    result = study("--product", product.upper(), demo.root)
    assert result["length"] == warranty
    assert result["expected_cost"] == pytest.approx(cost)
    assert result["by_length"][-1]["extrapolated"]
    assert not result["by_length"][0]["extrapolated"]
    assert product in warrantycast("policy", demo.root, "--product", product[:-1], status=2).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--length 1", "exactly one of --life"),
        ("--life weibull:2,100", "--length"),
        ("--life weibull:2,100 --length 0", "above 0"),
        ("--life weibull:2,100 --length nan", "above 0"),
        ("--life weibull:2,100 --length 12 --policy mixed", "--free-length"),
        ("--life weibull:2,1 --length 8760", "same unit of time"),
        ("--life weibull:9,1 --length 5 --terms renewing", "too long to price"),
        ("--life gumbel:1,0.8,0.9 --length 1", "product of the rates"),
        ("--life gumbel:1,0.8 --length 1", "gumbel:RATE1,RATE2,DEPENDENCE"),
    ],
)
def test_a_mistake_gets_its_fix(options, message):
    assert message in warrantycast("policy", *options.split(), status=2).stderr
