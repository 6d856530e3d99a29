"""The pages for contributors describe the tree as it is."""

import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "warrantycast"
PACKAGES = {path.parent.relative_to(PACKAGE).as_posix() for path in PACKAGE.glob("*/**/__init__.py")}
TOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


def first_column(heading):
    """The names in each row of the section's table."""
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    return [set(re.findall(r"`(.+?)`", cell)) for cell in re.findall(r"^\| (`.+?) \|", section, re.M)]


def layers(container):
    """The packages in each layer of the import contract, from the top."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    (contract,) = (each for each in contracts if each.get("containers") == [container])
    within = Path(*container.split(".")[1:])
    named = [{(within / name).as_posix() for name in re.findall(r"\w+", row)} for row in contract["layers"]]
    return [names & PACKAGES for names in named if names & PACKAGES]


def test_the_page_names_every_package_and_no_other():
    top = set().union(*first_column("Packages"))
    assert top | set(re.findall(r"`(\w+(?:/\w+)+)`", PAGE)) == PACKAGES


def test_the_packages_are_in_the_order_of_the_import_contract():
    assert first_column("Packages") == layers("warrantycast")


def test_the_stages_are_in_the_order_of_the_import_contract():
    assert first_column("The stages of a close") == layers("warrantycast.steps")[::-1]


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_paths_on_the_page_exist(page):
    paths = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / page).read_text(encoding="utf-8"))
    assert paths
    assert [path for path in paths if not (PACKAGE / path).exists() and not (ROOT / path).exists()] == []


def test_the_tests_mirror_the_package():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests).as_posix() for path in tests.glob("*/**/test_*.py")}
    assert folders - PACKAGES == {"docs"}
