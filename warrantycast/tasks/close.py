"""The tasks of the monthly close, and their order."""

from warrantycast.months import Month, month_name
from warrantycast.progress import headed
from warrantycast.steps.alerts.detect import detect as _detect
from warrantycast.steps.alerts.standouts import find_standouts as _find_standouts
from warrantycast.steps.estimate.classical import estimate_classical as _estimate_classical
from warrantycast.steps.estimate.fixes.judge import judge_fixes as _judge_fixes
from warrantycast.steps.estimate.hours_of_use import estimate_life_in_hours as _estimate_life_in_hours
from warrantycast.steps.estimate.life_fits import rank_life_fits as _rank_life_fits
from warrantycast.steps.estimate.model import estimate as _estimate
from warrantycast.steps.gather.prepare import choose_months as _choose_months
from warrantycast.steps.gather.prepare import gather_products as _gather_products
from warrantycast.steps.intake.checks.deliveries import check_deliveries as _check_deliveries
from warrantycast.steps.intake.ingest import Delivery
from warrantycast.steps.intake.ingest import ingest as _ingest
from warrantycast.steps.publish.export import export_at_close as _export_at_close
from warrantycast.steps.publish.mailing import send_report as _send_report
from warrantycast.steps.publish.notify import notify as _notify
from warrantycast.steps.publish.reports import publish_reports as _publish_reports
from warrantycast.steps.request import Request
from warrantycast.steps.reserve.books import keep_books as _keep_books
from warrantycast.steps.reserve.books import open_books as _open_books
from warrantycast.steps.reserve.campaigns import reserve_campaigns as _reserve_campaigns
from warrantycast.steps.reserve.causes import explain_changes as _explain_changes
from warrantycast.steps.reserve.causes import measure_new_release as _measure_new_release
from warrantycast.steps.reserve.cross_check import cross_check as _cross_check
from warrantycast.steps.reserve.forecast import forecast as _forecast
from warrantycast.steps.run import Close, Run, begin_close
from warrantycast.steps.run_record import record_success
from warrantycast.tasks.wrapper import as_task

measure_new_release = as_task("Looking for a change of model", _measure_new_release)
ingest = as_task("Reading the inbox", _ingest)
choose_months = as_task("Choosing the months to close", _choose_months)
open_books = as_task("Opening the books", _open_books)
check_deliveries = as_task("Checking the delivery", _check_deliveries)
gather_products = as_task("Counting sales and claims", _gather_products)
estimate_classical = as_task("Estimating failure probabilities", _estimate_classical)
rank_life_fits = as_task("Ranking life distributions", _rank_life_fits)
judge_fixes = as_task("Judging the fixes", _judge_fixes)
estimate = as_task("Fitting the model", _estimate)
estimate_life_in_hours = as_task("Estimating life in hours", _estimate_life_in_hours)
forecast = as_task("Forecasting claims and cost", _forecast)
explain_changes = as_task("Explaining the re-estimate", _explain_changes)
reserve_campaigns = as_task("Accounting for other claims", _reserve_campaigns)
keep_books = as_task("Keeping the books", _keep_books)
cross_check = as_task("Cross-checking the reserve", _cross_check)
detect = as_task("Looking for shifts", _detect)
find_standouts = as_task("Looking for standouts", _find_standouts)
publish_reports = as_task("Writing the reports", _publish_reports)
notify = as_task("Sending notifications", _notify)
send_report = as_task("Sending the report", _send_report)
export = as_task("Exporting the views", _export_at_close)


def close_months(run: Run, request: Request) -> tuple[list[Month], Delivery]:
    """From the inbox to every figure in the warehouse."""
    measure_new_release(run, request)
    delivery = ingest(run)
    months = choose_months(run, request)
    open_books(run, months, request.restate)
    for as_of in months:
        with headed(month_name(as_of)):
            (close_month if as_of == months[-1] else close_in_one_task)(run, begin_close(run, as_of))
    record_success(run, months, delivery.input_hash)
    return months, delivery


def close_month(run: Run, close: Close) -> None:
    check_deliveries(close)
    products = gather_products(close)
    estimate_classical(close, products)
    rank_life_fits(close, products)
    estimates = estimate(close, judge_fixes(close, products))
    estimate_life_in_hours(close, estimates)
    explain_changes(run, close, forecast(close, estimates))
    reserve_campaigns(close, products)
    keep_books(close, products)
    cross_check(close, estimates)
    detect(close, estimates)
    find_standouts(close)


# For the earlier months of a backfill, where a task for each step would add a fifth to the time.
close_in_one_task = as_task("Closing the month", close_month)
