"""An alert in plain words."""

from collections.abc import Iterator

from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.history import ALL_MODES
from warrantycast.steps.alerts import cause_sentences
from warrantycast.wording import about, expected, listed, long_month, money, whole

MOST_PEERS_NAMED = 3


def shifted(finding: Finding, cover: str | None = None) -> str:
    all_claims = f"claims under the {cover} cover" if cover else "claims"
    claims = all_claims if finding.mode == ALL_MODES else f'"{finding.mode}" claims'
    where, series = _where(finding), finding.series
    confined = finding.cause if finding.cause and finding.cause.confined else None
    if confined:
        opening = f"{claims} rose {where}, {cause_sentences.only_on(confined)}"
    elif finding.mode != ALL_MODES and series.observed[~series.affected].sum() < 1:
        opening = f'a new failure mode, "{finding.mode}", has appeared {where}'
    else:
        opening = f"{claims} {'rose' if finding.worse else 'fell'} {where}"
    what = f"{opening}, with {_against_expected(finding)}, {_times(finding, 'the usual rate')}."
    return " ".join([what, *cause_sentences.remarks(finding), *_remarks(finding)])


def _remarks(finding: Finding) -> Iterator[str]:
    if finding.kind == "batches" and finding.last is not None:
        yield "Later lots are back to normal."
    if finding.kind == "calendar" and finding.ages:
        yield (
            "The units were sold at about the same time, so the claims cannot tell whether this comes from "
            f"something that happened then or from their age, about {finding.ages[0]} months when it began."
        )
    if finding.peers:
        others = "on the same months' sales of" if finding.kind == "batches" else "at the same time on"
        yield f"Claims also rose {others} {listed(finding.peers, MOST_PEERS_NAMED)}."
        if not (finding.cause and finding.cause.drivers):
            yield "Together they are stronger evidence than each alone: look for a cause that they share."


def against_prior(source: str, finding: Finding, cover: str | None = None) -> str:
    units = f"under the {cover} cover, units" if cover else "units"
    return (
        f"{units} sold since {long_month(finding.first)} fail {'more' if finding.worse else 'less'} often "
        f"than expected from {source}, with {_against_expected(finding)}. "
        f"The estimate is {_times(finding, 'that rate')}."
    )


def passes_target(target: str, finding: Finding) -> str:
    verb = "are likely to pass" if finding.may_raise else "may still pass"
    return (
        f"units sold now {verb} {target}, at {_times(finding, 'the target')}. "
        f"All lots so far have {_against_expected(finding)} at the target."
    )


def also_passes(target: str, finding: Finding) -> str:
    return f"Units sold now are likely to pass {target}, at {_times(finding, 'the target')}."


def claims_target(percent: float) -> str:
    return f"the target of {percent:g} {'claim' if percent == 1 else 'claims'} per 100 units"


def cost_target(cost: float, currency: str) -> str:
    return f"the target cost of {money(f'{cost:,g}', currency)} a unit"


def to_come(finding: Finding, extra_cost: float | None, currency: str, is_bounded: bool = False) -> str:
    sentence = _extra(finding, extra_cost, currency)
    if is_bounded:
        sentence += " That is all that the product's reserve holds, and a rise of this size would bring more."
    return sentence


def _extra(finding: Finding, extra_cost: float | None, currency: str) -> str:
    claims = abs(finding.extra_claims)
    if claims < 0.5:
        return "That changes little in the claims still to come on the units already sold."
    count = f"{about(claims, 2) if claims >= 10 else whole(claims)} {'extra' if finding.worse else 'fewer'}"
    # The reserve may well expect a shift in all units to pass, and this figure does not.
    opening = "Expect" if finding.axis is Axis.LOT or finding.last is not None else "If it goes on, expect"
    sentence = f"{opening} about {count} claim{'s' * (claims >= 1.5)} on the units already sold"
    if extra_cost is None:
        return f"{sentence}."
    amount = money(about(abs(extra_cost), 2), currency)
    return f"{sentence}, {'costing' if finding.worse else 'saving'} {amount}."


def _where(finding: Finding) -> str:
    first = long_month(finding.first)
    units = "units made" if finding.series.axis == "production" else "units sold"
    if finding.kind == "lot":
        return f"on the {units} in {first}"
    if finding.kind == "age" and finding.ages:
        return f"on units {_aged(*finding.ages)}, as lots have reached that age since about {first}"
    span = f"since {first}" if finding.last is None else f"from {first} to {long_month(finding.last)}"
    if finding.first == finding.last:
        span = f"in {first}"
    if finding.kind == "calendar":
        return span if finding.ages else f"on units of all ages {span}"
    return f"on {units} {span}"


def _aged(youngest: int, oldest: int | None) -> str:
    if oldest is None:
        return f"{youngest} months old or more"
    return f"{youngest} months old" if youngest == oldest else f"{youngest} to {oldest} months old"


def _against_expected(finding: Finding) -> str:
    return f"{whole(finding.observed)} claims against {expected(finding.expected)} expected"


def _times(finding: Finding, reference: str) -> str:
    value, low, high = (
        about(figure, 2) for figure in (finding.ratio.value, finding.ratio.low, finding.ratio.high)
    )
    return f"{value} times {reference} (90% range {low} to {high})"
