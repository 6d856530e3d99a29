"""What the forecast takes from a fix: a known rise on the bad units, and what is left of it on the fixed.

With R the bad units' rate ratio, s the share of the excess left if the fix had any effect, and c the
evidence's credit, the rate is the model's times

    R^c on the bad cells            (1 + s (R - 1))^c on the fixed

Until claims speak for the fix, c is 0 and the forecast is as without it. At 1, the fixed lots are forecast
from the usual ones, and the model's own drift mends whatever error the factors have. The doubt about s widens
the range.
"""

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.fixes.record import Change
from warrantycast.stats.fixes.verdict import Evidence
from warrantycast.stats.history import History
from warrantycast.stats.rises import Rise

LARGEST_RATIO = 50
"""A new failure mode has no usual rate to speak of."""


def credited_rise(
    history: History, modes: tuple[str, ...], change: Change, ratio: float, evidence: Evidence, shelf: Floats
) -> Rise:
    """`shelf` is the share of units sold 0, 1, 2, ... months after their lot's."""
    sold, age = np.indices((history.months + len(shelf), history.ages))
    bad, fixed = np.zeros((2, *sold.shape))
    for wait, share in enumerate(shelf):
        cells = history.first_month + sold - wait, age + wait
        bad, fixed = bad + share * change.bad(*cells), fixed + share * change.fixed(*cells)
    ratio = min(ratio, LARGEST_RATIO)
    fixed_ratio, doubt = evidence.fixed_ratio(ratio)
    factor = 1 + (ratio - 1) * bad + (fixed_ratio - 1) * fixed
    return Rise(modes, factor**evidence.credit, evidence.credit * doubt * fixed * fixed_ratio / factor)
