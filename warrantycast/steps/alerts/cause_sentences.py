"""An alert's drivers, and what it shares with other alerts, in plain words."""

from collections.abc import Iterator, Sequence

from warrantycast.stats.detection.causes.naming import has_moved
from warrantycast.stats.detection.finding import Cause, Finding, Group
from warrantycast.stats.detection.identity import LEVEL_KINDS
from warrantycast.stats.detection.scan import SMALLEST_RATIO
from warrantycast.stats.detection.shift import Value
from warrantycast.wording import about, counted, expected, listed, whole

MOST_PRODUCTS_NAMED = 3

_PREPOSITIONS = {
    "supplier": "from",
    "batch": "from",
    "plant": "built at",
    "line": "built on",
    "dealer": "of",
    "region": "in",
    "country": "in",
}


def named(values: Sequence[Value]) -> str:
    """Such as "supplier Beta and plant East"."""
    return _joined([_value(each) for each in _in_order(values)], "and")


def label(values: Sequence[Value]) -> str:
    """Short enough for a chart on a phone."""
    return named(values) if len(values) == 1 else ", ".join(value.name for value in _in_order(values))


def in_short(cause: Cause | None) -> str | None:
    if not cause or not cause.drivers:
        return None
    leading, within = cause.leading, cause.within
    return ", ".join(
        [" or ".join(named(each.values) for each in leading), *(named(each.values) for each in within)]
    )


def only_on(cause: Cause) -> str:
    """What a confined rise is on."""
    certain = cause.others is not None and cause.others.ratio.value <= SMALLEST_RATIO
    return f"{'but only' if certain else 'above all'} on {_units(cause.leading)}"


def remarks(finding: Finding) -> Iterator[str]:
    cause = finding.cause
    if not cause or not cause.attributes:
        return
    if not cause.drivers:
        attributes = _joined([_noun(each) for each in cause.attributes], "or")
        yield f"No {attributes} accounts for it, as far as the claims show."
        if lead := cause.best_lead:
            yield (
                f"The best lead is {named(lead.values)}, with {counted(lead.observed, 'claim')} against "
                f"{expected(lead.expected)} expected, but that may be chance."
            )
        return
    leading, within = cause.leading, cause.within
    if not cause.others:
        yield (
            f"It began as units {_having(leading[0].values)} took the place of the others, so no units of "
            "the same months are left to compare them with."
        )
    elif leading[0].basis == "rate":
        yield _by_rate(finding, leading, cause.others, cause.confined)
    else:
        rest = _the_rest("claims", cause.others, finding)
        yield f"It lies in {_claims(leading)}. {rest} {_weaker(leading)}"
    if cause.rivals:
        yield f"The claims cannot tell this from {_joined([_value(each) for each in cause.rivals], 'or')}."
    if within:
        yield f"On those units it lies in claims with {named(within[0].values)}, going by their share alone."


def not_traced(attributes: Sequence[str]) -> str:
    nouns = _joined([_noun(each) for each in attributes], "or")
    return f"The claims give no {nouns}: add that, or serials to both claims and units, to look there."


def linked(products: Sequence[str], values: Sequence[Value]) -> str:
    alerts = "alert" if len(products) == 1 else "alerts"
    return f"It shares {named(values)} with the {alerts} on {listed(products, MOST_PRODUCTS_NAMED)}."


def _by_rate(finding: Finding, drivers: Sequence[Group], others: Group, confined: bool) -> str:
    rest = _the_rest("units", others, finding)
    if confined:
        return rest
    each = (f"units {_having(driver.values)}, at {_times(driver, finding)}" for driver in drivers)
    return f"It is largest on {', and on '.join(each)}. {rest}"


def _the_rest(noun: str, others: Group, finding: Finding) -> str:
    ratio = others.ratio.value if finding.worse else 1 / max(others.ratio.value, 1e-9)
    if has_moved(others, finding.worse) or finding.kind in LEVEL_KINDS:
        return f"Other {noun} are at {_times(others, finding)}."
    if ratio > SMALLEST_RATIO:
        return f"Other {noun} are at {_times(others, finding)}, which may be chance."
    return f"Other {noun} are normal."


def _claims(drivers: Sequence[Group]) -> str:
    return ", and in ".join(
        f"claims with {named(each.values)}, {whole(each.observed)} against {expected(each.expected)} expected"
        for each in drivers
    )


def _weaker(drivers: Sequence[Group]) -> str:
    attributes = dict.fromkeys(_noun(one.attribute) for each in drivers for one in _in_order(each.values))
    return (
        f"No units are counted by {' and '.join(attributes)}, so that is a change in the claims' shares, "
        "which is weaker evidence than a rate."
    )


def _units(drivers: Sequence[Group]) -> str:
    return "units " + " or ".join(_having(each.values) for each in drivers)


def _having(values: Sequence[Value]) -> str:
    return " ".join(f"{_PREPOSITIONS.get(one.attribute, 'with')} {_value(one)}" for one in _in_order(values))


def _in_order(values: Sequence[Value]) -> list[Value]:
    """Whichever was found first, so that one cause reads the same at every close and on every product."""
    return sorted(values, key=lambda one: (one.attribute != "supplier", one.attribute == "part", one))


def _value(value: Value) -> str:
    noun = _noun(value.attribute)
    return value.name if noun in value.name.lower().split() else f"{noun} {value.name}"


def _noun(attribute: str) -> str:
    return attribute.replace("_", " ")


def _joined(words: Sequence[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _times(group: Group, finding: Finding) -> str:
    reference = {"prior": "that rate", "target": "the target"}.get(finding.kind, "the usual rate")
    return f"{about(group.ratio.value, 2)} times {reference}"
