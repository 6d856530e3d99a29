"""A fix from its record to its verdict, and the evidence of an alert, as a user meets them."""

import csv
import shutil
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from scipy import stats

from benchmarks import fix_worlds
from tests.command import rows, warrantycast
from tests.notifications.servers import free_port, webhook
from tests.warehouse.test_released_formats import STORED
from warrantycast.months import month_name, parse_month
from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.stats.arrays import seeded
from warrantycast.stats.simulation import Mode, Origins, Shift, Truth, simulate
from warrantycast.workspace import Workspace

FIX, FIRST_CLOSE, LAST_CLOSE = "2024-03", "2024-02", "2024-09"
FORMULA = "=Beta()"
ORIGINS = Origins({"supplier": {"Alpha": 1, FORMULA: 1, "Gamma": 1}}, struck={"supplier": FORMULA})
TRUTH = Truth(
    modes=(Mode("Seal", stats.expon(scale=400), 100), Mode("Motor", stats.expon(scale=400), 50)),
    first_month=parse_month("2023-01"),
    months=21,
    units=(900, 1100),
    lag=0.3,
)


def simulated(name, through, **more):
    truth = ORIGINS.diluted(replace(TRUTH, shift=Shift("batches", 8, 5, through=through)))
    return SimulatedProduct(name, name, simulate(truth, seeded(name)), ORIGINS, **more)


def write_made(inbox):
    """A product whose defect and fix go by the month of production."""
    product = fix_worlds.draw(fix_worlds.World(ratio=5, shelf=(0.2, 0.4, 0.4)), 0, seeded("made"))
    history = product.history.until(parse_month(LAST_CLOSE))
    claims = history.claims

    def names(months):
        return [month_name(history.first_month + month) for month in months]

    tables = {
        "sales": {"month": names(range(history.months)), "units": history.units.astype(int)},
        "production": {
            "month": names(range(history.months)),
            "units produced": [int(units) for units in product.volumes.values()][: history.months],
        },
        "claims": {
            "production_date": names(claims.produced),
            "sale_date": names(claims.lot),
            "claim_date": names(claims.failed),
            "report_date": names(claims.reported),
            "failure_mode": [history.modes[mode] for mode in claims.mode],
            "quantity": claims.count.astype(int),
        },
    }
    for kind, table in tables.items():
        pd.DataFrame({"product": "Made", **table}).to_csv(inbox / f"made-{kind}.csv", index=False)


def close(workspace, month, *options):
    return warrantycast("run", workspace.root, "--month", month, *options).stdout


def fix(workspace, alert_id, *options, status=0):
    return warrantycast("alerts", "fix", alert_id, workspace.root, *options, status=status)


def figures(workspace, month):
    sql = f"""SELECT product, cost, accrual_rate FROM reserve JOIN cost_per_unit USING (as_of, product)
        WHERE as_of = '{month}-01' """
    return {product: own for product, *own in rows(workspace, sql)}


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """Three alerts get a fix each before any fixed unit is sold, and are closed seven months later."""
    workspace, port = Workspace(tmp_path_factory.mktemp("fixes")), free_port()
    workspace.inbox.mkdir()
    products = [simulated("Cured", 13, has_serials=True), simulated("Still bad", None)]
    write_products(workspace, products)
    write_made(workspace.inbox)
    workspace.settings_file.write_text(
        f'[products.Made]\nwarranty_months = 18\nunit_cost = 80\n[notifications]\nurls = ["json://127.0.0.1:{port}"]'
    )
    with webhook(port) as posts:
        close(workspace, FIRST_CLOSE, "--no-report")
        ids = dict(rows(workspace, "SELECT product, alert_id FROM alerts WHERE direction = 'degraded'"))
        before = figures(workspace, FIRST_CLOSE)
        said = {
            name: fix(workspace, each.lower(), "--from", FIX, "--note", "<b>New</b> seal").stdout
            for name, each in ids.items()
        }
        early = close(workspace, FIRST_CLOSE, "--no-report")
        late = close(workspace, LAST_CLOSE)
        close(workspace, LAST_CLOSE, "--no-report")
    workspace.settings_file.write_text(workspace.settings_file.read_text().partition("[notif")[0])
    return SimpleNamespace(**locals())


