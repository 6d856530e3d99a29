-- name: owed
-- What failed to go out since the latest close, by destination. An earlier failure is about other figures.
WITH latest AS (
    SELECT closes.as_of, runs.started_at
    FROM store.closes JOIN store.runs USING (run_id)
    ORDER BY closes.as_of DESC, close_id DESC
    LIMIT 1
)
SELECT strftime(as_of, '%Y-%m') AS month, destination, reason = 'report' AS is_report,
    min(attempted_at) AS first_tried, max(attempted_at) AS last_tried
FROM store.notifications JOIN latest USING (as_of)
WHERE attempted_at >= started_at
GROUP BY ALL
HAVING bool_and(error IS NOT NULL);
