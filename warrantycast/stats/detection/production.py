"""The chart by month of production.

A production lot is exposed only as its units are sold. So each month's sales are shared out among the lots
they came from, and a cell's exposure is the claims that those units would bring on the usual age curve:

    exposure[p, t] = sum over waits w of origin[p + w, w] * sales exposure[p + w, t - w] * curve[t - w]

p is the month of production, t the months since, and origin[s, w] the share of month s's sales that were made
w months before. The constants are set by judgement.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.baseline import Baseline
from warrantycast.stats.detection.chart import Chart, tally, volume_variance
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.history import UNKNOWN, Claims, History

LONGEST_SHELF_MONTHS = 24
FEWEST_DATED_CLAIMS = 20
DATED_SHARE = 0.8
"""Claims with a production month must be at least this share of those with a sale month."""

BALANCING_ROUNDS = 20
UNKNOWN_VOLUME_VARIANCE = 1.0


def can_use_production(history: History, volumes: Mapping[int, float]) -> bool:
    claims = history.claims
    dated = claims.count[claims.produced != UNKNOWN].sum()
    enough = dated >= max(FEWEST_DATED_CLAIMS, DATED_SHARE * claims.count[claims.traced].sum())
    return bool(enough and (has_volumes(volumes) or _waits(claims).sum() >= FEWEST_DATED_CLAIMS))


def has_volumes(volumes: Mapping[int, float]) -> bool:
    return any(units > 0 for units in volumes.values())


def production_chart(fit: Baseline, history: History, volumes: Mapping[int, float]) -> Chart:
    """`fit` is of the sales chart. Without `volumes`, production is taken to have been level."""
    sales, shelf = fit.chart, shelf_shares(history, volumes)
    lead = len(shelf) - 1
    made, made_variance = _made(history, volumes, lead)
    origin, origin_variance = _origins(history.units, shelf, made, balance=has_volumes(volumes))

    usual = sales.exposure * np.exp(fit.effects()[fit.axes.span(Axis.AGE)])
    exposure = np.zeros((len(made), history.ages + lead))
    for wait in range(len(shelf)):
        lots = slice(lead - wait, len(made) - wait)
        exposure[lots, wait : wait + history.ages] += origin[:, wait, None] * usual

    def padded(by_month: Floats) -> Floats:
        return np.pad(by_month, (lead, 0))

    watched: Bools = np.pad(sales.watched, (lead, 0))
    claims = replace(history.claims, failed=history.claims.failed + lead)
    traced, untraced = tally(
        claims, production_lots(claims, lead, exposure), len(sales.modes), watched, exposure.shape[1]
    )
    sales_sd = _by_lot(origin * np.sqrt(sales.lot_variance)[:, None]) / np.maximum(_by_lot(origin), 1e-9)
    return Chart(
        "production",
        history.first_month - lead,
        sales.modes,
        exposure,
        traced,
        untraced,
        watched,
        reported=padded(sales.reported),
        unreported=padded(sales.unreported),
        lot_variance=made_variance + origin_variance + sales_sd**2,
        month_variance=padded(sales.month_variance),
        edge_ages=np.arange(exposure.shape[1]) <= 1,
        survivors=None if sales.survivors is None else _by_lot(origin * sales.survivors[:, None]),
        modes_pooled=sales.modes_pooled,
    )


def _waits(claims: Claims) -> Floats:
    """Claims by months from production to sale."""
    wait = claims.lot - claims.produced
    usable = claims.traced & (claims.produced != UNKNOWN) & (wait >= 0) & (wait <= LONGEST_SHELF_MONTHS)
    return np.asarray(np.bincount(wait[usable], claims.count[usable], minlength=1), float)


def shelf_shares(history: History, volumes: Mapping[int, float]) -> Floats:
    """The share of units sold 0, 1, 2, ... months after they were made."""
    waits = _waits(history.claims)
    if waits.sum() < FEWEST_DATED_CLAIMS:
        # Little's law: the mean wait is the mean stock over the rate of sale.
        months = history.first_month + np.arange(history.months)
        made = np.array([sum(units for when, units in volumes.items() if when <= month) for month in months])
        mean = np.clip(
            (made - history.units.cumsum()).sum() / history.units.sum(), 0.5, LONGEST_SHELF_MONTHS / 4
        )
        waits = FEWEST_DATED_CLAIMS * (mean / (1 + mean)) ** np.arange(int(4 * mean) + 2)
    waits = waits + 0.5 / len(waits)
    return np.asarray(waits / waits.sum())


def _made(history: History, volumes: Mapping[int, float], lead: int) -> tuple[Floats, Floats]:
    """Units made in each month from `lead` before the first sale, and the variance of their log."""
    lots = np.arange(-lead, history.months)
    if has_volumes(volumes):
        made = np.maximum([volumes.get(history.first_month + lot, np.nan) for lot in lots.tolist()], 0)
        usual = np.median([units for units in volumes.values() if units > 0])
    else:
        made, usual = np.where(lots < 0, np.nan, 1), 1
    # A month without a figure may lack a file.
    unknown = np.isnan(made)
    made[unknown] = usual
    # Before the first figure there may have been no production at all, and only the claims can tell.
    first = int(unknown.argmin())
    claims = (history.claims.produced == lots[: first + 1, None]) @ history.claims.count
    made[:first] *= np.minimum(claims[:first] / max(claims[first], 1), 1)
    return made, np.where(unknown, UNKNOWN_VOLUME_VARIANCE, volume_variance(made))


def _origins(sold: Floats, shelf: Floats, made: Floats, balance: bool) -> tuple[Floats, Floats]:
    """By month of sale and wait, the share of that month's units; and by lot, the log variance of its sales.

    Sales draw on each lot by its size and the usual wait. Balancing (Deming and Stephan 1940) then makes the
    waits give way until the lots sell out in step with their sizes. Where that matters, neither is sure.
    """
    lot = np.arange(len(sold))[:, None] + len(shelf) - 1 - np.arange(len(shelf))
    on_record = _by_lot(np.tile(shelf, (len(sold), 1)))

    def draw(weight: Floats) -> tuple[Floats, Floats]:
        """The units sold, and by lot those that the same weights leave to months off the record."""
        offer = weight[lot] * shelf
        return offer * (sold / np.maximum(offer.sum(axis=1), 1e-12))[:, None], weight * (1 - on_record)

    size = made * sold.sum() / max(made @ on_record, 1e-12)
    weight = size
    plain = units = draw(weight)[0]
    for _ in range(BALANCING_ROUNDS * balance):
        units, off_record = draw(weight)
        weight = weight * size / np.maximum(_by_lot(units) + off_record, 1e-12)
    variance = (np.log((_by_lot(units) + 1) / (_by_lot(plain) + 1)) / 2) ** 2
    return units / np.maximum(sold, 1e-12)[:, None], variance


def _by_lot(by_sale_and_wait: Floats) -> Floats:
    months, waits = by_sale_and_wait.shape
    lot = np.arange(months)[:, None] + waits - 1 - np.arange(waits)
    return np.asarray(np.bincount(lot.ravel(), by_sale_and_wait.ravel()), float)


def production_lots(claims: Claims, lead: int, exposure: Floats) -> Ints:
    """Each claim's production lot; UNKNOWN too where no unit of that lot could have been in warranty."""
    lot = claims.produced + lead
    age = claims.failed - lot
    possible = (lot >= 0) & (age >= 0) & (age < exposure.shape[1])
    possible[possible] = exposure[lot[possible], age[possible]] > 0
    return np.where(possible, lot, UNKNOWN)
