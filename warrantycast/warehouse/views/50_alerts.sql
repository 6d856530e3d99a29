-- One row per acknowledgement. An alert may have several; the other views show the latest.
CREATE VIEW acknowledgements AS
SELECT
    alert_id,  -- Alert acknowledged
    as_of,  -- Latest month closed at the time
    acknowledged_at,  -- When, in UTC
    note  -- What the user wrote
FROM store.acknowledgements;

-- Alerts as they stood at each close: one row per month closed and alert that stood or was resolved then.
CREATE VIEW alert_history AS
SELECT
    closed.as_of,  -- Month closed
    row_number() OVER (
        PARTITION BY closed.as_of
        ORDER BY
            resolved, direction, linked_cost DESC NULLS LAST, linked_claims DESC, coalesce(lead_alert_id, alert_id),
            abs(extra_cost) DESC NULLS LAST, abs(extra_claims) DESC, alert_id
    ) AS rank,  -- Place in that month, from 1: degraded before improved, the costliest first, resolved last; linked alerts stand together, by their sum
    alert_id,  -- Name of the alert, the same at every close
    product,  -- Product
    failure_mode,  -- Failure mode; 'all' for the whole product
    kind,  -- 'batches' (a run of lots), 'lot' (one lot), 'calendar' (all units at once), 'age' (each lot as it reaches some age), 'prior' (a new product against its prior) or 'target'; revised as evidence grows
    direction,  -- 'degraded' or 'improved'
    first_as_of,  -- Month whose close raised the alert
    last_as_of,  -- Last month at whose close the alert stood
    CASE
        WHEN resolved THEN 'resolved' WHEN acknowledged_at IS NULL THEN 'open' ELSE 'acknowledged'
    END AS status,  -- 'open', 'acknowledged' or 'resolved', before the next month was closed
    sentence,  -- What happened, in plain words
    axis,  -- What from_month and through_month are months of: 'sale', 'production' or 'failure'
    from_month,  -- First lot or month affected
    through_month,  -- Last lot or month affected; NULL while the change goes on
    observed,  -- Claims so far on what is affected
    expected,  -- Claims expected there had nothing changed, or at the prior's or the target's level
    rate_ratio,  -- Claim rate over the expected rate
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95,  -- Upper end of the 90% range of rate_ratio
    extra_claims,  -- Claims still to come on units already sold, beyond those expected; negative for an improvement
    extra_cost,  -- Cost of extra_claims; NULL when the product has no costs
    acknowledged_at,  -- When it was last acknowledged, in UTC
    note,  -- Note of that acknowledgement
    youngest_age,  -- First age affected, in months; NULL when all are
    oldest_age,  -- Last age affected; NULL when older units are affected too
    cause,  -- Its drivers in a few words; NULL when it has none
    coalesce(confined, false) AS confined,  -- Whether the other units are normal, so that its figures and its series are of its drivers' units alone
    lead_alert_id,  -- The costliest of the alerts that it is linked with, which may be itself; NULL when it stands alone
    shared_cause  -- The part, supplier or plant that those alerts share
FROM (
    SELECT *, sum(abs(extra_cost)) OVER linked AS linked_cost, sum(abs(extra_claims)) OVER linked AS linked_claims
    FROM store.alerts
    WINDOW linked AS (PARTITION BY close_id, coalesce(lead_alert_id, alert_id))
)
JOIN store.latest_closes AS closed USING (close_id)
LEFT JOIN (
    SELECT close_id, alert_id, max(acknowledged_at) AS acknowledged_at, arg_max(note, acknowledged_at) AS note
    FROM store.acknowledgements AS given JOIN store.latest_closes AS later ON given.as_of <= later.as_of
    GROUP BY ALL
) USING (close_id, alert_id);

