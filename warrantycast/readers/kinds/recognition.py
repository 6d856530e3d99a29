"""Tells what a table holds from its headers. Where claims could be taken for sales, it asks."""

import re
from dataclasses import dataclass
from functools import cached_property

from warrantycast.readers.cells import NOT_APPLICABLE
from warrantycast.readers.formats.sheet import HEAD_ROWS
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.vocabulary import CLAIM_WORDS, age_in, as_list, header_score, keys_of
from warrantycast.readers.problems import UnreadableError, UnsettledError, quoted_list
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.dates import is_date, is_likely_date
from warrantycast.readers.values.periods import is_period, parse_label
from warrantycast.readers.words import header_keys, plain
from warrantycast.schemas.kinds import Holds
from warrantycast.schemas.settings.questions import choice
from warrantycast.schemas.settings.reading import FileSettings

_PERIOD = "month date maybe_month"
_SALE_TIME = f"{_PERIOD} maybe_sale_period sale_date maybe_sale_date maybe_invoice_date maybe_claim_date"
_ANY_TIME = f"{_SALE_TIME} production_date"
_PRODUCT_TERMS = (
    "warranty_months maybe_warranty_months family unit_cost policy free_months warranty_from predecessor "
    "discontinued repeat_claims usage_limit"
)
_SALES_WORDS = re.compile(r"(?<!after)(?<!after.)(?<!pos.)(sale|sold|venda|venta|fatura)")
_PLAN_WORDS = re.compile(r"(?<![a-z])(plan(s|o|ned)?(?![a-z])|forecast|budget|previs|orcamento|presupuesto)")
_PRODUCTION_WORDS = re.compile(r"production|produced|producao|produccion")
_RETIREMENT_WORDS = re.compile(
    r"retire|scrap|decommis|disposal|sucat|desativ|descarte|desguace|(?<![a-z])(baixas|bajas|retiros|retiradas)"
)
_RATE_WORDS = re.compile(r"exchange|cambio|cotac|cotiz|(?<![a-z])(fx|rates)(?![a-z])")
# In the singular it may be the product, as in "heat recovery".
_RECOVERY_WORDS = re.compile(
    r"recoveries|recuperac(oes|iones)|recobro|ressarc|charge.?back"
    r"|(^|supplier|vendor|warranty)[\W\d_]*(recovery|recuperac(ao|ion))([\W\d_]*$|.*(fornecedor|proveedor))"
)
_MONEY_WORDS = re.compile(r"revenue|value|price|fatura|receita|valor|preco|precio|ingreso|importe")
_NOTES_WORDS = re.compile(
    r"(?<![a-z])(notes?|notas|read ?me|leia.?me|change ?log|about|cover|capa|instru[a-z]+)$"
)
_WIDEST_NOTES = 4
_ENOUGH_DATES = 5
_MOST_UNDATED = 1 / 3
_DEFAULT_SHEET_NAME = re.compile(r"(sheet|planilha|plan|folha|hoja|table|data|dados|datos|export)? ?\d*")


@dataclass(frozen=True)
class _Signs:
    grid: Grid
    settings: FileSettings
    title: str

    def has(self, groups: str) -> bool:
        """Whether a header or a setting gives one of these groups of synonyms."""
        said = {**self.settings.columns, **self.settings.constants}
        open_groups = " ".join(group for group in groups.split() if group not in said)
        return any(said.get(group) for group in groups.split()) or bool(
            self._free_keys & keys_of(open_groups)
        )

    @cached_property
    def _free_keys(self) -> frozenset[str]:
        spoken_for = {
            header_keys(header) for headers in self.settings.columns.values() for header in as_list(headers)
        }
        return frozenset().union(*({*map(header_keys, self.grid.headers)} - spoken_for))

    @cached_property
    def hints_at_claims(self) -> bool:
        unknown = [header for header in self.grid.headers if not header_score([header])]
        return any(CLAIM_WORDS.search(plain(header)) for header in unknown)


