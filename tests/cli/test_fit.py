import json
import re

import pytest

from tests.command import warrantycast
from tests.stats.life.samples import EXAMPLES


def test_json_lists_the_fits():
    result = json.loads(warrantycast("fit", EXAMPLES / "compressors.csv", "--json", "--at", 12).stdout)
    fits = {(fit["distribution"], fit["method"]): fit["parameters"] for fit in result["fits"]}
    assert fits["weibull", "mle"] == pytest.approx({"shape": 1.26494, "scale": 398.062}, rel=1e-5)
    assert (result["units"], result["failures"], result["recommended"]) == (12_000, 69, "weibull")
    assert result["ranking"][0]["reliability"][0]["reliability"] == pytest.approx(0.98815, abs=1e-5)


def test_the_manual_shows_what_the_command_prints():
    printed = " ".join(warrantycast("fit", EXAMPLES / "transistors.csv", "--at", 500).stdout.split())
    manual = (EXAMPLES.parent / "life-data.md").read_text(encoding="utf-8")
    shown = re.search(r"```text\n(Recommended.*?)```", manual, re.DOTALL)[1].splitlines()
    lines = [" ".join(line.split()) for line in shown if re.search(r"\w", line)]
    assert [line for line in lines if line not in printed] == []


@pytest.mark.parametrize(
    ("text", "plots"),
    [("hours\n3\n5\n9\n14\n", 4), ("hours\n40\n", 1), ("start,end,count\n0,5,2\n5,,90\n", 1)],
)
def test_the_page_has_a_probability_plot_for_each_distribution(tmp_path, text, plots):
    (tmp_path / "lives.csv").write_text(text)
    warrantycast("fit", tmp_path / "lives.csv", "--html", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert len(set(re.findall(r"Probability plot: the [\w-]+", page))) == plots


def test_one_mode_of_units_that_entered_late_has_its_page(tmp_path):
    printed = warrantycast(
        "fit", EXAMPLES / "fleet.csv", "--mode", "bearing", "--html", tmp_path / "page.html"
    )
    assert printed.stdout.startswith('Recommended for "Bearing" alone')
    assert "take the line" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_missing_file_is_bad_input(tmp_path):
    assert "gone.csv" in warrantycast("fit", tmp_path / "gone.csv", status=2).stderr
