"""The pages as a reader gets them: from disk, in Chromium, with no network."""

import math
import re
import shutil
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from tests.command import rows
from tests.reports.awkward import FORMULA, MARKUP, NO_CLAIMS, PATH, SCRIPT
from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.file_names import product_page
from warrantycast.reports.study import Findings, Table, write_study

PHONE = {"width": 360, "height": 740}
LATEST = "as_of = (SELECT max(as_of) FROM closes)"
PUMP = "Pump 60 (simulated)"


def latest(workspace):
    return max(workspace.reports.glob("*-*"))


def visit(page, path):
    page.goto(path.as_uri())


def numbers(text):
    found = re.findall(r"-?\d[\d,]*(?:\.\d+)?", text.replace("\N{MINUS SIGN}", "-").replace("90% range", ""))
    return [Decimal(number.replace(",", "")) for number in found]


def tile(page, label):
    spans = page.locator(".tile", has_text=label).locator("> :not(:first-child)")
    return [float(number) for number in numbers(" ".join(spans.all_inner_texts()))]


def chart_numbers(page, title):
    figure = page.locator("figure", has=page.locator("h3", has_text=title))
    figure.get_by_text("Show the numbers").click()
    figure.locator("table").wait_for()
    return figure.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def listed(page):
    return page.locator(".listing tbody tr:visible td:first-child a").all_inner_texts()


def assert_sound(page):
    """Every chart is drawn, nothing is wider than the screen, and no missing value shows through."""
    assert page.locator(".drawing svg").count() == page.locator("figure").count()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    assert not re.search(r"\b(NaN|nan|inf|Infinity|None\b(?![. ])|undefined)\b", page.inner_html("main")), (
        page.url
    )


@pytest.mark.parametrize("name", ["demo", "awkward"])
def test_a_forwarded_month_is_whole_and_sound_on_a_phone(page, request, tmp_path, name):
    folder = shutil.copytree(latest(request.getfixturevalue(name)), tmp_path / "forwarded")
    page.set_viewport_size(PHONE)
    reached = set()

    for path in folder.rglob("*.html"):
        visit(page, path)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_function(
            "[...document.querySelectorAll('figure')].every(each => each.querySelector('td'))"
        )
        assert_sound(page)
        for link in map(urlsplit, page.locator("a").evaluate_all("links => links.map(link => link.href)")):
            target = Path(url2pathname(link.path))
            assert target.is_file()
            assert target.is_relative_to(folder)
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(encoding="utf-8")
            reached.add(target)

    assert reached == {*folder.rglob("*.html"), *folder.glob("*.xlsx"), *folder.glob("*.csv")}


@pytest.mark.parametrize("width", [360, 800, 1100, 1400])
def test_large_amounts_stay_within_their_tiles(page, demo, width):
    page.set_viewport_size({"width": width, "height": 800})
    visit(page, latest(demo) / "index.html")
    reserve = page.locator(".tile").first
    reserve.locator("b").evaluate("figure => figure.textContent = 'USD\\u00a0215,000,000'")
    reserve.evaluate(
        "tile => { while (tile.parentNode.children.length < 5) tile.after(tile.cloneNode(true)) }"
    )

    assert page.locator(".tile").evaluate_all("all => all.every(one => one.scrollWidth <= one.clientWidth)")
    assert_sound(page)


def test_the_index_leads_to_the_latest_and_earlier_months(page, demo):
    for link, heading in [("Open the latest", "August 1995"), ("June 1995", "June 1995")]:
        visit(page, demo.reports / "index.html")
        page.get_by_role("link", name=link).click()

        assert page.inner_text("h1").endswith(heading)


@pytest.mark.parametrize(
    ("file", "view", "label", "measure"),
    [
        ("index.html", "portfolio_reserve WHERE", "Reserve", "cost"),
        ("index.html", "portfolio_reserve WHERE", "Claims to come", "claims"),
        (
            "index.html",
            "portfolio_forecast WHERE scope = 'total' AND month = '1995-09-01' AND",
            "Sep",
            "claims",
        ),
        (product_page(PUMP), f"reserve WHERE product = '{PUMP}' AND", "Reserve", "cost"),
        (product_page(PUMP), f"reserve WHERE product = '{PUMP}' AND", "Claims to come", "claims"),
    ],
)
def test_headline_figures_are_the_views_rounded(page, demo, file, view, label, measure):
    ((mean, low, high),) = rows(demo, f"SELECT {measure}, {measure}_p05, {measure}_p95 FROM {view} {LATEST}")

    visit(page, latest(demo) / file)

    assert tile(page, label) == pytest.approx([mean, low, high], abs=(high - low) / 20)


def test_the_overview_counts_the_alerts_and_says_what_the_reserve_leaves_out(page, demo):
    sentences = rows(demo, "SELECT sentence FROM alerts WHERE direction = 'degraded' AND status = 'open'")

    visit(page, latest(demo) / "index.html")

    assert tile(page, "Alerts")[0] == len(sentences) > 0
    assert sentences[0][0] in page.inner_text(".notice.bad")
    assert "The reserve leaves out Werner" in page.inner_text("main")
    assert "12 months is assumed" in page.inner_text(".remark")


