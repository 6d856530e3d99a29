-- One row per attempt to tell a destination of an alert or of missing data, or to send it the report.
CREATE VIEW notifications AS
SELECT
    attempted_at,  -- When, in UTC
    as_of,  -- Latest month closed at the time
    destination,  -- The service and a fingerprint of its address; never the URL
    CASE WHEN reason IN ('new', 'worse', 'explained') THEN subject WHEN reason = 'fix failed' THEN split_part(subject, '|', 1) END AS alert_id,  -- Alert; NULL for anything else
    reason,  -- 'new', 'worse' or 'explained' (its drivers were found) for an alert, 'fix failed' for its fix, 'missing' for missing data, 'report' for the monthly report
    sentence,  -- What was said
    error IS NULL AS delivered,  -- Whether it went out; if not, the next run tries again
    error  -- Why it did not
FROM store.notifications;
