"""What a world of `benchmarks.terms` hands over to be closed and scored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Trial:
    files: Mapping[str, pd.DataFrame]
    """The inbox, by file name without its ending."""
    settings: Mapping[str, Any]
    month: str
    """To be closed."""
    to_come: Mapping[str, float]
    """By product: the cost that was reported later, on the units sold by then."""
    query: str = "SELECT product, cost, cost_p05, cost_p95 FROM reserve"


World = Callable[[np.random.Generator], Trial]
