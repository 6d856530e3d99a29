-- Amounts in other currencies than the workspace's.

-- name: in_use
SELECT DISTINCT currency FROM store.lines WHERE currency IS NOT NULL
UNION SELECT DISTINCT recovery_currency FROM store.lines WHERE recovery_currency IS NOT NULL
UNION SELECT currency FROM store.recovery_lines WHERE currency IS NOT NULL;

-- name: rated
SELECT DISTINCT currency FROM store.rate_lines;

-- name: name_foreign
CREATE OR REPLACE TEMP TABLE foreign_currencies AS
SELECT unnest($written::VARCHAR[]) AS written, unnest($codes::VARCHAR[]) AS code;

-- name: foreign
SELECT list(DISTINCT code ORDER BY code) FROM foreign_currencies;

-- name: mark_foreign
UPDATE store.lines SET foreign_currency = NULL, rate = NULL, converted_cost = NULL, mixes_currencies = NULL
WHERE foreign_currency IS NOT NULL OR mixes_currencies IS NOT NULL;

UPDATE store.lines SET foreign_currency = code FROM foreign_currencies WHERE written = currency;

-- name: any_rates
SELECT count(*) > 0 FROM store.rate_lines;

-- name: supersede_rates
UPDATE store.rate_lines SET superseded = decided.superseded
FROM (
    SELECT line_id, place < max(place) OVER (PARTITION BY month, currency) AS superseded
    FROM store.rate_lines JOIN file_order USING (file_id)
) AS decided
WHERE rate_lines.line_id = decided.line_id;

-- name: with_rates
SELECT currency, bool_and(rate = 1) AS is_at_par, min(name) AS file
FROM store.rate_lines JOIN store.files USING (file_id)
WHERE NOT superseded
GROUP BY currency
ORDER BY currency;

-- name: several_rates
SELECT name, min(currency) AS currency, max(spread) AS spread
FROM (
    SELECT file_id, currency, max(rate) / min(rate) AS spread FROM store.rate_lines
    WHERE NOT superseded
    GROUP BY file_id, month, currency
    HAVING spread > 1
)
JOIN store.files USING (file_id)
GROUP BY name
ORDER BY name;

-- name: leaps
-- The first month in which each currency's rate leaps from the one before.
SELECT currency, month_number(month) AS month, before, rate
FROM (SELECT *, lag(rate) OVER (PARTITION BY currency ORDER BY month) AS before FROM store.exchange_rates)
WHERE greatest(rate / before, before / rate) > $widest
QUALIFY row_number() OVER (PARTITION BY currency ORDER BY month) = 1
ORDER BY currency;

-- name: convert
-- All the lines of a claim have the rates of its month.
UPDATE store.lines SET rate = found.rate
FROM (
    SELECT line.line_id, rates.rate
    FROM store.lines AS line
    LEFT JOIN store.lines AS claim ON claim.line_id = line.merged_into
    JOIN store.exchange_rates AS rates
        ON rates.currency = line.foreign_currency AND month = date_trunc('month', coalesce(claim.day, line.day))
    WHERE line.outcome <> 'superseded'
) AS found
WHERE lines.line_id = found.line_id;

UPDATE store.lines SET converted_cost = claim.cost, mixes_currencies = claim.mixes_currencies
FROM (
    SELECT
        line_id, CASE WHEN count(amount) = count(original_amount) THEN round(sum(amount), 6) END AS cost,
        min(currency) <> max(currency) OR coalesce(bool_or(currency IS NULL AND amount <> 0), false) AS mixes_currencies
    FROM store.claim_amounts
    GROUP BY line_id
    HAVING count(currency) > 0
) AS claim
WHERE lines.line_id = claim.line_id;

-- A row that could not be read has no rate, so its cost cannot be told.
UPDATE store.bad_lines SET cost_read = NULL
WHERE file_id IN (SELECT file_id FROM store.lines WHERE foreign_currency IS NOT NULL);

-- name: any_recoveries
SELECT count(*) > 0 FROM store.recoveries;

-- name: convert_recoveries
UPDATE store.recoveries SET currency = (SELECT code FROM foreign_currencies WHERE written = currency);

UPDATE store.recoveries SET rate = found.rate, amount = round((original_amount * found.rate)::DECIMAL(30, 8), 2)
FROM (
    SELECT recovery.rowid AS place, CASE WHEN recovery.currency IS NULL THEN 1 ELSE rates.rate END AS rate
    FROM store.recoveries AS recovery
    JOIN store.lines AS claim USING (line_id)
    LEFT JOIN store.exchange_rates AS rates
        ON rates.currency = recovery.currency AND month = date_trunc('month', coalesce(recovery.recovery_date, claim.day))
) AS found
WHERE recoveries.rowid = found.place;

-- name: missing_rates
-- Up to the month $through, if given. A rate is still to come when the currency has only earlier ones.
WITH lacking AS (
    SELECT line.foreign_currency AS currency, coalesce(claim.day, line.day) AS day, line.file_id, line.sheet
    FROM store.lines AS line LEFT JOIN store.lines AS claim ON claim.line_id = line.merged_into
    WHERE line.foreign_currency IS NOT NULL AND line.rate IS NULL AND line.cost <> 0
        AND coalesce(claim.outcome, line.outcome) = 'taken'
    UNION ALL
    SELECT recovery.currency, coalesce(recovery.recovery_date, day), recovery.file_id, recovery.sheet
    FROM store.recoveries AS recovery JOIN store.lines USING (line_id)
    WHERE recovery.rate IS NULL
)
SELECT
    currency, list(DISTINCT month_number(day)) AS months, first(file_id ORDER BY name) AS file_id, min(name) AS name,
    coalesce(first(sheet ORDER BY name, sheet), '') AS sheet,
    coalesce(bool_and(day > last_day(last_rated)), false) AS is_to_come
FROM lacking JOIN store.files USING (file_id)
LEFT JOIN (SELECT currency, max(month) AS last_rated FROM store.exchange_rates GROUP BY currency) USING (currency)
WHERE $through::INTEGER IS NULL OR month_number(day) <= $through::INTEGER
GROUP BY currency
ORDER BY currency;

-- name: usual_costs
-- The median claim in each foreign currency, beside that of the same products' claims in the workspace's.
WITH costs AS (
    SELECT product, foreign_currency AS currency, median(cost) AS cost, median(rate) AS rate, count(*) AS claims
    FROM store.lines
    WHERE kind = 'claims' AND outcome = 'taken' AND quantity = 1 AND cost > 0 AND (rate IS NULL) = (foreign_currency IS NULL)
    GROUP BY ALL
    HAVING claims >= $fewest
)
SELECT abroad.currency, median(abroad.cost / home.cost) AS ratio, median(abroad.rate) AS rate
FROM costs AS abroad JOIN costs AS home USING (product)
WHERE abroad.currency IS NOT NULL AND home.currency IS NULL
GROUP BY ALL
ORDER BY ALL;
