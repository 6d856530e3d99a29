-- name: changes
SELECT product, cause, amount FROM reserve_changes WHERE as_of = month_date($as_of) ORDER BY product;

-- name: runoff
SELECT
    month_number(reserved_at) AS reserved_at,
    sum(COLUMNS(['reserved', 'paid_since', 'still_reserved', 'difference', 'unwinding'])),
    sum(paid_since + still_reserved) AS outcome,
    (sum(difference - unwinding) / sum(reserved))::DOUBLE AS miss
FROM runoff
WHERE as_of = month_date($as_of)
GROUP BY reserved_at
HAVING sum(runoff.reserved) > 0
ORDER BY reserved_at;
