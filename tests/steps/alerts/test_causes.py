"""From files with attributes to alerts that name their cause: in the views, the message and the pages."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.alerts import USUAL
from benchmarks.cause_worlds import NAMES, OF_UNITS, Planted, draw_world
from tests.command import rows, warrantycast
from tests.notifications.servers import free_port, webhook
from warrantycast import forecast
from warrantycast.months import first_day
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.shift import Value
from warrantycast.stats.simulation import Shift
from warrantycast.steps.alerts.cause_sentences import named
from warrantycast.workspace import Workspace

TRUTH = replace(USUAL, months=30, warranty=12, units=(2500, 4000))
BETA = "Beta <b>&Co"
"""As the files spell that supplier."""
DEFECT = Planted({"supplier": "Beta", "plant": "East"}, Shift("batches", 21, 7))
PRODUCTS = {
    "Washer": (TRUTH, [DEFECT], 90),
    "Dryer": (TRUTH, [DEFECT], 60),
    "Oven": (replace(TRUTH, shift=Shift("batches", 21, 2.5)), [], 30),
    "Hob": (TRUTH, [], 50),
}


def write_inbox(inbox, left_out):
    sales, claims = [], []
    for product, (truth, planted, cost) in PRODUCTS.items():
        world = draw_world(truth, seeded("inbox", product), *planted)
        own = world.history.claims
        sales.append(
            _table(product, world.sold.codes, OF_UNITS, sale_date=world.sold.place).assign(
                units=world.sold.count
            )
        )
        dates = {"sale_date": own.lot, "claim_date": own.failed, "report_date": own.reported}
        modes = np.array(world.history.modes)[own.mode]
        claims.append(
            _table(product, world.claim_codes, NAMES, **dates).assign(failure_mode=modes, cost=cost)
        )
    pd.concat(sales).drop(columns=left_out, errors="ignore").to_csv(inbox / "sales.csv", index=False)
    numbered = pd.concat(claims, ignore_index=True)
    numbered.drop(columns=left_out).to_csv(inbox / "claims.csv", index_label="claim_id")


def _table(product, codes, attributes, **months):
    dates = {
        name: [first_day(TRUTH.first_month + each) for each in own.tolist()] for name, own in months.items()
    }
    values = {each: np.array(NAMES[each])[codes[each]] for each in attributes}
    return pd.DataFrame({"product": product, **dates, **values}).replace({"supplier": {"Beta": BETA}})


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """The workspace and its messages. May is closed on files without attributes, and June with them."""
    root, port = tmp_path_factory.mktemp("causes"), free_port()
    (root / "inbox").mkdir()
    workspace = Workspace.at(root)
    workspace.settings_file.write_text(
        f'warranty_months = 12\n[notifications]\nurls = ["json://127.0.0.1:{port}/"]\n'
    )
    with webhook(port) as posts:
        write_inbox(workspace.root / "inbox", left_out=list(NAMES))
        warrantycast("run", root, "--month", "2025-05", "--no-report")
        write_inbox(workspace.root / "inbox", left_out=[])
        warrantycast("run", root, "--month", "2025-06")
    return workspace, posts


@pytest.fixture
def select(closed):
    return lambda sql: rows(closed[0], sql)


def test_the_pair_is_named_with_the_claims_that_the_files_hold(select):
    drivers = select(
        "SELECT attribute, value, driver, basis, d.observed, d.rate_ratio_p05, d.rate_ratio_p95, from_month "
        "FROM alert_drivers AS d JOIN alerts USING (alert_id) WHERE product = 'Washer' ORDER BY attribute"
    )
    ((counted,),) = select(
        f"SELECT sum(quantity) FROM claims WHERE product = 'Washer' AND supplier = '{BETA}' "
        "AND plant = 'East' AND sale_month >= '2024-10-01' AND standing = 'counted'"
    )
    assert [row[:5] for row in drivers] == [
        ("plant", "East", 1, "rate", counted),
        ("supplier", BETA, 1, "rate", counted),
    ]
    *_, low, high, first = drivers[0]
    assert low < DEFECT.shift.ratio < high
    assert first == date(2024, 10, 1)


def test_the_sentence_and_the_series_are_of_those_units(select):
    ((sentence, observed, expected, charted),) = select(
        "SELECT sentence, observed, expected, "
        "(SELECT sum(observed) FROM alert_series "
        "WHERE as_of = last_as_of AND affected AND alert_id = alerts.alert_id) "
        "FROM alerts WHERE product = 'Washer' AND confined"
    )
    assert charted == pytest.approx(observed)
    assert sentence.startswith(
        f"Washer: claims rose on units sold since October 2024, but only on units from supplier {BETA} built "
        f"at plant East, with {observed:.0f} claims against {expected:.0f} expected"
    )
    assert "Other units are normal." in sentence
    assert sentence.endswith("with the alert on Dryer.")


def test_an_even_rise_says_that_no_value_accounts_for_it(select):
    ((sentence, *rest),) = select("SELECT sentence, cause, lead_alert_id FROM alerts WHERE product = 'Oven'")
    assert "No dealer, part, plant, region or supplier accounts for it" in sentence
    assert rest == [None, None]


def test_linked_alerts_rank_together_by_their_sum(select):
    alerts = select("SELECT product, extra_cost, alert_id, lead_alert_id FROM alerts ORDER BY rank")
    (washer, dryer, oven) = alerts
    assert [each[0] for each in alerts] == ["Washer", "Dryer", "Oven"]
    assert dryer[1] < oven[1] < washer[1] + dryer[1]
    assert washer[2] == washer[3] == dryer[3]


def test_without_attributes_nothing_is_said_of_them(closed):
    message = closed[1][0]["message"]
    assert message.startswith("3 new alerts:")
    assert not any(words in message for words in ("accounts for", "shares", "cause"))


def test_alerts_whose_cause_is_found_are_sent_again_as_one_item(closed, select):
    heading, group, washer, dryer = closed[1][1]["message"].splitlines()[:4]
    assert heading == "2 alerts' causes found:"
    assert group == f"- 2 alerts with one likely cause, supplier {BETA} and plant East:"
    assert (washer[:11], dryer[:10]) == ("  - Washer:", "  - Dryer:")
    assert select("SELECT DISTINCT first_as_of FROM alerts") == [(date(2025, 5, 1),)]


def test_the_pages_show_them_together_and_keep_values_as_text(closed):
    folder = closed[0].root / "reports" / "2025-06"
    overview, (washer,) = (folder / "index.html").read_text(), folder.glob("products/[Ww]asher*.html")
    assert overview.count("2 alerts have one likely cause") == 1
    assert "The change lies with" in washer.read_text()
    for page in (overview, washer.read_text()):
        assert "Beta &lt;b&gt;&amp;Co" in page
        assert BETA not in page


def test_a_cause_reads_the_same_whichever_value_was_found_first():
    """A message takes other words for another cause."""
    values = [Value("part", "Pump"), Value("plant", "East"), Value("supplier", "Beta")]
    assert named(values) == named(values[::-1]) == "supplier Beta, plant East and part Pump"


def test_an_alert_says_which_attributes_the_claims_lack(tmp_path):
    write_inbox(tmp_path, left_out=["dealer", "region", "part"])
    sales, claims = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("sales", "claims"))
    sales.loc[sales["product"] == "Oven", "supplier"] = None
    sales.loc[sales["product"] == "Dryer", "plant"] = "East"
    claims = claims.drop(columns=["plant", "supplier"])
    alerts = forecast(sales, claims, warranty_months=12, month="2025-06").alerts
    lacking = alerts.set_index("product").sentence.str.extract("The claims give no (.*?): add that")[0]
    assert lacking.to_dict() == {"Washer": "plant or supplier", "Dryer": "supplier", "Oven": "plant"}
    assert alerts.cause.isna().all()
