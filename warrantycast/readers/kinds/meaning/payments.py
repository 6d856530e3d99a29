"""When a claim was paid, and what a supplier gave back. Neither sets a claim aside, or raises a question."""

from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import Cells, Figures
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import groups_of, places_in_groups, varieties
from warrantycast.readers.kinds.late_columns import late_cells
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import study_synonyms, synonyms_of
from warrantycast.readers.problems import UnreadableError, UnsettledError, column_choice, quoted
from warrantycast.readers.values.columns import Evidence, Values, read_flags
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import CLAIMS, RECOVERIES, Holds
from warrantycast.schemas.rows import FIRST_YEAR, LAST_YEAR
from warrantycast.wording import counted

_STRAY_SHARE = 0.1


def with_payments(reading: Reading, draft: Draft) -> Draft:
    if draft.kind is RECOVERIES and "recovery" not in draft.fields:
        amounts = [index for index in reading.unread(draft) if could_hold(reading.grid, index, Holds.MONEY)]
        raise UnsettledError(
            "It is read as recoveries, but no header stands for the amount recovered.",
            [column_choice("recovery", reading.grid.labels[index]) for index in amounts]
            or [column_choice("recovery", None)],
        )
    if draft.kind is not CLAIMS:
        return draft
    draft = _with_payment_status(reading, draft)
    for name in ("paid_date", "recovery", "recovery_date"):
        if name != "recovery_date" or "recovery" in draft.fields:
            draft = _with_values(reading, draft, name)
    if "paid_date" in draft.fields:
        reading.assume(Topic.PAID_DATES)
    return _with_recovery_once(reading, draft) if {"recovery", "claim_id"} <= {*draft.fields} else draft


def with_spread_recoveries(reading: Reading, draft: Draft) -> Draft:
    """A row that was spread over several months has its recovery in the first."""
    if "recovery" not in draft.fields or (np.diff(draft.source_rows) > 0).all():
        return draft
    recovery = reading.values(draft, "recovery")
    once = np.where(places_in_groups(draft.source_rows) > 0, np.nan, recovery.figures)
    return draft.with_values(recovery=replace(recovery, figures=once))


def _headed(reading: Reading, draft: Draft, name: str) -> list[int]:
    """The unread columns with one of its headers, best first."""
    if reading.is_settled(name):
        return []
    headers = study_synonyms("payments").get(name) or synonyms_of(name)
    unread = reading.unread(draft)
    return [index for one in headers for index in reading.grid.find(header_keys(one)) if index in unread]


def _with_payment_status(reading: Reading, draft: Draft) -> Draft:
    """Under "Paid", yes and no."""
    named = draft.fields["payment_status"].indices if "payment_status" in draft.fields else ()
    for index in (*named, *_headed(reading, draft, "payment_status")):
        cells = late_cells(reading, draft, index)
        flags = read_flags(cells)[cells.positions]
        if (~np.isnan(flags) | cells.is_blank()).all() and (flags == 1).any():
            cells = Cells.chosen(("unpaid", "paid"), flags == 1)
        elif (flags == 0).all():
            cells = Cells.constant("unpaid", len(flags))
        elif index not in reading.categories(draft) and not named:
            continue
        return draft.with_fields(payment_status=Field(reading.grid.labels[index], (cells,), (index,)))
    return draft


def _with_values(reading: Reading, draft: Draft, name: str) -> Draft:
    holds = CLAIMS.column(name).holds
    if name not in draft.fields:
        found = (index for index in _headed(reading, draft, name) if _could_be(reading, index, holds))
        if (index := next(found, None)) is None:
            return draft
        cells = late_cells(reading, draft, index) if holds.is_time else reading.cells(draft, index)
        with_field = draft.with_fields(**{name: Field(reading.grid.labels[index], (cells,), (index,))})
    else:
        with_field = draft
    label = quoted(with_field.fields[name].source)
    try:
        values = _read(reading, with_field, name)
    except (UnsettledError, UnreadableError) as error:
        if reading.is_settled(name):
            raise
        setting = "date_order" if holds.is_time else "decimal_mark"
        reading.say(f"the column {label} is not read. {error} To read it as {name}, set {setting}.")
        return draft
    if values.unreadable.any():
        reading.say(
            f"{label} is not {holds.value} in {counted(int(values.unreadable.sum()), 'row')}, such as row "
            f"{draft.source_rows[values.unreadable][0]}, where it counts as blank."
        )
    figures = _real_days(values.figures) if holds.is_time else values.figures
    return with_field.with_values(**{name: Values(figures, np.zeros(len(figures), bool), values.how)})


def _could_be(reading: Reading, index: int, holds: Holds) -> bool:
    """An empty column of paid dates says that nothing is paid yet. A share or a flag is no amount."""
    texts = reading.grid.sample(index)
    if holds.is_time:
        return not texts or any(any(map(str.isdigit, text)) for text in texts)
    is_share = "%" in reading.grid.headers[index] or any("%" in text for text in texts)
    is_flag = set(texts) in ({"1"}, {"0", "1"})
    return not texts or (could_hold(reading.grid, index, holds) and not is_share and not is_flag)


def _read(reading: Reading, draft: Draft, name: str) -> Values:
    """By the conventions of the file, which this column may be the first to show."""
    known = reading.conventions.evidence
    own = [(CLAIMS.column(name).holds, cells) for cells in draft.fields[name].parts]
    if not (CLAIMS.column(name).holds.is_time and (reading.conventions.date_order or known.date_order)):
        evidence = Evidence([*known.columns, *own], known.unread)
        reading = replace(reading, conventions=replace(reading.conventions, evidence=evidence))
    return reading.values(draft, name)


def _real_days(days: Figures) -> Figures:
    """Without what systems write for "not yet", such as 9999-12-31."""
    years = months_of(days) // 12
    return np.where((years >= FIRST_YEAR) & (years <= LAST_YEAR), days, np.nan)


def _with_recovery_once(reading: Reading, draft: Draft) -> Draft:
    """Lines of different costs with one and the same recovery repeat that of their claim."""
    ids, recovery = draft.fields["claim_id"].parts[0], reading.values(draft, "recovery")
    rows = np.flatnonzero((np.nan_to_num(recovery.figures) != 0) & ~ids.is_blank())
    claims = groups_of(len(rows), [ids.take(rows)])
    if not (several := np.bincount(claims) > 1).any():
        return draft
    repeating = several & (varieties(claims, recovery.figures[rows]) == 1)
    if reading.settings.cost_per != "claim":
        cost = reading.values(draft, "cost").figures[rows] if "cost" in draft.fields else np.zeros(len(rows))
        telling = varieties(claims, cost) > 1
        if not telling.any() or repeating[telling].mean() < 1 - _STRAY_SHARE:
            return draft
    reading.say(
        f"{quoted(draft.fields['recovery'].source)} is the same on all the lines of "
        f"{counted(int(repeating.sum()), 'claim')}, so it counts once for each."
    )
    figures = recovery.figures.copy()
    figures[rows[repeating[claims] & (places_in_groups(claims) > 0)]] = np.nan
    return draft.with_values(recovery=replace(recovery, figures=figures, how="once for each claim"))
