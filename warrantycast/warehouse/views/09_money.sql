-- The rate of each month and currency. Several in one file, such as daily ones, are averaged.
CREATE VIEW store.exchange_rates AS
SELECT month, currency, avg(rate) AS rate FROM store.rate_lines WHERE NOT superseded GROUP BY ALL;

-- The lines that make up each claim that stands, under the claim's line_id. Credits with neither its id nor a
-- paid date are part of the first.
CREATE VIEW store.claim_amounts AS
WITH further AS (
    SELECT
        merged_into AS line_id, CASE WHEN quantity < 0 THEN -abs(cost) ELSE cost END AS original_amount,
        foreign_currency, rate, paid_date, is_unpaid
    FROM store.lines
    WHERE merged_into IS NOT NULL
),
claims AS NOT MATERIALIZED (
    FROM store.lines WHERE kind = 'claims' AND outcome = 'taken' AND (quantity > 0 OR claim_id IS NOT NULL)
)
SELECT
    line_id,
    CASE
        WHEN foreign_currency IS NULL OR original_amount = 0 THEN original_amount
        ELSE round((original_amount * rate)::DECIMAL(30, 8), 2)::DOUBLE
    END AS amount,
    original_amount,
    foreign_currency AS currency,
    CASE WHEN foreign_currency IS NULL THEN 1 ELSE rate END AS rate,
    paid_date,
    coalesce(is_unpaid, false) AS is_unpaid
FROM (
    SELECT line_id, round(coalesce(merged_cost, cost) - coalesce(of_further, 0), 6) AS original_amount,
        foreign_currency, rate, paid_date, is_unpaid
    FROM claims
    LEFT JOIN (SELECT line_id, sum(original_amount) AS of_further FROM further GROUP BY line_id) USING (line_id)
    UNION ALL FROM further SEMI JOIN claims USING (line_id)
);

-- The exchange rates, as the inbox stands now: one row per month and currency.
CREATE VIEW exchange_rates AS
SELECT
    month,  -- Month
    currency,  -- Currency
    rate  -- The workspace's currency for one of it; the mean, where a file gives the month several
FROM store.exchange_rates;
