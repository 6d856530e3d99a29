-- What the pages and the summary say of the books of the month $as_of.

-- name: liability
SELECT
    sum(COLUMNS('^(reserve|unpaid|campaigns|adjustments|total|recoverable)$')),
    coalesce(bool_and(is_complete), false) AS is_complete
FROM liability LEFT JOIN portfolio_reserve USING (as_of)
WHERE as_of = month_date($as_of)
HAVING count(total) > 0;

-- name: products
SELECT * EXCLUDE (as_of) FROM liability WHERE as_of = month_date($as_of) AND total IS NOT NULL ORDER BY total DESC, product;

-- name: movement
SELECT sum(COLUMNS(* EXCLUDE (as_of, product))) FROM liability_rollforward
WHERE as_of = month_date($as_of)
HAVING count(*) > 0;

-- name: payments
SELECT sum(COLUMNS(* EXCLUDE (as_of, product))) FROM payments
WHERE as_of = month_date($as_of) AND as_of IN (SELECT as_of FROM liability_rollforward)
HAVING count(*) > 0;

-- name: adjustments
SELECT
    held.* EXCLUDE (as_of) REPLACE (month_number(from_month) AS from_month, month_number(through_month) AS through_month),
    reserve.cost AS reserve
FROM adjustments AS held LEFT JOIN reserve USING (as_of, product)
WHERE as_of = month_date($as_of)
ORDER BY status = 'held', abs(amount - opening) DESC, abs(amount) DESC, product, reason;

-- name: recoveries
SELECT * EXCLUDE (as_of) FROM expected_recoveries
WHERE as_of = month_date($as_of)
ORDER BY recoverable DESC, product, claim_type, campaign;

-- name: disclosure
-- Without the lines that most books never have.
SELECT
    standard,
    caption,
    any_value(amount) FILTER (WHERE period = 'quarter') AS quarter,
    any_value(amount) FILTER (WHERE period = 'year') AS year,
    month_number(max(period_start)) AS quarter_start,
    month_number(min(period_start)) AS year_start
FROM disclosure
WHERE as_of = month_date($as_of)
GROUP BY standard, line, caption
HAVING bool_or(amount <> 0) OR caption NOT IN ('Exchange differences', 'Unwinding of the discount')
ORDER BY standard, line;

-- name: journal
SELECT * EXCLUDE (as_of) FROM journal WHERE as_of = month_date($as_of) ORDER BY line;

-- name: decimal_mark
SELECT arg_max(decimal_mark, run_id) FROM store.book_settings;

-- name: corrected_months
SELECT DISTINCT month_number(as_of) AS as_of
FROM journal JOIN store.closes USING (as_of, revision)
WHERE run_id = $run_id AND is_correction
ORDER BY 1;
