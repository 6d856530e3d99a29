"""Converts amounts into the workspace's currency, by the exchange rates of the inbox."""

from collections.abc import Collection, Iterator
from math import log
from typing import Any

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.values.currencies import could_be_one, is_foreign, names_money
from warrantycast.schemas.settings.questions import (
    Choice,
    OpenQuestionError,
    Question,
    file_table,
    table_header,
)
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.readings import stored_premises
from warrantycast.steps.run import Run
from warrantycast.wording import listed, significant

_MOST_MONTHS_NAMED = 12
_FEWEST_CLAIMS = 5
_FAR_APART = 4
"""Claims on one product seldom cost this many times more in one country than in another."""
_WIDEST_SPREAD = 1.5
"""Of the rates of one month, or of two in a row. A wider one is a slip, or rates of two kinds."""


def mark_foreign_lines(run: Run) -> None:
    """Before the outcomes, as a credit is netted only against a claim in its own currency."""
    db, own = run.db, run.settings.cost.currency
    foreign = [text for (text,) in db.execute("currencies.in_use").fetchall() if is_foreign(text, own)]
    rated = [code for (code,) in db.execute("currencies.rated").fetchall()]
    db.execute("currencies.name_foreign", written=foreign, codes=[_as_rated(text, rated) for text in foreign])
    db.execute("currencies.mark_foreign")


def convert_currencies(run: Run) -> list[Change]:
    """Needs the outcomes and the recoveries. Raises InputError where a rate is missing for good."""
    db = run.db
    rated = db.value("currencies.any_rates")
    if rated:
        db.execute("currencies.supersede_rates")
    changes = [*_doubts_about_rates(run)] if rated else []
    if db.value("currencies.any_recoveries"):
        db.execute("currencies.convert_recoveries")
    if not (foreign := db.value("currencies.foreign")):
        return changes
    db.execute("currencies.convert")
    missing = db.records("currencies.missing_rates", through=None)
    if not all(row["is_to_come"] for row in missing):
        raise _missing_rates(run, missing, any_rates=rated)
    if missing:
        said = f"There is no exchange rate yet for {_in_words(missing)}. Closing those months will need it."
        changes.append(Change(said))
    said = f"Amounts in {listed(foreign)} are converted to {run.settings.cost.currency} at each month's rate."
    return [*changes, Change(said), *_inverted_rates(run)]


def require_rates(run: Run, through: Month) -> None:
    """An export runs on into a month whose rates are not out yet, so only a close can insist on them."""
    if missing := run.db.records("currencies.missing_rates", through=through):
        raise _missing_rates(run, missing, any_rates=True)


def _as_rated(currency: str, rated: Collection[str]) -> str:
    """A sign such as "$" or "kr" is the one currency with rates that it could be."""
    fitting = [code for code in rated if could_be_one([currency, code])]
    return fitting[0] if len(fitting) == 1 else currency


def _doubts_about_rates(run: Run) -> Iterator[Change]:
    own, rated = run.settings.cost.currency, run.db.records("currencies.with_rates")
    if not names_money(own):
        yield Change(
            f"The exchange rates of {rated[0]['file']} are not used, as the settings do not name the "
            'currency to convert to. Set it under [cost], as in currency = "USD".',
            "warning",
        )
    for row in rated:
        if row["currency"] == own.upper() and not row["is_at_par"]:
            raise InputError(
                f"{row['file']} gives {own} a rate other than 1, so its rates are not in {own}. Give each as "
                f"the {own} for one of the currency, or correct `currency` under [cost]."
            )
    for row in run.db.records("currencies.several_rates"):
        said = f"{row['name']} has several rates in a month, as for {row['currency']}. Their mean is used."
        if row["spread"] > _WIDEST_SPREAD:
            yield Change(f"{said} One is {row['spread']:.1f} times another: look for a slip.", "warning")
        else:
            yield Change(said)
    for row in run.db.records("currencies.leaps", widest=_WIDEST_SPREAD):
        yield Change(
            f"The rate of {row['currency']} goes from {row['before']:g} to {row['rate']:g} in "
            f"{month_name(row['month'])}. Look for a slip, or a rate the wrong way round.",
            "warning",
        )


def _inverted_rates(run: Run) -> Iterator[Change]:
    """A rate the wrong way round shows only where the two currencies are far apart."""
    own = run.settings.cost.currency
    for currency, ratio, rate in run.db.execute("currencies.usual_costs", fewest=_FEWEST_CLAIMS).fetchall():
        if abs(log(ratio * rate)) > log(_FAR_APART) > abs(log(ratio / rate)):
            yield Change(
                f"Converted, the usual claim in {currency} costs {significant(ratio * rate, 2)} times as "
                f"much as one in {own}, so its rates may be the wrong way round. A rate is the {own} for one "
                f"{currency}.",
                "warning",
            )


def _in_words(missing: list[dict[str, Any]]) -> str:
    return "; ".join(
        f"{row['currency']} in {listed(map(month_name, sorted(row['months'])), _MOST_MONTHS_NAMED)} "
        f"(for {row['name']})"
        for row in missing
    )


def _missing_rates(run: Run, missing: list[dict[str, Any]], any_rates: bool) -> InputError:
    own, first, lacking = run.settings.cost.currency, missing[0], _in_words(missing)
    text = (
        f"There is no exchange rate for {lacking}. Add each to a file in the inbox with the columns month, "
        f"currency and rate, where the rate is the {own} for one {first['currency']}."
    )
    if any_rates:
        return InputError(text)
    table = file_table(first["name"], first["sheet"])
    converted = tuple(
        Choice({"columns.cost": row["value"], "columns.currency": ""}, "this column has them converted")
        for row in stored_premises(run.db)[Topic.CONVERTED_COLUMN]
        if row["file_id"] == first["file_id"]
    )
    if converted:
        return OpenQuestionError(
            Question(f"{text} Or another column may have them in {own}.", table, converted)
        )
    return InputError(
        f'{text} If the amounts are in {own} already, set columns.currency = "" under {table_header(table)}.'
    )
