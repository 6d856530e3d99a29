-- name: declare
INSERT INTO store.fix_declarations BY NAME
SELECT
    $alert_id AS alert_id,
    (SELECT max(as_of) FROM store.closes) AS as_of,
    (SELECT max(close_id) FROM store.closes) AS after_close_id,
    $declared_at AS declared_at,
    month_date($from_month::INTEGER) AS from_month,
    $axis AS axis,
    $note AS note,
    $alert_axis AS alert_axis,
    $alert_ratio AS alert_ratio;

-- name: declared
SELECT month_number(from_month) AS from_month, axis, note, declared_at FROM declared_fixes WHERE alert_id = $alert_id;

-- name: to_judge
-- needs: store.fix_declarations
-- Each fix on record at that month, with its alert as last seen. That is at an earlier month, or at the one
-- in which the fix was recorded. An alert since revised past its fix, or onto another axis, counts as it was.
WITH declared AS (
    SELECT * FROM store.fix_declarations
    WHERE as_of <= month_date($as_of) AND after_close_id < $close_id
    QUALIFY row_number() OVER (PARTITION BY alert_id ORDER BY declared_at DESC) = 1 AND from_month IS NOT NULL
),
drivers AS (
    SELECT close_id, alert_id, string_agg(name, ' or ' ORDER BY driver) AS names
    FROM (
        SELECT close_id, alert_id, driver, string_agg(attribute || ' ' || value, ' and ' ORDER BY rank) AS name
        FROM store.alert_drivers WHERE basis <> 'share' GROUP BY ALL
    )
    GROUP BY ALL
)
SELECT
    alert.alert_id,
    alert.close_id AS alert_close_id,
    alert.product,
    alert.failure_mode,
    alert.kind,
    alert.axis AS alert_axis,
    month_number(alert.from_month) AS first,
    month_number(alert.through_month) AS last,
    alert.youngest_age,
    alert.oldest_age,
    CASE WHEN alert.confined THEN drivers.names END AS drivers,
    fix.alert_ratio,
    month_number(fix.from_month) AS from_month,
    fix.axis,
    fix.note,
    coalesce(earlier.verdict, 'too early') AS verdict_before,
    month_number(earlier.verdict_since) AS verdict_since
FROM declared AS fix
JOIN store.alerts AS alert ON alert.alert_id = fix.alert_id AND alert.axis = fix.alert_axis
JOIN store.closes AS seen ON seen.close_id = alert.close_id AND (seen.as_of < month_date($as_of) OR seen.as_of <= fix.as_of)
LEFT JOIN drivers ON drivers.close_id = alert.close_id AND drivers.alert_id = alert.alert_id
LEFT JOIN store.fixes AS earlier
    ON earlier.close_id = $previous_close_id AND earlier.alert_id = fix.alert_id
    AND earlier.from_month = fix.from_month AND earlier.axis = fix.axis
QUALIFY row_number() OVER (
    PARTITION BY alert.alert_id ORDER BY alert.from_month < fix.from_month DESC, seen.as_of DESC, seen.close_id DESC
) = 1
ORDER BY alert.alert_id;

-- name: mark_lines
-- The lines that have every attribute of the alert's drivers, and whether they are of one.
CREATE OR REPLACE TEMP TABLE marked_lines AS
WITH named AS (FROM store.alert_drivers WHERE close_id = $close_id AND alert_id = $alert_id AND basis <> 'share')
SELECT line_id, bool_or(matches) AS is_own
FROM (
    SELECT line_id, bool_and(own.value = named.value) AS matches, count(*) AS given
    FROM named JOIN store.attribute_values AS own USING (attribute)
    GROUP BY line_id, driver
)
GROUP BY line_id
HAVING sum(given) = (SELECT count(*) FROM named);

-- name: driver_shares
-- By lot. A lot of production goes by its own lines where they have the attributes, and else by its sales.
SELECT lot, arg_min(share, kind) FROM (
    SELECT
        kind,
        month_number(CASE $axis WHEN 'production' THEN production_month ELSE month END) AS lot,
        sum(units * is_own::INTEGER) / sum(units) AS share
    FROM store.unit_lines JOIN marked_lines USING (line_id)
    WHERE product = $product AND month <= month_date($as_of) AND units > 0 AND kind IN ('sales', $axis)
    GROUP BY ALL
)
WHERE lot IS NOT NULL
GROUP BY lot;

-- name: driver_claims
SELECT
    month_number(CASE $axis WHEN 'production' THEN production_month ELSE sale_month END)::BIGINT AS lot,
    month_number(claim_month)::BIGINT AS failed,
    sum(CASE WHEN is_own THEN quantity ELSE 0 END)::DOUBLE AS own,
    sum(CASE WHEN is_own IS NULL THEN quantity ELSE 0 END)::DOUBLE AS unknown
FROM store.known_claims LEFT JOIN marked_lines USING (line_id)
WHERE close_id = $close_id AND product = $product AND standing = 'counted' AND lot IS NOT NULL
    AND list_contains($modes::VARCHAR[], failure_mode)
GROUP BY ALL
ORDER BY ALL;

-- name: current
-- A verdict is news for a year. The failures come first.
SELECT * REPLACE (month_number(from_month) AS from_month, month_number(verdict_since) AS verdict_since)
FROM fixes
WHERE as_of = month_date($as_of) AND (
    date_diff('month', verdict_since, as_of) < 12
    OR verdict_due IS NOT NULL
    OR alert_id IN (SELECT alert_id FROM alert_history WHERE as_of = month_date($as_of) AND status <> 'resolved')
)
ORDER BY verdict, product, alert_id;

-- name: series
SELECT * REPLACE (month_number(month) AS month) FROM fix_series WHERE as_of = month_date($as_of) ORDER BY month;

-- name: failures
-- Those that the destination has not heard of. A fix with another month is another fix.
SELECT
    concat_ws('|', alert_id, fixes.from_month, fixes.axis) AS subject,
    'fix failed' AS reason,
    sentence || ' (Alert ' || alert_id || '.)' AS sentence
FROM fixes SEMI JOIN declared_fixes USING (alert_id, from_month, axis)
WHERE as_of = (SELECT max(as_of) FROM store.closes) AND verdict = 'failed' AND subject NOT IN (
    SELECT subject FROM store.notifications WHERE destination = $destination AND error IS NULL
)
ORDER BY product, alert_id;

-- name: first_lot
SELECT month_number(min(month)) FROM store.lots WHERE product = $product;