def recognise(grid: Grid, settings: FileSettings, file_name: str) -> str | None:
    """The layout's name, or None for a table that cannot hold claims."""
    signs = _Signs(grid, settings, title_of(grid, file_name))
    if settings.kind:
        return settings.kind
    for of_kind in (
        _of_rates,
        _of_recoveries,
        _of_components,
        _of_chart_shape,
        _of_retirements,
        _of_claims,
        _of_months,
    ):
        if layout := of_kind(signs):
            return layout
    if signs.has("product maybe_product") and has_months_across(grid, settings):
        return _of_months_across(signs)
    dated = dated_columns(grid) or sum(map(is_date, grid.headers)) > 1
    modes = "" if signs.has("cover") else "failure_mode"
    if signs.has("product maybe_product") and not signs.has(
        f"quantity units claims cost claim_id serial {modes}"
    ):
        with_terms = (
            signs.has("usage_limit warranty_months maybe_warranty_months") and not signs.hints_at_claims
        )
        if with_terms or (not dated and (signs.has(_PRODUCT_TERMS) or _is_bare_list(signs))):
            return "products"
    is_notes = _NOTES_WORDS.search(signs.title) and len(grid.named) <= _WIDEST_NOTES
    if is_notes or not (dated or _is_undated_data(signs)):
        return None
    kinds = ("sales", "claims") if _SALES_WORDS.search(signs.title) else ("claims", "sales")
    raise _which_kind(grid, *kinds)


def title_of(grid: Grid, file_name: str) -> str:
    sheet, file = plain(grid.sheet.name), plain(file_name.rsplit(".", 1)[0])
    return file if _DEFAULT_SHEET_NAME.fullmatch(sheet) else sheet


def has_months_across(grid: Grid, settings: FileSettings) -> bool:
    """Months head the columns and, unlike in a Nevada chart, no date heads the rows."""
    if _Signs(grid, settings, title="").has(f"{_ANY_TIME} claim_date opening_date report_date"):
        return False
    months = set(_dated_headers(grid))
    yearless = [name for name in grid.named if name[0].isalpha() and is_date(f"{name} 2000")]
    if not months and len(yearless) > 2:
        raise UnreadableError(f"Its months have no year: {quoted_list(yearless)}. Head them as 2025-03.")
    return bool(months) and months.issuperset(dated_columns(grid))


def period_columns(grid: Grid) -> list[int]:
    """Those of a Nevada chart: headed by months, or else by ages."""
    return _dated_headers(grid) or [
        index for index, header in enumerate(grid.headers) if age_in(header) is not None
    ]


def dated_columns(grid: Grid) -> list[int]:
    """The columns in whose top rows dates prevail, whatever their headers."""
    dated = []
    for index, column in enumerate(grid.sheet.columns):
        texts = [text for text in column[grid.header_row - 1 :][:HEAD_ROWS].to_pylist() if text.strip()]
        dates = sum(is_likely_date(text) or parse_label(text) is not None for text in texts)
        if len(texts) > 1 and dates >= min(len(texts) / 2, _ENOUGH_DATES):
            dated.append(index)
    return dated


def _dated_headers(grid: Grid) -> list[int]:
    """Quarters among months are their subtotals."""
    months = [index for index, header in enumerate(grid.headers) if is_date(header)]
    return months or [index for index, header in enumerate(grid.headers) if parse_label(header)]


def _of_chart_shape(signs: _Signs) -> str | None:
    """Columns of counts under months or ages, and the lots' dates or units to their left, however headed."""
    grid, periods = signs.grid, period_columns(signs.grid)
    if len(periods) < 2 or not len(grid.source_rows) or signs.has("claim_id serial"):
        return None
    filled = [index for index in periods if set(grid.sample(index)) - {"*"}]
    if not filled or any(could_hold(grid, index, Holds.DATE) for index in filled):
        return None
    dates = [index for index in range(periods[0]) if could_hold(grid, index, Holds.DATE)]
    if dates:
        return (
            "nevada"
            if len(dates) == 1 and (len(periods) > 2 or not signs.has("claim_date opening_date"))
            else None
        )
    numbered = not _dated_headers(grid) and len(periods) > 2
    return "nevada" if numbered and signs.has("units quantity shipped maybe_lot_size") else None


