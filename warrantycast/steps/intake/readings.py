"""Holds what the reading of each file took for granted against the other files."""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import Any

from warrantycast.months import Month, month_name, parse_month
from warrantycast.readers.kinds.batch import Contents, Topic
from warrantycast.readers.kinds.meaning.currency import NAME_THE_CURRENCY
from warrantycast.readers.values.currencies import could_be_one
from warrantycast.schemas.settings.questions import (
    Choice,
    OpenQuestionError,
    Question,
    choice,
    file_table,
    place_name,
    table_header,
)
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted, long_month

# Another reading of the sales is in question once it finds the sale of this many more claims, and this share.
_FEWEST_CLAIMS, _LEAST_SHARE = 5, 0.05


def store_premises(run: Run, file_id: int, contents: Contents) -> None:
    run.db.execute("readings.forget", file_id=file_id)
    run.db.insert("readings", map(vars, contents.premises), file_id=file_id)


def stored_premises(db: Database) -> dict[Topic, list[dict[str, Any]]]:
    rows = db.records("readings.premises")
    return {topic: [row for row in rows if row["topic"] == topic] for topic in Topic}


def refuse_contradicted_readings(run: Run) -> None:
    premises = stored_premises(run.db)
    _refuse_mixed_currencies(premises[Topic.CURRENCY])
    for table in premises[Topic.MONTHS]:
        _refuse_quarters_as_months(run, table["file_id"], table["name"], table["sheet"], table["value"])
    for table in premises[Topic.FISCAL_YEARS]:
        _refuse_late_fiscal_years(run, table["file_id"], table["name"], table["sheet"])


def unfinished_quarters(run: Run) -> Iterator[Change]:
    """Where the claims end within the sales' last quarter, both were probably exported then."""
    for table in stored_premises(run.db)[Topic.WHOLE_QUARTER]:
        end, claimed = parse_month(table["value"]), run.db.value("readings.last_month_of_claims")
        if claimed is not None and 0 < end - claimed < 3:
            yield Change(
                f"{place_name(table['name'], table['sheet'])}: its last quarter is spread up to "
                f"{long_month(end)}, but the claims end in {long_month(claimed)}. If the sales end then too, "
                f'these months have too few units: set last_month = "{month_name(claimed)}" under '
                f'{table_header(file_table(table["name"], table["sheet"]))}; if not, "{table["value"]}".',
                "warning",
            )


def refuse_opposite_signs(run: Run) -> None:
    """Only the other files can tell a file of credits or returns from one whose signs are the other way."""
    for table in run.db.records("readings.negative_tables", fewest=_FEWEST_CLAIMS):
        if run.settings.reading.of_file(table["name"], table["sheet"]).flip_signs is not None:
            continue
        counts = "claims" if table["kinds"] == "monthly_totals" else "quantity"
        names = [counts if figure == "claims" else figure for figure in table["figures"]]
        raise OpenQuestionError(
            Question.about_file(
                table["name"],
                table["sheet"],
                f"Its figures for {' and '.join(names)} are negative, with nothing for them to take back.",
                choice("flip_signs", names, "it writes them with the opposite sign"),
                choice("flip_signs", [], "they are credits or returns"),
            )
        )


def _refuse_mixed_currencies(tables: list[dict[str, Any]]) -> None:
    for pair in combinations(tables, 2):
        if could_be_one(table["value"] for table in pair):
            continue
        places = [(table["name"], table["sheet"]) for table in pair]
        ways_out = (
            Choice({f"columns.{column}": ""}, meaning.format(place_name(*place)), file_table(*place))
            for column, meaning in (
                ("cost", "count the claims of {} without their costs"),
                ("currency", "the amounts of {} are converted already"),
            )
            for place in reversed(places)
        )
        raise OpenQuestionError(
            Question(
                f"{place_name(*places[0])} has amounts in {pair[0]['value']}, and {place_name(*places[1])} "
                f"in {pair[1]['value']}. They cannot be added up.",
                file_table(*places[1]),
                (NAME_THE_CURRENCY, *ways_out),
            )
        )


def _refuse_quarters_as_months(run: Run, file_id: int, name: str, sheet: str, sign: str) -> None:
    """`sign` is what else makes the dates look like quarters, if anything does."""
    own, others = _months_sold(run, file_id, sheet)
    claims = [(month, count) for month, traced, count in _claims(run, file_id, sheet) if traced]
    around = {month + shift for month in own for shift in range(-2, 3)}
    between = sum(count for month, count in claims if month in around and month not in own | others)
    near = sum(count for month, count in claims if month in around)
    if _is_telling(between, near):
        why = f"yet the units of {counted(between, 'claim')} were sold in the months between"
    elif sign and near < _FEWEST_CLAIMS:
        why = f"dated at {sign}"
    else:
        return
    edges = [("starting", "first"), ("ending", "last")]
    raise OpenQuestionError(
        Question.about_file(
            name,
            sheet,
            f"It has sales in every third month only, {why}, so it may be quarterly.",
            *(
                choice("period", f"quarter-{edge}", f"each date is in the {month} month of a quarter")
                for edge, month in (edges[::-1] if min(own, default=0) % 3 == 2 else edges)
            ),
            choice("period", "month", "nothing was sold in the months between"),
        )
    )


def _refuse_late_fiscal_years(run: Run, file_id: int, name: str, sheet: str) -> None:
    own, others = _months_sold(run, file_id, sheet)
    claims = _claims(run, file_id, sheet)

    def found(sold: Collection[Month]) -> int:
        first = min(sold, default=0)
        return sum(
            count for month, traced, count in claims if month in sold or (not traced and month > first)
        )

    gained = found({month - 12 for month in own} | others) - found(own | others)
    if _is_telling(gained, sum(count for *_, count in claims)):
        raise OpenQuestionError(
            Question.about_file(
                name,
                sheet,
                f"{counted(gained, 'more claim')} would have a sale if its fiscal periods were a year "
                "earlier, so a fiscal year may be named for the year in which it ends.",
                *(
                    Choice({"fiscal_year_named_by": edge}, f"fiscal year 2025 {edge}s in 2025", ("books",))
                    for edge in ("end", "start")
                ),
            )
        )


def _months_sold(run: Run, file_id: int, sheet: str) -> tuple[set[Month], set[Month]]:
    """By this table, and by the others."""
    rows = run.db.execute("readings.months_sold", file_id=file_id, sheet=sheet).fetchall()
    return {month for month, own in rows if own}, {month for month, own in rows if not own}


def _claims(run: Run, file_id: int, sheet: str) -> list[tuple[Month, bool, int]]:
    return run.db.execute("readings.claims_by_sale_month", file_id=file_id, sheet=sheet).fetchall()


def _is_telling(claims: int, among: int) -> bool:
    return claims >= max(_FEWEST_CLAIMS, _LEAST_SHARE * among)
