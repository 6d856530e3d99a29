"""What `warrantycast` exports."""

import inspect
import re
import subprocess
import sys
from dataclasses import is_dataclass
from importlib import import_module

import pytest

import warrantycast

EXPORTS = {name: getattr(warrantycast, name) for name in warrantycast.__all__}


@pytest.mark.parametrize("name", [name for name in EXPORTS if name.islower()])
def test_the_result_of_each_function_is_exported(name):
    result = inspect.signature(getattr(EXPORTS[name], "fn", EXPORTS[name])).return_annotation
    if isinstance(result, str):
        result = EXPORTS[result]
    assert result is None or (is_dataclass(result) and result in EXPORTS.values())


def test_type_checkers_and_completion_see_the_same_names():
    declared = re.findall(r"import (\w+) as \1$", inspect.getsource(warrantycast), re.M)
    assert {*declared, "InputError", "WarrantycastError"} == EXPORTS.keys() <= set(dir(warrantycast))


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("steps.summary", "Summary Expected"),
        ("studies.calendar", "forecast_calendar infer_life_in_hours CalendarForecast LifeInHours"),
        ("studies.fit", "fit_life LifeStudy"),
        ("studies.policy", "price_policy PolicyStudy"),
        ("studies.policy_study", "PolicyStudy CostAtLength"),
        ("studies.prior", "assess_components update_failure_rate SystemStudy RateStudy Stage"),
    ],
)
def test_results_are_still_where_the_first_release_had_them(module, names):
    home = import_module(f"warrantycast.{module}")
    assert all(getattr(home, name) is EXPORTS[name] for name in names.split())


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "warrantycast", "--help"]
    imported = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "typer" in imported
    assert not imported & {"duckdb", "numpy", "pandas", "prefect", "scipy"}
