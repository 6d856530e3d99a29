"""Takes one table, whose layout and columns are known, from text to batches of validated rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import NO_VALUE, Mask, Positions
from warrantycast.readers.kinds.attributes import find_attributes, with_attributes
from warrantycast.readers.kinds.batch import Batch
from warrantycast.readers.kinds.charts import split_nevada, with_dated_lots
from warrantycast.readers.kinds.drafts import Draft, validate
from warrantycast.readers.kinds.layouts import costs_without_claims, split_totals
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.amounts import with_amounts
from warrantycast.readers.kinds.meaning.claim_lines import with_claim_lines
from warrantycast.readers.kinds.meaning.claim_types import may_precede_sale, with_claim_types
from warrantycast.readers.kinds.meaning.continuation import with_continuations
from warrantycast.readers.kinds.meaning.counts import refuse_unread_counts
from warrantycast.readers.kinds.meaning.credits import with_credits, with_signs_flipped
from warrantycast.readers.kinds.meaning.currency import with_currencies
from warrantycast.readers.kinds.meaning.grain import doubt_grain, spanned, with_grain
from warrantycast.readers.kinds.meaning.payments import with_payments, with_spread_recoveries
from warrantycast.readers.kinds.meaning.rates import with_monthly_rates
from warrantycast.readers.kinds.meaning.running_totals import without_running_totals
from warrantycast.readers.kinds.meaning.spreading import is_spanned, spread
from warrantycast.readers.kinds.meaning.statuses import with_status
from warrantycast.readers.kinds.meaning.terms import with_lengths
from warrantycast.readers.kinds.months_across import split_months
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.recognition import dated_columns
from warrantycast.readers.kinds.vocabulary import scorer
from warrantycast.readers.problems import UnreadableError, quoted, quoted_list
from warrantycast.readers.tables.stray_rows import BLANK, Roles, find_strays, is_blank_or_total
from warrantycast.readers.values.numbers import Numbers
from warrantycast.schemas.kinds import CLAIMS, MONTHLY_TOTALS, NEVADA, RECOVERIES, SALES
from warrantycast.wording import listed

# In this order: lines are joined before they are judged, and the cost's column is found before its currency.
_STEPS = (
    with_amounts,
    with_signs_flipped,
    with_credits,
    with_continuations,
    refuse_unread_counts,
    with_claim_lines,
    with_payments,
    with_currencies,
    with_monthly_rates,
    with_claim_types,
    without_running_totals,
    with_lengths,
)
_MANY_CLAIMS = 20


def read_table(reading: Reading, fields: dict[str, Field]) -> list[Batch]:
    grid = reading.grid
    whole = Draft(
        reading.layout, grid.source_rows, fields, {"more cells than the header": grid.overflowing()}
    )
    whole, blank_rows = _without_strays(reading, with_grain(reading, whole))
    whole = with_status(reading, whole)
    _refuse_uncalculated(reading, whole, np.concatenate([whole.source_rows, blank_rows]))
    if reading.layout is NEVADA:
        whole = with_dated_lots(reading, whole)
    if len(whole.source_rows):
        for step in _STEPS:
            whole = step(reading, whole)
    drafts = list(_split(reading, whole))
    _note_missed_sale_date(reading, whole)
    attributes = find_attributes(reading, whole)
    kept = {index for field in attributes.values() for index in field.indices}
    unread = tuple(
        grid.labels[index] for index in reading.unread(whole) if grid.headers[index] and index not in kept
    )
    batches = (
        replace(
            validate(
                draft,
                reading.conventions,
                reading.layout.name,
                grid.sheet.name,
                may_precede_sale(reading, draft),
            ),
            unread=unread,
            consulted=tuple(label for label in unread if label in reading.consulted),
            is_spread=is_spanned(draft),
        )
        for draft in drafts
    )
    return [with_attributes(batch, attributes, grid.header_row) for batch in batches]


def _split(reading: Reading, whole: Draft) -> Iterator[Draft]:
    """Into drafts of one kind each, whose rows lie within a month."""
    if reading.layout is NEVADA:
        yield from split_nevada(reading, whole)
        return
    drafts = [whole]
    if reading.periods:
        cells = split_months(whole, reading.grid)
        key = cells.kind.key.name
        cells = cells.with_fields(**{key: spanned(reading, cells, key)})
        drafts = [without_running_totals(reading, with_signs_flipped(reading, cells))]
    elif reading.layout is MONTHLY_TOTALS:
        drafts = list(split_totals(whole))
        if (uncounted := costs_without_claims(whole, reading.conventions)).size:
            reading.say(
                f"{_rows_in_words(uncounted)} without a count of claims, so the cost there is left out. "
                "Fill in the claims."
            )
    for draft in drafts:
        many_claims = draft.kind is CLAIMS and (
            "quantity" in draft.fields or len(draft.source_rows) >= _MANY_CLAIMS
        )
        if draft.kind is SALES or many_claims:
            doubt_grain(reading, draft, draft.kind.key.name, counts_claims=many_claims)
        yield with_spread_recoveries(reading, spread(reading, draft))


def _without_strays(reading: Reading, whole: Draft) -> tuple[Draft, Positions]:
    """And the rows that are blank."""
    strays = _strays(reading, whole)
    for what, rows in strays.items():
        if rows.size and what != BLANK:
            reading.say(f"{_rows_in_words(whole.source_rows[rows])} left out as {what}.")
    if (dropped := np.concatenate(list(strays.values()))).size:
        whole = whole.take(np.delete(np.arange(len(whole.source_rows)), dropped))
    return whole, reading.grid.source_rows[strays[BLANK]]


def _strays(reading: Reading, whole: Draft) -> dict[str, Positions]:
    def indices(*names: str) -> list[int]:
        return [index for name in names if name in whole.fields for index in whole.fields[name].indices]

    grid, key = reading.grid, whole.kind.key
    if key.name not in whole.fields:
        keyless = is_blank_or_total(grid) | _sums_lots(reading, whole)
    elif not indices(key.name):
        keyless = np.asarray(~grid.filled(np.arange(len(whole.source_rows))).any(axis=1))
    elif key.holds.is_time:
        keyless = np.isnan(reading.values(whole, key.name).figures)
    else:
        keyless = whole.fields[key.name].parts[0].is_one_of((*NO_VALUE, *grid.headers))
        keyless |= whole.kind is RECOVERIES and is_blank_or_total(grid)
    roles = Roles(
        key=indices(key.name),
        product=indices("product"),
        counts=indices("units", "quantity", "claims", "produced", "planned_units") + reading.periods[:1],
        costs=indices("cost", "recovery"),
        groups=indices("product", "failure_mode", "status") + reading.unread(whole),
    )
    return find_strays(grid, keyless, roles, scorer(reading.settings))


def _sums_lots(reading: Reading, chart: Draft) -> Mask:
    """In a chart without dates, the rows without units, and a last that has them all."""
    if "units" not in chart.fields or not len(chart.source_rows):
        return np.zeros(len(chart.source_rows), dtype=bool)
    units = reading.values(chart, "units").figures
    lots = np.flatnonzero(~np.isnan(units))
    sums = np.isnan(units)
    cells = reading.grid.cells(*reading.periods)
    claims = np.nan_to_num(Numbers.of(cells).as_thousands()[cells.positions]).reshape(-1, len(units))
    figures = np.vstack([units, claims])[:, lots]
    sums[lots[-1:]] = len(lots) > 2 and (figures[:, -1] == figures[:, :-1].sum(axis=1)).all()
    return sums


def _refuse_uncalculated(reading: Reading, whole: Draft, data_rows: Positions) -> None:
    grid, unread = reading.grid, reading.unread(whole)
    meters = list(whole.fields["usage"].indices) if "usage" in whole.fields else []
    for index, rows in grid.sheet.uncalculated.items():
        used = data_rows[:0] if index in unread + meters else data_rows
        if (
            index < len(grid.headers)
            and (found := np.intersect1d(rows, np.append(used, grid.header_row))).size
        ):
            raise UnreadableError(
                f"The formulas in {quoted(grid.labels[index])}, from row {found[0]} on, were never "
                "calculated, so they read as 0 or blank. Open the workbook in Excel or LibreOffice, "
                "recalculate it, and save it."
            )
        if index in unread and grid.headers[index] and np.intersect1d(rows, data_rows).size:
            reading.say(
                f"the formulas in {quoted(grid.labels[index])} were never calculated, so it reads as blank. "
                "If it says which rows count, open the workbook and save it."
            )


def _note_missed_sale_date(reading: Reading, whole: Draft) -> None:
    """Claims are valid without a sale date, so one under an unknown header would go unnoticed."""
    if whole.kind is not CLAIMS or {"sale_date", "serial"} & {*whole.fields, *reading.settings.columns}:
        return
    unread = reading.unread(whole)
    if labels := [reading.grid.labels[index] for index in dated_columns(reading.grid) if index in unread]:
        reading.say(
            f"its claims are untraced, as no header stands for sale_date. If one of {quoted_list(labels)} "
            'does, name it in the settings as columns.sale_date; if not, set that to "".'
        )


def _rows_in_words(rows: Positions) -> str:
    return f"row {rows[0]} is" if len(rows) == 1 else f"rows {listed(map(str, rows))} are"
