-- Which claims are still to be paid.

-- name: statuses
SELECT DISTINCT status FROM store.lines WHERE kind = 'claims' AND status IS NOT NULL AND outcome <> 'ignored status'
UNION SELECT DISTINCT payment_status FROM store.lines WHERE payment_status IS NOT NULL
ORDER BY 1;

-- name: forget
UPDATE store.lines SET is_unpaid = NULL WHERE is_unpaid;

-- name: mark_unpaid
-- A blank paid date says nothing where no file of that folder ever fills one in.
WITH paid AS (SELECT unnest($paid::VARCHAR[])),
unpaid AS (SELECT unnest($unpaid::VARCHAR[])),
with_paid_dates AS (
    SELECT (file_id, sheet) FROM store.readings JOIN store.files USING (file_id)
    WHERE topic = $topic
        AND source IN (SELECT source FROM store.files SEMI JOIN (FROM store.lines WHERE paid_date IS NOT NULL) USING (file_id))
)
UPDATE store.lines SET is_unpaid = true
WHERE kind = 'claims' AND outcome IN ('taken', 'merged') AND paid_date IS NULL AND CASE
    WHEN payment_status IN (FROM unpaid) THEN true
    WHEN payment_status IN (FROM paid) OR status IN (FROM paid) THEN false
    ELSE status IN (FROM unpaid) OR (file_id, coalesce(sheet, '')) IN (FROM with_paid_dates)
END;
