"""The demo's workspace: Werner's real case beside a small simulated portfolio."""

from dataclasses import replace
from pathlib import Path

from scipy import stats

from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.samples.starter import sample, unused_workspace
from warrantycast.stats.arrays import seeded
from warrantycast.stats.simulation import Mode, Origins, Shift, Truth, simulate
from warrantycast.workspace import Workspace

FIRST_MONTH, LAST_MONTH = parse_month("1993-01"), parse_month("1995-08")
"""The months of Werner's case."""

FIRST_CLOSE = LAST_MONTH - 2
"""Three closes, so that the report has a last month to compare with."""

FIXED_PRODUCT, FIXED_FROM = "Pump 60 (simulated)", parse_month("1995-04")
FIX_NOTE = "New seal compound at Beta"

_PUMP = Truth(
    modes=(
        Mode("Seal leak", stats.weibull_min(1.8, scale=130), mean_cost=65),
        Mode("Motor", stats.weibull_min(1.1, scale=900), mean_cost=180),
        Mode("Control board", stats.weibull_min(0.6, scale=40_000), mean_cost=110),
    ),
    first_month=FIRST_MONTH,
    months=LAST_MONTH - FIRST_MONTH + 1,
    units=(1500, 2500),
    lot_noise=0.08,
    month_noise=0.06,
    lag=0.6,
    untraced=0.05,
    cost_spread=0.7,
)
_HEATER_MODES = (
    Mode("Element", stats.weibull_min(2.2, scale=120), mean_cost=48),
    Mode("Thermostat", stats.weibull_min(0.8, scale=5000), mean_cost=30),
)
_DEALERS = {f"D{number:02d}": 2.5 if number == 7 else 1 for number in range(1, 13)}
_ORIGINS = Origins(
    {"plant": {"East": 1, "West": 1}, "supplier": {"Alpha": 1, "Beta": 1}, "dealer": _DEALERS},
    struck={"plant": "East", "supplier": "Beta"},
)
_BAD_SEALS = Shift("batches", 20, 9, "Seal leak", through=FIXED_FROM - FIRST_MONTH - 1)
_PORTFOLIO = {
    ("Pump 40", "Pumps"): _PUMP,
    ("Pump 60", "Pumps"): _ORIGINS.diluted(replace(_PUMP, level=1.15, shift=_BAD_SEALS)),
    ("Pump 80", "Pumps"): replace(
        _PUMP, first_month=LAST_MONTH - 4, months=5, sales="ramp", units=(200, 900)
    ),
    ("Heater 2", "Heaters"): replace(_PUMP, modes=_HEATER_MODES, warranty=24, season=0.2, units=(600, 1400)),
}


def demo_workspace(folder: Path) -> Workspace:
    """Write the demo's files, unless an earlier demo has left them in `folder`."""
    settings, workspace = sample("demo.toml"), Workspace(folder.expanduser().resolve())
    if workspace.settings_file.is_file():
        if workspace.settings_file.read_bytes() == settings:
            return workspace
        raise InputError(
            f"{workspace.root} has settings of its own, which the demo would replace. Name a new folder."
        )
    workspace = unused_workspace(folder)
    products = [
        SimulatedProduct(
            f"{name} (simulated)",
            family,
            simulate(truth, seeded("demo", name)),
            _ORIGINS,
            has_serials=truth.shift is not None,
        )
        for (name, family), truth in _PORTFOLIO.items()
    ]
    write_products(workspace, products)
    (workspace.inbox / "werner-case.csv").write_bytes(sample("werner-case.csv"))
    workspace.settings_file.write_bytes(settings)
    return workspace
