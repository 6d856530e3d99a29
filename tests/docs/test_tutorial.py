"""The tutorial, followed to the letter."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.command import rows, warrantycast
from warrantycast.workspace import Workspace

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "tutorial.md").read_text(encoding="utf-8")


def follow(command):
    """Run one line, and return what the reader then has before them."""
    program, *arguments = shlex.split(command)
    if program == "cp":
        return "".join(Path(shutil.copy(file, arguments[-1])).read_text("utf-8") for file in arguments[:-1])
    assert program == "warrantycast"
    if "ID" in arguments:
        arguments[arguments.index("ID")] = warrantycast("alerts", "acme").stdout.split()[0]
    return warrantycast(*arguments).stdout


def test_the_tutorial_leads_to_a_booked_second_month_with_an_alert(tmp_path, monkeypatch):
    (tmp_path / "docs").symlink_to(DOCS)
    monkeypatch.chdir(tmp_path)
    seen = ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.M | re.S):
        if language == "sh":
            seen = " ".join("".join(map(follow, block.splitlines())).split())
        elif language == "toml":
            Path("acme/warrantycast.toml").write_text(block, encoding="utf-8")
        else:
            for line in block.splitlines():
                assert re.search(".*".join(re.escape(part.strip()) for part in line.split("...")), seen)

    acme = Workspace.at(Path("acme"))
    (claims, october), (_, november) = rows(acme, "SELECT claims, cost FROM reserve ORDER BY as_of")
    quoted = re.search(r"about (\d+) more claims.*?about EUR ([\d,]+\d)", PAGE, re.S).groups()
    assert (claims, october) == pytest.approx([float(each.replace(",", "")) for each in quoted], rel=0.3)

    opening, new_sales, paid, re_estimate, closing = (
        float(amount.replace(",", "")) for amount in seen.split()[-5:]
    )
    assert (opening, closing) == pytest.approx((october, november), abs=0.01)
    assert opening + new_sales - paid + re_estimate == pytest.approx(closing)
    assert min(new_sales, paid, re_estimate, closing - opening) > 0

    assert rows(acme, "SELECT kind, status FROM alerts") == [("calendar", "acknowledged")]
    assert "2025-11 is booked" in warrantycast("run", "acme", status=2).stderr
    assert all(Path("acme/reports", page).exists() for page in ("index.html", "2025-10/cost.html"))
