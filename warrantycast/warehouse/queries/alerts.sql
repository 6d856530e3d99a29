-- name: acknowledge
INSERT INTO store.acknowledgements BY NAME
SELECT alert_id, (SELECT max(as_of) FROM store.closes) AS as_of, $acknowledged_at AS acknowledged_at, $note AS note
FROM alerts
WHERE alert_id = upper(trim($alert_id))
RETURNING alert_id;

-- name: last_seen
-- needs: store.alerts
-- Each alert at the latest earlier month that has it. One that only a replaced revision has can lend its id,
-- so that acknowledgements survive a restatement.
SELECT
    alert_id,
    product,
    kind,
    direction = 'degraded' AS worse,
    failure_mode AS mode,
    month_number(from_month) AS first,
    month_number(first_as_of) AS first_as_of,
    close_id IS NOT DISTINCT FROM $previous_close_id AND NOT resolved AS standing,
    close_id IN (SELECT close_id FROM store.latest_closes WHERE as_of < month_date($as_of)) AS is_earlier
FROM store.alerts JOIN store.closes USING (close_id)
QUALIFY row_number() OVER (PARTITION BY alert_id ORDER BY is_earlier DESC, as_of DESC, close_id DESC) = 1
ORDER BY alert_id;

-- name: claim_costs
SELECT product, failure_mode, cost FROM store.costs_per_claim WHERE close_id = $close_id AND cost IS NOT NULL;

-- name: reserved_claims
SELECT product, claims FROM store.reserves WHERE close_id = $close_id AND product IS NOT NULL;

-- name: carry_over
-- The alerts of the previous close that this one did not find again are resolved, unless nobody could look.
INSERT INTO store.alerts
SELECT * REPLACE (
    $close_id AS close_id,
    NOT list_contains($unchecked::VARCHAR[], alert_id) AS resolved,
    NULL AS lead_alert_id,
    NULL AS shared_cause
)
FROM store.alerts
WHERE
    close_id = $previous_close_id
    AND NOT resolved
    AND alert_id NOT IN (SELECT alert_id FROM store.alerts WHERE close_id = $close_id);

-- name: carry_over_drivers
INSERT INTO store.alert_drivers
SELECT * REPLACE ($close_id AS close_id)
FROM store.alert_drivers
WHERE
    close_id = $previous_close_id
    AND alert_id IN (SELECT alert_id FROM store.alerts WHERE close_id = $close_id AND last_as_of < month_date($as_of));
