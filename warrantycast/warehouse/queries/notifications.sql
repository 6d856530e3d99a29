-- name: news
-- What one destination has yet to hear, the costliest alert first.
WITH attempts AS (
    SELECT * FROM store.notifications WHERE destination = CASE WHEN by_recipient THEN $destination ELSE $whole_url END
),
sent AS (
    SELECT * FROM attempts WHERE error IS NULL QUALIFY attempted_at = max(attempted_at) OVER (PARTITION BY subject)
),
undelivered AS (
    SELECT * FROM attempts
    QUALIFY attempted_at = max(attempted_at) OVER (PARTITION BY subject) AND error IS NOT NULL
),
compared AS (
    SELECT
        alerts.*,
        alerts.observed - alerts.expected + alerts.extra_claims AS excess,
        sent.subject IS NOT NULL AS was_sent,
        alert_id IN (SELECT subject FROM undelivered) AS is_retry,
        alerts.rate_ratio >= $worse_ratio * sent.rate_ratio AND rate_ratio_p05 > sent.rate_ratio AS rate_rose,
        excess >= $worse_excess * greatest(sent.excess_claims, 1) AS spread,
        alerts.cause IS NOT NULL AND NOT EXISTS (
            SELECT 1 FROM alert_history AS past
            WHERE past.alert_id = alerts.alert_id AND past.as_of <= sent.as_of AND past.cause IS NOT NULL
        ) AS gained_cause,
        alerts.confined AND NOT EXISTS (
            SELECT 1 FROM alert_history AS past
            WHERE past.alert_id = alerts.alert_id AND past.as_of = sent.as_of AND past.confined AND past.cause = alerts.cause
        ) AS narrowed,
        EXISTS (
            SELECT 1 FROM alert_history AS past
            WHERE past.alert_id = alerts.alert_id AND past.status = 'resolved' AND past.as_of > sent.as_of
        ) AS came_back
    FROM alerts LEFT JOIN sent ON sent.subject = alert_id
    WHERE direction = 'degraded' OR $improvements
),
findings AS (
    SELECT concat_ws('|', check_name, product, month) AS subject, product, message
    FROM data_checks
    WHERE missing_data AND is_new AND as_of >= month_date($first_as_of)
)
SELECT subject, reason, sentence, rate_ratio, excess_claims, lead_alert_id, shared_cause
FROM (
    SELECT
        rank,
        alert_id AS subject,
        CASE
            WHEN NOT was_sent THEN 'new'
            -- The ratio of fewer units is higher, without anything having got worse.
            WHEN NOT came_back AND (gained_cause OR narrowed AND rate_rose) THEN 'explained'
            ELSE 'worse'
        END AS reason,
        sentence || ' (Alert ' || alert_id || ', ' || status || '.)' AS sentence,
        rate_ratio,
        excess AS excess_claims,
        lead_alert_id,
        shared_cause
    FROM compared
    WHERE is_retry
        OR NOT was_sent AND (status = 'open' OR status = 'resolved' AND first_as_of >= month_date($first_as_of))
        OR was_sent AND status <> 'resolved' AND direction = 'degraded'
            AND (rate_rose OR came_back OR gained_cause OR spread AND status = 'open')
    UNION ALL BY NAME
    SELECT DISTINCT ON (subject) subject, 'missing' AS reason, sentence
    FROM (
        SELECT subject, concat_ws(': ', product, message) AS sentence FROM findings ANTI JOIN sent USING (subject)
        UNION ALL
        SELECT subject, sentence FROM undelivered WHERE reason = 'missing'
    )
)
ORDER BY rank NULLS LAST, subject;

-- name: listing
SELECT alert_id, status, direction, strftime(first_as_of, '%Y-%m') AS first_as_of, product, failure_mode, kind,
    rate_ratio, extra_claims, extra_cost, sentence, note
FROM alerts
WHERE status <> 'resolved' OR $resolved_too
ORDER BY rank;

-- name: have_report
SELECT DISTINCT destination
FROM store.notifications
WHERE reason = 'report' AND as_of = month_date($as_of) AND error IS NULL;