def test_the_roll_forward_is_the_views_to_the_cent_and_adds_up(page, awkward):
    (expected,) = rows(
        awkward,
        "SELECT sum(opening), sum(new_sales), -sum(paid), sum(unwinding), sum(re_estimate), sum(closing) "
        f"FROM reserve_rollforward WHERE {LATEST}",
    )

    visit(page, latest(awkward) / "cost.html")

    shown = numbers(
        " ".join(page.locator("table", has_text="Opening reserve").locator("td.figure").all_inner_texts())
    )
    assert shown == list(expected)
    assert sum(shown[:-1]) == shown[-1] == numbers(page.inner_text(".answer b"))[0]


def test_a_charts_table_has_the_views_numbers(page, demo):
    ((reported,),) = rows(demo, f"SELECT sum(claims) FROM claims_by_month WHERE {LATEST} AND month = as_of")
    ((forecast,),) = rows(
        demo, f"SELECT arg_min(claims, month) FROM portfolio_forecast WHERE {LATEST} AND scope = 'total'"
    )

    visit(page, latest(demo) / "index.html")

    table = {month: cells for month, *cells in chart_numbers(page, "next 12 months")}
    assert table["Aug 1995"][:2] == [f"{reported:,.0f}", ""]
    assert float(table["Sep 1995"][1]) == pytest.approx(forecast, rel=0.005)


def test_products_come_worst_first_and_sort_and_search(page, demo):
    by_reserve = [name for (name,) in rows(demo, f"SELECT product FROM reserve WHERE {LATEST} ORDER BY cost")]
    *priced, unpriced = by_reserve
    visit(page, latest(demo) / "index.html")
    assert listed(page)[0] == PUMP

    page.get_by_role("button", name="Reserve").click()
    assert listed(page) == [*reversed(priced), unpriced]
    page.get_by_role("button", name="Reserve").click()
    assert listed(page) == [*priced, unpriced]
    page.get_by_role("button", name="Product").click()
    assert listed(page) == sorted(by_reserve)

    page.get_by_role("searchbox").fill("PUMPS 60")
    assert listed(page) == [PUMP]
    page.get_by_role("searchbox").fill("no such thing")
    assert listed(page) == []
    assert page.get_by_role("status").inner_text() == "Nothing matches."


def test_a_long_table_folds_on_screen_but_is_searched_and_printed_whole(page, demo):
    visit(page, latest(demo) / "index.html")
    page.evaluate(
        """() => {
            const body = document.querySelector(".listing tbody");
            body.append(...Array.from({ length: 495 }, () => body.rows[0].cloneNode(true)));
            body.rows[499].querySelector("a").textContent = "Válvula";
        }"""
    )

    page.get_by_role("searchbox").fill("valvula")
    assert listed(page) == ["Válvula"]
    page.get_by_role("searchbox").fill("")
    assert len(listed(page)) == 15
    page.emulate_media(media="print")
    assert len(listed(page)) == 500
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Show all").click()
    assert len(listed(page)) == 500


def test_hostile_names_stay_text(page, awkward):
    visit(page, latest(awkward) / "index.html")
    assert {SCRIPT, FORMULA, PATH} <= set(listed(page))
    assert page.inner_text(".masthead b") == MARKUP

    visit(page, latest(awkward) / product_page(SCRIPT))
    assert page.inner_text("h1") == SCRIPT
    assert SCRIPT in page.inner_text(".notice.bad")
    assert {mode for mode, _ in chart_numbers(page, "of the cost so far")} == {MARKUP, FORMULA}
    assert page.locator("img").count() == 0


def test_a_product_without_claims_says_that_it_rests_on_the_prior(page, awkward):
    visit(page, latest(awkward) / product_page(NO_CLAIMS))

    assert "(the prior)" in page.inner_text(".answer")
    assert "Extrapolated" in page.locator("figure", has_text="Age (months").text_content()
    assert f"{SCRIPT} is the component least likely" in page.inner_text("main")


def test_a_study_is_one_file_and_its_probability_paper_straightens_the_curve(page, tmp_path):
    hours = [0, 1, 10, 100, 1000]
    failed = [1 - math.exp(-((time / 500) ** 1.3)) for time in hours]
    paper = Chart(
        SCRIPT,
        Axis("Hours", scale="log"),
        Axis("Failed", "percent", "weibull"),
        [Series("", "line", hours, failed)],
    )
    empty = Chart("Nothing", Axis("Month", "month"), Axis("Claims"), [Series("Claims", "bars", [], [])])
    path = tmp_path / "study.html"
    table = Table("Fits", ["Name", "Shape"], [[SCRIPT, 1.3]])
    write_study(path, Findings(MARKUP, ["The answer."], [table], [paper, empty]))

    visit(page, path)

    assert list(tmp_path.iterdir()) == [path]
    assert_sound(page)
    assert page.locator("td").all_inner_texts() == [SCRIPT, "1.3"]
    heights = [float(point.split(",")[1]) for point in page.get_attribute("polyline", "points").split()]
    steps = [lower - higher for lower, higher in pairwise(heights)]
    assert steps == pytest.approx([steps[0]] * 3, rel=1e-4)
