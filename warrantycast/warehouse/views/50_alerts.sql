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
        ORDER BY resolved, direction, abs(extra_cost) DESC NULLS LAST, abs(extra_claims) DESC, alert_id
    ) AS rank,  -- Place in that month, from 1: degraded before improved, the costliest first, resolved last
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
    note  -- Note of that acknowledgement
FROM store.alerts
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
    ) AS rank,  -- Place, from 1: degraded before improved, the costliest first, resolved last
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
    given.note  -- Note of that acknowledgement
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