@pytest.fixture
def copy(story, tmp_path):
    return Workspace(shutil.copytree(story.workspace.root, tmp_path / "copy"))


def test_before_any_claims_it_is_too_early_and_no_figure_moves(story):
    assert figures(story.workspace, FIRST_CLOSE) == story.before
    early = f"FROM fixes WHERE as_of = '{FIRST_CLOSE}-01'"
    assert rows(story.workspace, f"SELECT verdict, rate_ratio, forecast_credit {early}") == 3 * [
        ("too early", None, 0)
    ]
    for sentence, due in rows(story.workspace, f"SELECT sentence, verdict_due {early}"):
        assert sentence in story.early
        assert sentence.endswith(f"We should know by the close of {due:%B %Y}.")
        assert f"{due:%Y-%m}" <= LAST_CLOSE


def test_each_fix_is_judged_on_its_own_lots_mode_and_driver(story):
    found = rows(
        story.workspace,
        f"""SELECT product, axis, confined, verdict, rate_ratio_p05, rate_ratio_p95, sentence
        FROM fixes WHERE as_of = '{LAST_CLOSE}-01' ORDER BY product""",
    )
    assert [row[:4] for row in found] == [
        ("Cured", "sale", True, "worked"),
        ("Made", "production", False, "worked"),
        ("Still bad", "sale", True, "failed"),
    ]
    assert "units made from March 2024" in story.said["Made"]
    assert 'Made: the fix for "Seal" on the units made from March 2024 worked.' in story.late
    for (*_, low, high, sentence), truth in zip(found, (1 / 5, 1 / 5, 1), strict=True):
        assert 0.8 * low < truth < 1.25 * high
        assert sentence in story.late


def test_the_claims_of_a_fix_are_those_of_its_units(story):
    assert rows(story.workspace, "SELECT max(observed) FROM fixes WHERE product = 'Cured'") == rows(
        story.workspace,
        f"""SELECT sum(quantity) FROM claims WHERE product = 'Cured'
        AND supplier = '{FORMULA}' AND sale_month >= '{FIX}-01' """,
    )


def test_the_accrual_rate_follows_the_verdict(story):
    usual = 12 * (100 + 50) / 400
    rates = figures(story.workspace, LAST_CLOSE)
    assert rates["Cured"][1] == pytest.approx(usual, rel=0.2)
    assert rates["Still bad"][1] == pytest.approx(usual * (2 + 5) / 3, rel=0.2)


def test_a_failed_fix_notifies_once(story):
    (post,) = [post for post in story.posts if "the fix" in post["message"]]
    assert "1 fix failed" in post["title"]
    ((sentence,),) = rows(story.workspace, "SELECT sentence FROM fixes WHERE verdict = 'failed'")
    assert sentence in post["message"]
    assert rows(story.workspace, "SELECT alert_id FROM notifications WHERE reason = 'fix failed'") == [
        (story.ids["Still bad"],)
    ]


def test_the_pages_give_the_verdicts_and_the_note_as_text(story):
    folder = story.workspace.reports / LAST_CLOSE
    overview, page = ((folder / name).read_text() for name in ("index.html", next(folder.glob("*/cured*"))))
    assert overview.index("March 2024 failed") < overview.index("March 2024 worked")
    assert "&lt;b&gt;New" in overview
    assert "The forecast and the accrual rate count on it." in page
    assert "expected without it" in page


