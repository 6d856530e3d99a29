"""Charts of how a product fails: by age, by failure mode, against its prior, and in its alerts."""

from warrantycast.reports import axes
from warrantycast.reports.charts import Axis, Chart, Colour, Mark, Series
from warrantycast.reports.facts import ProductFacts, Row, column, ranges
from warrantycast.reports.figures import NAMES, PER_THOUSAND, per_thousand
from warrantycast.wording import counted, expected, percent, whole, with_unit

# The table under the chart lists them all.
_MODES_DRAWN = 8
# A smaller move of the estimate is not worth a reader's notice.
_SMALL_MOVE = 0.05

_CLASSICAL_LOOKS: dict[str, tuple[Mark, Colour]] = {
    "kaplan_meier": ("rings", "ink"),
    "em": ("points", "green"),
}
_MONTH_NOUNS = {"sale": "lot", "production": "production month", "failure": "month"}


def failure_by_age(product: ProductFacts) -> Chart | None:
    model = product.curve("model")
    if not model or not model[-1]["cumulative"]:
        return None
    half_way = next(row["age"] for row in model if row["cumulative"] >= model[-1]["cumulative"] / 2)
    when = f"within {counted(half_way, 'month')} of the sale" if half_way else "in the month of sale"
    unseen = [row["age"] for row in model if row["extrapolated"]]
    mean, low, high = (_thousandfold(model, f"cumulative{end}") for end in ("", "_p05", "_p95"))
    series = [Series("Model: a unit sold now", "line", column(model, "age"), mean, low, high)]
    series += [
        _classical(product, fit["method"]) for fit in product.classical_fits if fit["chosen"] is not False
    ]
    return Chart(
        f"Half of the claims under warranty are expected {when}",
        axes.AGE,
        axes.CLAIMS_ADDED_UP,
        series,
        note=_by_age_note(has_classical=len(series) > 1, extrapolated=bool(unseen)),
        marker=(max(unseen[0] - 0.5, 0), "Extrapolated from here") if unseen else None,
    )


def modes_by_cost(product: ProductFacts, currency: str) -> Chart | None:
    """By claims, for a product without costs."""
    if len(product.modes) < 2:
        return None
    priced = (
        all(mode["cost"] is not None for mode in product.modes) and sum(column(product.modes, "cost")) > 0
    )
    measure = "cost" if priced else "claims"
    modes = sorted(product.modes, key=lambda mode: -mode[measure])
    drawn = [mode for mode in modes if not mode["codes_pooled"]][:_MODES_DRAWN]
    if not drawn:  # a pool of rare codes is nothing that an engineer can go after
        return None
    share = drawn[0][measure] / sum(column(modes, measure))
    return Chart(
        f"“{drawn[0]['failure_mode']}” accounts for {percent(share)} of the {measure} so far",
        Axis("Failure mode", "name"),
        Axis(with_unit("Cost so far", currency)) if priced else axes.claims_so_far(),
        [Series("", "bars", column(drawn, "failure_mode"), column(drawn, measure))],
        note="Rare codes are left out here. The table has them." * any(column(modes, "codes_pooled")),
    )


def prior_and_posterior(product: ProductFacts) -> Chart | None:
    prior = product.prior
    if prior is None:
        return None
    before, after = per_thousand(prior, "prior").mean, per_thousand(prior).mean
    title = f"Its own record left the estimate near {after} claims per 1,000 units"
    if abs(prior["moved"] - 1) > _SMALL_MOVE and before != after:
        verb = "raised" if prior["moved"] > 1 else "lowered"
        title = f"Its own record {verb} the estimate from {before} to {after} claims per 1,000 units"
    mean, low, high = (
        [PER_THOUSAND * prior[f"{belief}_{part}"] for belief in ("prior", "posterior")]
        for part in ("mean", "p05", "p95")
    )
    weight = whole(100 * prior["prior_weight"]) if prior["prior_weight"] >= 0.01 else "under 1"
    return Chart(
        title,
        Axis("Estimate", "name"),
        Axis("Claims per 1,000 units"),
        [Series("Estimate", "points", ["Before (prior)", "Now (posterior)"], mean, low, high)],
        note=f"The prior is what was expected before any claim came in, from {prior['source_detail']}. "
        f"It still makes up {weight}% of the estimate.",
    )


def alert_evidence(alert: Row, rows: list[Row]) -> list[Chart]:
    """When it happened, and where, if it has drivers."""
    if not rows:
        return []
    return [_over_time(alert, rows), *([_by_driver(alert)] if alert["comparisons"] else [])]


def _by_driver(alert: Row) -> Chart:
    def bars(name: str, rows: list[Row], colour: Colour) -> Series:
        ratio, low, high = ranges(rows, "rate_ratio")
        return Series(name, "bars", column(rows, "label"), ratio, low, high, colour)

    drivers, others = (
        [row for row in alert["comparisons"] if row["is_driver"] is wanted] for wanted in (True, False)
    )
    return Chart(
        f"The change lies with {alert['cause']}",
        Axis("Group", "name"),
        Axis("Claims over those expected"),
        [
            bars("Named in the alert", drivers, "orange" if alert["direction"] == "degraded" else "green"),
            bars("For comparison", others, "grey"),
        ],
        note="For the alert's lots and months. 1 is normal, and the whiskers are the 90% range.",
    )


def _over_time(alert: Row, rows: list[Row]) -> Chart:
    noun = _MONTH_NOUNS[rows[0]["axis"]]
    affected = [row for row in rows if row["affected"]]
    others = [row for row in rows if not row["affected"]]
    usual, low, high = ranges(rows, "expected")
    series = [
        Series(f"Other {noun}s", "bars", column(others, "month"), column(others, "observed"), colour="grey"),
        Series(
            "In the alert",
            "bars",
            column(affected, "month"),
            column(affected, "observed"),
            colour="orange" if alert["direction"] == "degraded" else "green",
        ),
        Series("Expected", "line", column(rows, "month"), usual, low, high),
    ]
    return Chart(
        f"{counted(alert['observed'], 'claim')} in {counted(len(affected), noun)}, "
        f"against {expected(alert['expected'])} expected",
        axes.MONTH_OF[rows[0]["axis"]],
        axes.claims_so_far(alert["failure_mode"]),
        [each for each in series if len(each.x)],
        note="Only the units that the alert names are counted." if alert["confined"] else "",
    )


def _classical(product: ProductFacts, method: str) -> Series:
    curve = product.curve(method)
    mark, colour = _CLASSICAL_LOOKS.get(method, ("dashes", "orange"))
    values = _thousandfold(curve, "cumulative")
    return Series(f"{NAMES[method]}: all lots", mark, column(curve, "age"), values, colour=colour)


def _by_age_note(has_classical: bool, extrapolated: bool) -> str:
    sentences = ["The forecast and the reserve use the model."]
    if has_classical:
        sentences.append(
            "The classical estimates pool all lots and ignore late reports, so they lag behind any change."
        )
    if extrapolated:
        sentences.append("No unit has yet been seen at the ages past the dotted line.")
    return " ".join(sentences)


def _thousandfold(rows: list[Row], name: str) -> list[float | None]:
    return [None if row[name] is None else PER_THOUSAND * row[name] for row in rows]
