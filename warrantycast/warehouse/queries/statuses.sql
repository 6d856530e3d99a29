-- The statuses of claims and sales.

-- name: spellings
SELECT DISTINCT status FROM store.lines WHERE kind = $kind AND outcome = 'taken' AND status <> '' ORDER BY status;

-- name: ignore
UPDATE store.lines SET outcome = 'ignored status'
WHERE kind = $kind AND outcome = 'taken' AND status IN (SELECT unnest($statuses::VARCHAR[]));

-- name: keep_cancellations
-- A negative row of sales is itself the cancellation or return, unless the sale that it undoes is marked too.
WITH marked AS (
    SELECT line_id, product_key, upper(serial) AS serial, quantity,
        row_number() OVER (PARTITION BY product_key, upper(serial), quantity ORDER BY day, line_id) AS nth
    FROM keyed_lines
    WHERE kind = 'sales' AND outcome = 'ignored status'
)
UPDATE store.lines SET outcome = 'taken'
WHERE line_id IN (
    SELECT undoing.line_id FROM marked AS undoing
    ANTI JOIN marked AS sale ON sale.product_key = undoing.product_key AND sale.quantity = -undoing.quantity
        AND sale.serial IS NOT DISTINCT FROM undoing.serial AND sale.nth = undoing.nth
    WHERE undoing.quantity < 0
);
