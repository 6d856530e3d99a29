-- name: take
WITH kinds AS (
    SELECT
        kind, min(file_id) < max(file_id) AS in_several_files, min(quantity) < 0 OR min(cost) < 0 AS is_negative,
        count(COLUMNS(['status', 'payment_status', 'paid_date', 'recovery', 'serial'])) > 0 AS 'has_\0'
    FROM store.lines
    GROUP BY kind
)
SELECT
    coalesce(list(kind::VARCHAR) FILTER (WHERE in_several_files), []) AS kinds_in_several_files,
    (SELECT count(DISTINCT source) > 1 FROM store.files WHERE state <> 'gone') AS several_sources,
    count(*) FILTER (WHERE is_negative) > 0 AS negative_figures,
    count(*) FILTER (WHERE has_status) > 0 AS statuses,
    count(*) FILTER (WHERE has_payment_status OR has_paid_date) > 0 AS payments,
    count(*) FILTER (WHERE has_recovery) + (SELECT count(*) FROM store.recovery_lines) > 0 AS recoveries,
    count(*) FILTER (WHERE has_serial AND kind IN ('sales', 'production')) > 0 AS serials_of_units,
    count(*) FILTER (WHERE kind = 'retirements') > 0 AS retirements,
    (SELECT count(*) > 0 FROM store.entries WHERE kind <> 'products') AS components,
    (SELECT count(*) > 0 FROM store.bad_lines) AS bad_lines
FROM kinds;