def _of_rates(signs: _Signs) -> str | None:
    if not signs.has("currency") or signs.has("product claim_id serial claims cost claim_date sale_date"):
        return None
    with_rates, with_counts = signs.has("rate maybe_rate"), signs.has("units quantity produced planned_units")
    if _RATE_WORDS.search(signs.title):
        return "exchange_rates" if with_rates or not with_counts else None
    return "exchange_rates" if with_rates and not (with_counts or signs.has("maybe_cost recovery")) else None


def _of_recoveries(signs: _Signs) -> str | None:
    """A list of claims may have their recoveries too, and remains what it is."""
    named_so, named_claims = _RECOVERY_WORDS.search(signs.title), CLAIM_WORDS.search(signs.title)
    dates_claims = signs.has("claim_date opening_date report_date sale_date")
    with_costs, with_ids = signs.has("cost part_of_cost maybe_cost"), signs.has("claim_id maybe_claim_id")
    if named_so:
        sure = (with_ids and with_costs) or signs.has("recovery")
        return "recoveries" if sure and not (named_claims and with_costs and dates_claims) else None
    like_claims = named_claims or with_costs or signs.has("failure_mode serial")
    could_be_claims = dates_claims or (signs.has(_ANY_TIME) and like_claims)
    return "recoveries" if signs.has("recovery") and with_ids and not could_be_claims else None


def _of_components(signs: _Signs) -> str | None:
    if not signs.has("component") or signs.has("claim_date claim_id sale_date"):
        return None
    if signs.has("reliability failure_rate prior_tested"):
        return "components"
    return "component_tests" if signs.has("tested hours") and signs.has("failed survived") else None


def _of_retirements(signs: _Signs) -> str | None:
    """Lists of sales, claims and products may have a date of retirement too, and remain what they are."""
    lists_products = signs.has(_PRODUCT_TERMS) and not signs.has("quantity units units_retired serial")
    if lists_products or signs.has("claim_date opening_date claims"):
        return None
    named_so = _RETIREMENT_WORDS.search(signs.title)
    named_otherwise = _SALES_WORDS.search(signs.title) or CLAIM_WORDS.search(signs.title)
    if not named_so and (
        (named_otherwise and signs.has(f"{_ANY_TIME} report_date")) or _lists_units_in_service(signs)
    ):
        return None
    like_claims = signs.has("claim_id failure_mode") or CLAIM_WORDS.search(signs.title)
    if signs.has("retired_date") or (signs.has("maybe_retired_date") and named_so):
        sure = named_so or not like_claims
    elif signs.has("maybe_retired_date"):
        if signs.has("report_date claim_id failure_mode") and signs.has(f"{_ANY_TIME} report_date"):
            return None
        sure = not like_claims and not signs.has("cost units")
    elif signs.has("units_retired"):
        if signs.has("units produced shipped planned_units"):
            return None
        sure = not like_claims
    elif named_so and not named_otherwise and signs.has(_ANY_TIME):
        sure = "retirement" in signs.title and signs.has("month date") and not like_claims
    else:
        return None
    if not sure:
        raise _which_kind(signs.grid, "retirements", "claims", "sales")
    return "retirements"


def _lists_units_in_service(signs: _Signs) -> bool:
    """Whether it dates sales, and many of its rows have no date of retirement."""
    columns = signs.grid.find(keys_of("retired_date maybe_retired_date"))
    if not (columns and signs.has(_SALE_TIME) and len(signs.grid.source_rows)):
        return False
    return bool(signs.grid.cells(columns[0]).is_one_of(NOT_APPLICABLE).mean() > _MOST_UNDATED)


def _of_claims(signs: _Signs) -> str | None:
    if signs.has("claim_date opening_date maybe_claim_period"):
        return "claims"
    if period_columns(signs.grid) and signs.has(f"{_PERIOD} sale_date maybe_sale_date maybe_sale_period"):
        return "nevada"
    if not (signs.has("report_date") or (signs.has("claim_id failure_mode") and signs.has(_ANY_TIME))):
        return None
    # Sales exports too may carry a ticket number, or the day they were run as a report date.
    if signs.has("units") or (_SALES_WORDS.search(signs.title) and not CLAIM_WORDS.search(signs.title)):
        raise _which_kind(signs.grid, "claims", "sales")
    return "claims"


