"""Judges each fix, and hands what the claims have shown of it to the model."""

from collections.abc import Sequence
from dataclasses import replace

from warrantycast.names import name_key
from warrantycast.stats.fixes.assessment import Assessment, Case, Driver, assess
from warrantycast.stats.fixes.record import Change
from warrantycast.stats.history import ALL_MODES
from warrantycast.stats.rises import Rise
from warrantycast.steps.estimate.fixes.sentences import verdict_sentence
from warrantycast.steps.estimate.one_product import CANNOT_FIT
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

WITHOUT_A_START = ("age", "prior", "target")
"""Kinds of alert that are about all units so far."""


def judge_fixes(close: Close, products: Sequence[Product], known_to: int | None = None) -> list[Product]:
    """The products as the model takes them. `known_to` leaves out the fixes recorded after that close."""
    by_key = {name_key(product.name): product for product in products}
    fixes = close.db.records(
        "fixes.to_judge",
        as_of=close.as_of,
        close_id=known_to or close.close_id,
        previous_close_id=close.previous.close_id if close.previous else None,
    )
    for fix in fixes:
        if not (product := by_key.get(name_key(fix["product"]))):
            continue
        try:
            found = assess(_case(close, fix, product))
        except CANNOT_FIT as error:
            note = f"The fix for alert {fix['alert_id']} could not be judged, so it is left out ({error})."
            close.save_notes([Note(product.name, "alerts", note, "warning")])
            continue
        close.save("fixes", [_row(close, fix, product, found)])
        close.save("fix_series", [{"alert_id": fix["alert_id"], **vars(found.progress)}])
        if found.rise:
            by_key[name_key(product.name)] = _with_rise(product, found.rise)
    return list(by_key.values())


def _case(close: Close, fix: Rows, product: Product) -> Case:
    mode = fix["failure_mode"]
    covers = {ALL_MODES: product.parts[0]} | {f"{each.cover} cover": each for each in product.covers}
    part = covers.get(mode)
    history = (part or product.part_for(mode)).history
    if mode == ALL_MODES and fix["kind"] == "target":
        history = product.history
    modes = tuple(each for each in history.modes if part or name_key(each) == name_key(mode))
    has_start = fix["kind"] not in WITHOUT_A_START
    axis = "production" if has_start and fix["alert_axis"] == "production" else "sale"
    return Case(
        history,
        modes,
        Change(
            fix["from_month"],
            first=fix["first"] if has_start else None,
            last=fix["last"] if has_start else None,
            of_months=fix["kind"] == "calendar",
            in_field=fix["axis"] == "failure",
            ages=(fix["youngest_age"] or 0, fix["oldest_age"]) if fix["kind"] == "age" else (0, None),
            ratio=fix["alert_ratio"],
        ),
        volumes=product.production if axis == "production" else None,
        driver=_driver(close, fix, product.name, modes, axis) if fix["drivers"] else None,
        goes_on=not product.terms.discontinued,
        before=fix["verdict_before"],
    )


def _driver(close: Close, fix: Rows, product: str, modes: Sequence[str], axis: str) -> Driver:
    db = close.db
    db.execute("fixes.mark_lines", close_id=fix["alert_close_id"], alert_id=fix["alert_id"])
    shares = db.execute("fixes.driver_shares", product=product, axis=axis, as_of=close.as_of).fetchall()
    claims = db.arrays(
        "fixes.driver_claims", close_id=close.close_id, product=product, axis=axis, modes=list(modes)
    )
    return Driver(dict(shares), **claims)


def _with_rise(product: Product, rise: Rise) -> Product:
    """A cover takes no notice of the modes that it lacks."""
    history = replace(product.history, rises=(*product.history.rises, rise))
    return replace(product, history=history, covers=tuple(_with_rise(each, rise) for each in product.covers))


def _row(close: Close, fix: Rows, product: Product, found: Assessment) -> Rows:
    is_unchanged = fix["verdict_since"] and found.verdict == fix["verdict_before"]
    row = {
        **{name: fix[name] for name in ("alert_id", "failure_mode", "from_month", "axis", "note")},
        "product": product.name,
        "verdict": found.verdict,
        "verdict_since": fix["verdict_since"] if is_unchanged else close.as_of,
        "verdict_due": found.wait and close.as_of + found.wait,
        "chance_worked": found.chance_worked,
        "confined": found.within_driver,
        "forecast_credit": found.credit,
        "sentence": verdict_sentence(fix, product.name, found, close.as_of),
    }
    if comparison := found.comparison:
        ratio = comparison.over(comparison.if_bad) or ()
        row |= zip(("rate_ratio", "rate_ratio_p05", "rate_ratio_p95"), ratio, strict=False)
        row |= {
            "observed": comparison.claims,
            "expected_unfixed": comparison.if_bad.claims,
            "expected_usual": comparison.if_usual.claims,
            "oldest_age": comparison.oldest_age,
        }
    return row
