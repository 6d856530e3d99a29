-- The workbook's sheets of the books, for the month $as_of. One that the workspace does not need has no rows.

-- name: liability
SELECT
    coalesce(product, 'All products') AS "Product",
    sum(reserve) AS "Reserve",
    sum(unpaid) AS "Unpaid claims",
    sum(campaigns) AS "Reserve of campaigns",
    sum(adjustments) AS "Adjustments",
    sum(total) AS "To book",
    sum(recoverable) AS "Expected from suppliers, apart"
FROM liability
WHERE as_of = month_date($as_of)
GROUP BY ROLLUP (product)
QUALIFY bool_or(sum(abs(unpaid) + abs(campaigns) + abs(adjustments) + abs(recoverable)) > 0) OVER ()
ORDER BY liability.product NULLS LAST;

-- name: adjustments
SELECT
    product AS "Product",
    reason AS "What for",
    author AS "Author",
    from_month AS "Month from",
    through_month AS "Month through",
    status AS "Status",
    opening AS "Opening",
    amount AS "Closing"
FROM adjustments
WHERE as_of = month_date($as_of)
ORDER BY product, from_month, reason;

-- name: payments
SELECT
    as_of AS "Month",
    sum(dated) AS "Paid on a date in the month",
    sum(late) AS "Paid earlier, known late",
    sum(undated) AS "Paid without a date",
    sum(estimated) AS "Estimated",
    sum(paid) AS "Paid"
FROM payments
WHERE as_of <= month_date($as_of)
GROUP BY as_of
ORDER BY as_of;

-- name: recoveries
SELECT
    product AS "Product",
    coalesce(campaign, claim_type) AS "Type",
    share AS "Rate of recovery",
    opening AS "Opening",
    income AS "Income",
    -recovered AS "Recovered",
    recoverable AS "Closing",
    on_reserve AS "Of which on claims to come",
    on_reported AS "Of which on claims reported"
FROM expected_recoveries
WHERE as_of = month_date($as_of)
ORDER BY product, claim_type <> 'ordinary', claim_type, campaign;

-- name: periods
SELECT
    standard || ': ' || caption AS "What moved",
    any_value(amount) FILTER (WHERE period = 'quarter') AS "Quarter to date",
    any_value(amount) FILTER (WHERE period = 'year') AS "Year to date"
FROM disclosure
WHERE as_of = month_date($as_of)
GROUP BY standard, line, caption
HAVING bool_or(amount <> 0) OR caption NOT IN ('Exchange differences', 'Unwinding of the discount')
ORDER BY standard, line;

-- name: journal
SELECT
    entry AS "Entry",
    account AS "Account",
    debit AS "Debit",
    credit AS "Credit",
    memo AS "What for",
    revision AS "Revision"
FROM journal
WHERE as_of = month_date($as_of)
ORDER BY line;
