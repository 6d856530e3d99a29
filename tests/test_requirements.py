import tomllib
from importlib.metadata import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
REQUIRED = {each.name: each.specifier for each in map(Requirement, PROJECT["dependencies"])}


def test_every_python_that_we_accept_is_accepted_by_the_libraries():
    ours = list(SpecifierSet(PROJECT["requires-python"]).filter(f"3.{minor}.9" for minor in range(8, 30)))
    for name in REQUIRED:
        assert list(SpecifierSet(metadata(name).get("Requires-Python", "")).filter(ours)) == ours, name


def test_the_duckdb_that_reports_leaks_at_exit_is_refused():
    assert "2.0.0" not in REQUIRED["duckdb"]
