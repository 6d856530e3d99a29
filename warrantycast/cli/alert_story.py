"""What `warrantycast alerts show` prints."""

from typing import TYPE_CHECKING

from warrantycast.cli.terminal import say, show_table
from warrantycast.months import month_name
from warrantycast.wording import about, counted, expected, whole

if TYPE_CHECKING:
    from warrantycast.steps.alerts.evidence import Evidence

_BASES = {"rate": "its units' rate", "share": "its share of the claims", "timing": "when it came in"}


def tell_story(evidence: "Evidence") -> None:
    alert = evidence.alert
    raised = month_name(alert["first_as_of"])
    say(
        f"{alert['alert_id']}  {alert['status']}, {alert['direction']}, raised at the close of {raised}",
        "bold",
    )
    say(alert["sentence"] + (f"\nNote: {alert['note']}" if alert["note"] else ""))
    if evidence.linked:
        others = ", ".join(f"{each['alert_id']} ({each['product']})" for each in evidence.linked)
        say(f"Linked through {alert['shared_cause']} with {others}.")
    _drivers(evidence)
    _history(evidence)
    _fix(evidence)
    say("\nFiles", "bold")
    say(_claims(evidence))
    say(_units(evidence))


def _drivers(evidence: "Evidence") -> None:
    if evidence.drivers:
        show_table(
            ["Driver", "Claims", "Expected", "Ratio", "90% range", "Judged by"],
            [
                [
                    row["name"],
                    whole(row["observed"]),
                    expected(row["expected"]),
                    about(row["rate_ratio"], 2),
                    f"{about(row['rate_ratio_p05'], 2)} to {about(row['rate_ratio_p95'], 2)}",
                    _BASES[row["basis"]],
                ]
                for row in evidence.drivers
            ],
            "\nWhere it comes from",
        )


def _history(evidence: "Evidence") -> None:
    extras = {"Cause": "cause", "Fix": "verdict"}
    extras = {header: name for header, name in extras.items() if any(row[name] for row in evidence.history)}
    show_table(
        ["Close", "Status", "Kind", "Claims", "Expected", "Ratio", *extras],
        [
            [
                *(row[name] for name in ("as_of", "status", "kind")),
                whole(row["observed"]),
                expected(row["expected"]),
                about(row["rate_ratio"], 2),
                *(row[name] for name in extras.values()),
            ]
            for row in evidence.history
        ],
        "\nClose by close",
    )


def _fix(evidence: "Evidence") -> None:
    if fix := evidence.fix:
        say(f"\nFix from {fix['from_month']}" + (f": {fix['note']}" if fix["note"] else ""), "bold")
        say(fix["sentence"] or "It has not been judged yet. The next `warrantycast run` does that.")
    elif evidence.alert["direction"] == "degraded":
        name = evidence.alert["alert_id"]
        say(f"\nNo fix is on record. `warrantycast alerts fix {name} --from YYYY-MM` records one.")


def _claims(evidence: "Evidence") -> str:
    claims, counted_by_alert = evidence.totals["claims"], round(evidence.alert["observed"])
    line = f"The {counted(claims, 'claim')} behind it: {evidence.claims_file}"
    if claims == counted_by_alert:
        return line
    return (
        f"{line}\n  The alert counts {counted_by_alert:,}. It shares out the claims that lack a date or an "
        "attribute, while the file has only those known to belong, as the inbox now stands."
    )


def _units(evidence: "Evidence") -> str:
    alert, totals = evidence.alert, evidence.totals
    if not evidence.units_file:
        return (
            f"The units at risk cannot be listed, as the sales of {alert['product']} have no serials. Export "
            "the sales with a row for each unit and a serial column, and run the close again."
        )
    lines = [f"The {counted(totals['units_at_risk'], 'unit')} still at risk: {evidence.units_file}"]
    if alert["status"] == "resolved" or alert["direction"] == "improved":
        lines.append("Only a standing alert of a worse rate has any.")
    if uncertain := totals["units_uncertain"]:
        lines.append(f"{uncertain:,} of them lack the date or attribute that would tell; see is_certain.")
    if without := totals["units_without_serial"]:
        lines.append(
            f"The sales also have {counted(without, 'unit')} without a serial, which it cannot list."
        )
    return "\n  ".join(lines)