def test_a_fix_is_corrected_or_withdrawn_and_earlier_closes_keep_theirs(story, copy):
    again = fix(copy, story.ids["Still bad"], "--from", "2024-10").stdout
    assert "It replaces the fix on the units sold from March 2024" in again
    fix(copy, story.ids["Cured"], "--withdraw")
    listed = warrantycast("alerts", copy.root).stdout.splitlines()
    assert {line for line in listed if line.startswith("Fix")} == {
        "Fix from 2024-03: worked",
        "Fix from 2024-10: not judged yet",
    }
    assert "no fix to withdraw" in fix(copy, story.ids["Cured"], "--withdraw", status=2).stderr
    close(copy, LAST_CLOSE, "--no-report")

    assert rows(copy, f"SELECT count(*) FROM fixes WHERE as_of = '{FIRST_CLOSE}-01'") == [(3,)]
    assert rows(
        copy, f"SELECT product, verdict, note FROM fixes WHERE as_of = '{LAST_CLOSE}-01' ORDER BY 1"
    ) == [
        ("Made", "worked", "<b>New</b> seal"),
        ("Still bad", "too early", "<b>New</b> seal"),
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "as in --from 2025-06"),
        (["--from", "March"], "YYYY-MM"),
        (["--from", "2023-02"], "leaves no bad units"),
        (["--from", "2042-03"], "Check the year"),
        (["--from", FIX, "--withdraw"], "no other option"),
    ],
)
def test_a_fix_that_cannot_be_right_is_refused(story, options, message):
    assert message in fix(story.workspace, story.ids["Cured"], *options, status=2).stderr


def test_show_exports_the_claims_and_the_serials_as_text(story, tmp_path):
    alert_id, workspace = story.ids["Cured"], story.workspace
    shown = warrantycast("alerts", "show", alert_id, workspace.root, "--to", tmp_path).stdout
    ((sentence, observed, first, last),) = rows(
        workspace,
        f"SELECT sentence, observed, from_month, through_month FROM alerts WHERE alert_id = '{alert_id}'",
    )
    assert sentence in shown
    assert "March 2024 worked" in shown

    claims, units = (table(tmp_path / f"{alert_id}-{what}.csv") for what in ("claims", "units-at-risk"))
    assert len(claims) == round(observed)
    assert {claim["supplier"] for claim in claims} == {f"'{FORMULA}"}
    assert "plant" not in claims[0]
    months = max(f"{first:%Y-%m}", "2023-10"), min(f"{last:%Y-%m}", FIRST_CLOSE)
    assert [unit["serial"] for unit in units] == [
        sale["serial"]
        for sale in table(workspace.inbox / "sales-by-serial.csv")
        if sale["supplier"] == FORMULA and months[0] <= sale["sale_month"] <= months[1]
    ]


def test_show_says_how_to_get_serials(story, tmp_path):
    shown = warrantycast("alerts", "show", story.ids["Made"], story.workspace.root, "--to", tmp_path).stdout
    assert "the sales of Made have no serials" in shown
    assert [path.name for path in tmp_path.iterdir()] == [f"{story.ids['Made']}-claims.csv"]
    claims = table(next(tmp_path.iterdir()))
    assert {claim["failure_mode"] for claim in claims} == {"Seal"}
    assert f"The {sum(int(claim['quantity']) for claim in claims)} claims behind it" in shown
    assert "The alert counts" not in shown
    for arguments, message in [
        (["NOSUCH", story.workspace.root], "There is no alert"),
        ([story.ids["Made"], story.workspace.root, "--to", story.workspace.inbox], "cannot go in the inbox"),
    ]:
        assert message in warrantycast("alerts", "show", *arguments, status=2).stderr


def test_an_alert_of_the_first_release_can_be_shown_reported_and_fixed(tmp_path):
    shutil.unpack_archive(STORED / "format-1.tar.xz", tmp_path, filter="data")
    workspace = Workspace.at(tmp_path)
    ((alert_id,),) = rows(workspace, "SELECT alert_id FROM alerts WHERE rank = 1")
    stored = workspace.warehouse.read_bytes()
    assert alert_id in warrantycast("alerts", workspace.root).stdout
    assert "claims behind it" in warrantycast("alerts", "show", alert_id, workspace.root).stdout
    warrantycast("report", workspace.root)
    assert workspace.warehouse.read_bytes() == stored

    fix(workspace, alert_id, "--from", "2025-06")
    assert "not been judged yet" in warrantycast("alerts", "show", alert_id, workspace.root).stdout
    assert "from June 2025 failed" in close(workspace, "2025-12", "--no-report")
