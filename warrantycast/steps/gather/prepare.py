"""From the stored inbox to the months to close and the products in each."""

from datetime import date

from warrantycast.months import Month
from warrantycast.steps.gather.component_priors import with_component_priors
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.gather.shelf_time import estimate_sales
from warrantycast.steps.intake.currencies import require_rates
from warrantycast.steps.intake.ingest import latest_complete_month, settle_report_months
from warrantycast.steps.product import Product
from warrantycast.steps.request import Request
from warrantycast.steps.run import Close, Run, closed_months


def choose_months(run: Run, request: Request) -> list[Month]:
    """The months to close. Claims that came too late for their own month go to the first of them."""
    today = date.today()
    last = latest_complete_month(run, today) if request.month is None else request.month
    months = request.months_to_close(last, closed_months(run.db), today)
    require_rates(run, months[-1])
    settle_report_months(run, months[0])
    return months


def gather_products(close: Close) -> list[Product]:
    estimate_sales(close)
    return with_component_priors(close, load_products(close))