-- One row per alert ever raised, as it stands now.
CREATE VIEW alerts AS
SELECT
    row_number() OVER (
        ORDER BY status = 'resolved', as_of DESC, latest.rank
    ) AS rank,  -- Place, from 1: degraded before improved, the costliest first, resolved last; linked alerts stand together, by their sum
    alert_id,  -- Name of the alert, the same at every close
    product,  -- Product
    failure_mode,  -- Failure mode; 'all' for the whole product
    kind,  -- 'batches' (a run of lots), 'lot' (one lot), 'calendar' (all units at once), 'age' (each lot as it reaches some age), 'prior' (a new product against its prior) or 'target'; revised as evidence grows
    direction,  -- 'degraded' or 'improved'
    first_as_of,  -- Month whose close raised the alert
    last_as_of,  -- Last month at whose close the alert stood
    CASE
        WHEN status = 'open' AND given.note IS NOT NULL THEN 'acknowledged' ELSE status
    END AS status,  -- 'open', 'acknowledged' or 'resolved'
    sentence,  -- What happened, in plain words
    axis,  -- What from_month and through_month are months of: 'sale', 'production' or 'failure'
    from_month,  -- First lot or month affected
    through_month,  -- Last lot or month affected; NULL while the change goes on
    observed,  -- Claims so far on what is affected
    expected,  -- Claims expected there had nothing changed, or at the prior's or the target's level
    rate_ratio,  -- Claim rate over the expected rate
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95,  -- Upper end of the 90% range of rate_ratio
    extra_claims,  -- Claims still to come on units already sold, beyond those expected; negative for an improvement
    extra_cost,  -- Cost of extra_claims; NULL when the product has no costs
    given.acknowledged_at,  -- When it was last acknowledged, in UTC
    given.note,  -- Note of that acknowledgement
    youngest_age,  -- First age affected, in months; NULL when all are
    oldest_age,  -- Last age affected; NULL when older units are affected too
    cause,  -- Its drivers in a few words; NULL when it has none
    confined,  -- Whether the other units are normal, so that its figures and its series are of its drivers' units alone
    lead_alert_id,  -- The costliest of the alerts that it is linked with, which may be itself; NULL when it stands alone
    shared_cause  -- The part, supplier or plant that those alerts share
FROM (SELECT * FROM alert_history QUALIFY as_of = max(as_of) OVER (PARTITION BY alert_id)) AS latest
LEFT JOIN (
    SELECT alert_id, max(acknowledged_at) AS acknowledged_at, arg_max(note, acknowledged_at) AS note
    FROM store.acknowledgements
    GROUP BY alert_id
) AS given USING (alert_id)
ORDER BY 1;

-- The chart that shows an alert: one row per month closed, alert standing then, and lot or month of failure.
CREATE VIEW alert_series AS
SELECT
    as_of,  -- Month closed
    alert_id,  -- Alert
    axis,  -- What month is a month of: 'sale', 'production' or 'failure'
    month,  -- The lot, or the month of failure
    series.observed,  -- Claims reported so far, of the alert's failure mode; untraced claims are shared out among lots
    series.expected,  -- Claims expected by now had nothing changed
    expected_p05,  -- Lower end of the 90% range of an ordinary lot or month
    expected_p95,  -- Upper end of that range
    affected  -- Whether the alert is about this lot or month
FROM store.alert_series AS series
JOIN store.alerts USING (close_id, alert_id)
JOIN store.latest_closes USING (close_id);

-- What accounted for each alert's excess at each close: one row per month closed, alert and attribute value named.
CREATE VIEW alert_driver_history AS
SELECT
    as_of,  -- Month closed
    alert_id,  -- Alert
    rank,  -- Place within the alert, from 1
    attribute,  -- Such as 'plant' or 'supplier'
    value,  -- Its value
    observed,  -- Claims so far on the driver, in the alert's lots, months, ages and failure mode
    expected,  -- Claims expected there had nothing changed
    rate_ratio,  -- observed over expected
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95,  -- Upper end of the 90% range of rate_ratio
    driver,  -- Number of the driver. The two values of a pair have the same one, and the pair's figures
    basis  -- 'rate' (units carry the attribute), 'share' (only claims do, which is weaker) or 'timing' (the value came in with these lots, and no other units compare)
FROM store.alert_drivers JOIN store.latest_closes USING (close_id);

-- What accounts for each alert's excess, as the alerts view has it: one row per alert and attribute value named.
CREATE VIEW alert_drivers AS
SELECT
    alert_id,  -- Alert
    rank,  -- Place within the alert, from 1
    attribute,  -- Such as 'plant' or 'supplier'
    value,  -- Its value
    observed,  -- Claims so far on the driver, in the alert's lots, months, ages and failure mode
    expected,  -- Claims expected there had nothing changed
    rate_ratio,  -- observed over expected
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95,  -- Upper end of the 90% range of rate_ratio
    driver,  -- Number of the driver. The two values of a pair have the same one, and the pair's figures
    basis  -- 'rate' (units carry the attribute), 'share' (only claims do, which is weaker) or 'timing' (the value came in with these lots, and no other units compare)
FROM alert_driver_history
SEMI JOIN (SELECT alert_id, max(as_of) AS as_of FROM alert_history GROUP BY alert_id) USING (alert_id, as_of)
ORDER BY alert_id, rank;

-- The chart that shows an alert's drivers: one row per month closed, alert with drivers, and group of its claims.
CREATE VIEW alert_comparisons AS
SELECT
    as_of,  -- Month closed
    alert_id,  -- Alert
    place,  -- Order in the chart, from 1
    label,  -- The group, in words
    is_driver,  -- Whether the alert names it
    observed,  -- Its claims so far, in the alert's lots, months, ages and failure mode
    expected,  -- Claims expected there had nothing changed
    rate_ratio,  -- observed over expected
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95  -- Upper end of the 90% range of rate_ratio
FROM store.alert_comparisons JOIN store.latest_closes USING (close_id);