def _of_months(signs: _Signs) -> str | None:
    if not signs.has(_ANY_TIME):
        return None
    if signs.has("claims maybe_claims"):
        return _with_claim_counts(signs)
    measures = {"sales": "units", "production": "produced shipped", "sales_plan": "planned_units"}
    found = [kind for kind, groups in measures.items() if signs.has(groups)]
    if signs.hints_at_claims and found:
        raise _which_kind(signs.grid, *found, "monthly_totals", "claims")
    if len(found) > 1 or (found and signs.has("units_retired")):
        return "monthly_totals"
    if found and found != ["sales"]:
        return found[0]
    return _sales_unless_in_doubt(signs) if found or signs.has("quantity maybe_units serial") else None


def _of_months_across(signs: _Signs) -> str:
    """The cells could count anything, and a further column may say that rows count different things."""
    labels = [header for header in signs.grid.named if not is_period(header) and "tot" not in plain(header)]
    other_words = (_PLAN_WORDS, _PRODUCTION_WORDS, _MONEY_WORDS, CLAIM_WORDS)
    says_sales = _SALES_WORDS.search(signs.title) and not any(one.search(signs.title) for one in other_words)
    if says_sales and len(labels) == 1:
        return "sales"
    raise UnsettledError(
        "It has months across its columns, and nothing shows that all its cells are units sold.",
        [choice("kind", kind) for kind in ("sales", "sales_plan", "production", "claims")],
    )


def _with_claim_counts(signs: _Signs) -> str:
    if signs.has("sale_date") and signs.has(_PERIOD):
        return "claims"
    # Returns may be goods taken back, and claims beside a month of sale need not have come in that month.
    if not (signs.has("claims") and signs.has(_PERIOD)):
        raise _which_kind(signs.grid, "monthly_totals", "sales")
    return "monthly_totals"


def _sales_unless_in_doubt(signs: _Signs) -> str:
    """A date and a quantity fit every kind, so only here does the file's name count."""
    like_claims = signs.hints_at_claims or signs.has("maybe_failure_mode") or CLAIM_WORDS.search(signs.title)
    if like_claims and not signs.has("units"):
        raise _which_kind(signs.grid, "claims", "sales")
    if _PLAN_WORDS.search(signs.title):
        raise _which_kind(signs.grid, "sales_plan", "sales")
    if _lists_units_made(signs):
        return "production"
    if _PRODUCTION_WORDS.search(signs.title) or not signs.has(_SALE_TIME):
        raise _which_kind(signs.grid, "production", "sales")
    no_other_date = len(dated_columns(signs.grid)) <= 1 + signs.has("production_date")
    if signs.has("units") or _SALES_WORDS.search(signs.title) or (signs.has("sale_date") and no_other_date):
        return "sales"
    raise _which_kind(signs.grid, "sales", "claims")


def _lists_units_made(signs: _Signs) -> bool:
    if not signs.has("serial") or signs.has("sale_date") or _SALES_WORDS.search(signs.title):
        return False
    if _PRODUCTION_WORDS.search(signs.title):
        return signs.has(f"production_date {_PERIOD}")
    return not signs.has(_SALE_TIME) and len(dated_columns(signs.grid)) <= 1


def _is_bare_list(signs: _Signs) -> bool:
    return len(signs.grid.named) == 1 or (signs.has("product") and "produ" in signs.title)


def _is_undated_data(signs: _Signs) -> bool:
    """Claims whose dates are missing, or in a form that we do not know."""
    named_so = (
        CLAIM_WORDS.search(signs.title) and len(signs.grid.named) > 1 and len(signs.grid.source_rows) > 0
    )
    return bool(named_so) or (
        signs.has("claim_id serial month sale_date") and header_score(signs.grid.headers) > 1
    )


def _which_kind(grid: Grid, *kinds: str) -> UnsettledError:
    return UnsettledError(
        f"The headers do not show what it holds: {quoted_list(grid.named)}.",
        [choice("kind", kind) for kind in kinds],
    )
