import json
from pathlib import Path

import pytest
from scipy import stats

from tests.command import warrantycast
from warrantycast.errors import InputError
from warrantycast.studies.prior.study import assess_components, update_failure_rate

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
PONGO = (EXAMPLES / "concentrator-components.csv", EXAMPLES / "concentrator-tests.csv")
HEADER = "component,mission_hours,reliability,reliability_p05,failure_rate,improvement"
PUMP = f"{HEADER}\npump,1000,0.9,0.8,,"


@pytest.fixture
def assess(tmp_path):
    def from_text(components, tests=None, **options):
        (tmp_path / "parts.csv").write_text(components, encoding="utf-8")
        (tmp_path / "tests.csv").write_text(tests or "", encoding="utf-8")
        return assess_components(tmp_path / "parts.csv", tests and tmp_path / "tests.csv", **options)

    return from_text


@pytest.mark.parametrize(
    ("index", "beta", "reliability", "mtbf_years"),
    [
        (1, (104.26, 90.30), (0.5359, 0.4770, 0.5944), 8.01),
        (2, (123.98, 92.53), (0.5726, 0.5170, 0.6274), 8.97),
    ],
)
def test_the_system_matches_pongo_and_bueno_neto(index, beta, reliability, mtbf_years):
    stage = assess_components(*PONGO).stages[index]
    assert (stage.system.alpha, stage.system.beta) == pytest.approx(beta, abs=0.005)
    assert tuple(vars(stage.system.reliability).values()) == pytest.approx(reliability, abs=0.00005)
    assert tuple(vars(stage.simulated).values()) == pytest.approx(reliability, abs=0.001)
    assert stage.system.mtbf_hours.mean / 8760 == pytest.approx(mtbf_years, abs=0.005)
    assert stage.weakest == "A"


def test_the_components_match_pongo_table_3_9():
    parts = assess_components(*PONGO).stages[-1].components.values()
    assert [(part.alpha, part.beta) for part in parts] == [
        (95, 21),
        (159, 22),
        (254, 26),
        (444, 27),
        (242, 18),
    ]


def test_each_form_of_prior_is_brought_to_one_mission(assess):
    study = assess(f"{HEADER}\nA,43800,72%,63%,,\nB,8760,,,4.655,1.4")
    parts = study.stages[0].components
    assert study.mission_hours == 43_800
    assert (parts["A"].reliability.mean, parts["A"].reliability.p05) == pytest.approx((0.72, 0.63))
    assert (parts["B"].reliability.mean, parts["B"].reliability.p05) == pytest.approx(
        (0.865, 0.816), abs=0.002
    )


def test_a_spreadsheet_in_portuguese_has_its_stages_put_in_order_of_date(assess):
    study = assess(
        "Peça;Meses de missão;Confiabilidade;Percentil 95\nBomba;12;0,9;0,95",
        "Peça;Data;Etapa;Testados;Falhas\nBOMBA;20/05/2025;final;10;0\nbomba;15/01/2025;piloto;20;2",
    )
    prior, pilot, final = (stage.components["Bomba"] for stage in study.stages)
    assert [stage.stage for stage in study.stages] == ["prior", "piloto", "final"]
    assert (study.mission_hours, prior.reliability.p95) == pytest.approx((8766, 0.95))
    assert (pilot.alpha - prior.alpha, final.alpha - prior.alpha, final.beta - prior.beta) == pytest.approx(
        (18, 28, 2)
    )


def test_one_product_is_picked_from_the_inbox_s_files(assess):
    parts = "product,component,mission_hours,n0,s0\nX,fan,100,8,8\nY,fan,100,8,4"
    tests = "product,component,tested,failed\nX,fan,5,5\nY,fan,10,0"
    assert assess(parts, tests, product="y").stages[-1].system.reliability.mean == pytest.approx(15 / 20)
    with pytest.raises(InputError, match=r"holds X, Y\. Name one with --product"):
        assess(parts, tests)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("fan,1000,0.9,0.95,,", r"5th percentile \(0.95\) must be below the mean"),
        ("fan,1000,0.99,0.5,,", "cannot be below 0.93"),
        ("fan,1000,90,80,,", "between 0 and 1"),
        ("fan,1000,0.9,,,", "found reliability 0.9, but a prior is exactly one pair"),
        ("fan,1000,0.9,0.8,5,2", "exactly one pair"),
        ("fan,1000,,,5,1", r"improvement \(1\) above 1"),
        ("fan,1000,,,5,10", "give an improvement from 1.01 to 5"),
        ("fan,1000,,,500000,2", "check the units"),
        ("fan,,0.9,0.8,,", "mission_hours"),
        ("Pump,1000,0.9,0.8,,", "listed twice"),
    ],
)
def test_a_wrong_component_is_named_with_its_cause(assess, row, cause):
    with pytest.raises(InputError, match=rf"parts.csv, row 3 .*{cause}"):
        assess(f"{PUMP}\n{row}")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("pomp,10,1,", "no such component.* one of pump"),
        ("pump,10,11,", "cannot all be true"),
        ("pump,10,1,8", "cannot all be true"),
        ("pump,10,1,,500", "both given"),
        ("pump,10,,", "needs `tested` with `failed`"),
    ],
)
def test_a_wrong_test_is_named_with_its_cause(assess, row, cause):
    with pytest.raises(InputError, match=rf"tests.csv, row 2 .*{cause}"):
        assess(PUMP, f"component,tested,failed,survived,hours\n{row}")


def test_a_constant_rate_gains_each_test_s_hours_and_failures():
    prior, _, last = update_failure_rate(20, p95=40, tests=[(100_000, 0), (50_000, 1)]).stages
    oracle = stats.gamma(prior.shape + 1, scale=1e6 / (prior.hours + 150_000))
    assert (prior.failure_rate.mean, prior.failure_rate.p95, prior.mtbf_hours.p05) == pytest.approx(
        (20, 40, 25_000)
    )
    assert tuple(vars(last.failure_rate).values()) == pytest.approx(
        (oracle.mean(), *oracle.ppf([0.05, 0.95]))
    )


def test_the_command_prints_tables_or_json_and_writes_a_page(tmp_path):
    printed = warrantycast("prior", *PONGO, "--html", tmp_path / "prior.html").stdout
    assert "57.3% chance of lasting 43,800 hours (90% range 51.7% to 62.7%)" in printed
    assert "The weakest component is A" in (tmp_path / "prior.html").read_text(encoding="utf-8")
    assert json.loads(warrantycast("prior", *PONGO, "--json").stdout)["stages"][2]["weakest"] == "A"
    assert "MTBF of 50,000 hours" in warrantycast("prior", "--rate", 20, "--rate-p95", 40).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "either a components file, or --rate"),
        ([PONGO[0], "--hours", 5], "either a components file, or --rate"),
        ([PONGO[0], "--mission-hours", 1e9], "all but certain"),
        (["--rate", 20], "one percentile"),
        (["--rate", 20, "--rate-p95", 500], "cannot be above 116"),
        (["--rate", 20, "--rate-p95", 40, "--hours", 5], "one --failures for each --hours"),
    ],
)
def test_a_wrong_command_gets_one_message(arguments, cause):
    assert cause in warrantycast("prior", *arguments, status=2).stderr
