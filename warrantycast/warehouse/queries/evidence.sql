-- name: alert
SELECT * REPLACE (
    month_number(as_of) AS as_of,
    month_number(first_as_of) AS first_as_of,
    month_number(from_month) AS from_month
)
FROM store.current_alerts
WHERE alert_id = upper(trim($alert_id));

-- name: history
SELECT strftime(as_of, '%Y-%m') AS as_of, status, kind, observed, expected, alert.rate_ratio, cause, verdict
FROM alert_history AS alert
LEFT JOIN (SELECT as_of, alert_id, verdict FROM fixes) USING (as_of, alert_id)
WHERE alert_id = $alert_id
ORDER BY 1;

-- name: drivers
SELECT
    string_agg(attribute || ' ' || value, ' and ' ORDER BY rank) AS name,
    basis, observed, expected, rate_ratio, rate_ratio_p05, rate_ratio_p95
FROM alert_drivers
WHERE alert_id = $alert_id
GROUP BY driver, basis, observed, expected, rate_ratio, rate_ratio_p05, rate_ratio_p95
ORDER BY driver;

-- name: linked
SELECT alert_id, product FROM alerts
WHERE lead_alert_id = $lead_alert_id AND alert_id <> $alert_id AND status <> 'resolved'
ORDER BY rank;

-- name: fixes
-- The latest verdict on each fix as it is on record; NULL until a close has judged it.
SELECT
    alert_id, strftime(from_month, '%Y-%m') AS from_month, axis, declared.note,
    strftime(judged.as_of, '%Y-%m') AS as_of, verdict, rate_ratio, sentence
FROM declared_fixes AS declared LEFT JOIN fixes AS judged USING (alert_id, from_month, axis)
QUALIFY row_number() OVER (PARTITION BY alert_id ORDER BY judged.as_of DESC) = 1;

-- name: gather_claims
CREATE OR REPLACE TEMP TABLE alert_claims AS
SELECT
    claim_id, serial, claim.product, production_month, sale_month, claim_month, report_month,
    date_diff('month', sale_month, claim_month) AS age, claim.failure_mode, quantity, cost, claim.usage,
    files.name AS source_file, sheet AS source_sheet, source_row, attributes.* EXCLUDE (line_id)
FROM (FROM store.placed_claims WHERE close_id = $close_id) AS claim
JOIN (FROM store.current_alerts WHERE alert_id = $alert_id) AS alert ON alert.product = claim.product
JOIN store.files USING (file_id)
LEFT JOIN store.line_attributes AS attributes USING (line_id)
WHERE standing = 'counted' AND report_month <= alert.last_as_of
    AND (
        alert.failure_mode IN (claim.failure_mode, cover || ' cover')
        OR alert.failure_mode = 'all' AND (cover IS NULL OR alert.kind = 'target')
    )
    AND CASE
        WHEN alert.kind IN ('prior', 'target') THEN true
        WHEN alert.youngest_age IS NOT NULL AND alert.kind = 'age'
            THEN date_diff('month', sale_month, claim_month) BETWEEN alert.youngest_age AND coalesce(alert.oldest_age, 9999)
        ELSE CASE alert.axis WHEN 'sale' THEN sale_month WHEN 'production' THEN production_month ELSE claim_month END
            BETWEEN alert.from_month AND coalesce(alert.through_month, alert.last_as_of)
    END
    AND (NOT alert.confined OR line_id IN (SELECT line_id FROM store.driver_lines WHERE alert_id = $alert_id AND is_own))
ORDER BY claim_month, claim_id, source_file, source_row;

-- name: gather_units
CREATE OR REPLACE TEMP TABLE alert_units AS
SELECT unit.* EXCLUDE (alert_id), attributes.* EXCLUDE (line_id)
FROM (FROM units_at_risk WHERE alert_id = $alert_id) AS unit
JOIN (SELECT product, serial, line_id FROM store.serials) USING (product, serial)
LEFT JOIN store.line_attributes AS attributes USING (line_id)
ORDER BY sale_month, serial;

-- name: totals
SELECT
    (SELECT coalesce(sum(quantity), 0) FROM alert_claims) AS claims,
    (SELECT count(*) FROM alert_units) AS units_at_risk,
    (SELECT count(*) FROM alert_units WHERE NOT is_certain) AS units_uncertain,
    coalesce(sum(units) FILTER (WHERE serial IS NOT NULL), 0) AS units_with_serial,
    coalesce(sum(units) FILTER (WHERE serial IS NULL), 0) AS units_without_serial
FROM store.unit_lines
WHERE kind = 'sales' AND product = $product AND units > 0;
