"""Sales and claims drawn from a known truth.

The sales patterns, the noise on the curve and the rounded counts are Dillenburg's (2005, section 3.2).
"""

from warrantycast.stats.simulation.draw import Simulation, simulate, true_curve
from warrantycast.stats.simulation.origins import Origins, Units, draw_units
from warrantycast.stats.simulation.truth import Defect, Life, Mode, SalesPattern, Shift, ShiftKind, Truth

__all__ = [
    "Defect",
    "Life",
    "Mode",
    "Origins",
    "SalesPattern",
    "Shift",
    "ShiftKind",
    "Simulation",
    "Truth",
    "Units",
    "draw_units",
    "simulate",
    "true_curve",
]
