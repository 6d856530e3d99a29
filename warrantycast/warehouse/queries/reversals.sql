-- A credit is a line of claims with a negative quantity or cost.

-- name: supersede_repeated
-- A credit that a later file holds too counts once. Without an id it may be another, if the files `add`.
WITH credits AS (
    SELECT line_id, numbering, place, facts, quantity, without_zeros(claim_id) AS id_key,
        row_number() OVER (PARTITION BY file_id, id_key, facts, quantity ORDER BY line_id) AS nth
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE is_credit AND outcome = 'taken' AND (claim_id IS NOT NULL OR NOT $add)
)
UPDATE store.lines SET outcome = 'superseded'
WHERE line_id IN (
    SELECT line_id FROM credits QUALIFY place < max(place) OVER (PARTITION BY numbering, id_key, facts, quantity, nth)
);

-- name: supersede_spent
-- A credit is spent when it took back a version of its claim that has since been booked anew, or when the
-- version that stands is net of it already.
WITH credits AS MATERIALIZED (
    SELECT line_id, file_id, numbering, without_zeros(claim_id) AS id_key, day, round(-amount, 2) AS amount
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE is_credit AND outcome = 'taken' AND claim_id IS NOT NULL
),
versions AS (
    SELECT
        file_id, numbering, without_zeros(claim_id) AS id_key, outcome = 'taken' AS stands, min(day) AS day,
        round(sum(cost), 2) AS cost, list_append(list(round(cost, 2)), round(sum(cost), 2)) AS amounts
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE kind = 'claims' AND NOT is_credit AND id_key IN (SELECT id_key FROM credits)
    GROUP BY ALL
),
pairs AS (
    SELECT
        line_id,
        old.day <= credit.day AND coalesce(list_contains(old.amounts, amount), true) AS fits_old,
        (new.day = old.day OR new.day < credit.day) AND coalesce(list_contains(new.amounts, amount), true) AS fits_new,
        new.file_id <> credit.file_id AND abs(old.cost - amount - new.cost) < 0.005 AS is_net
    FROM credits AS credit
    JOIN (FROM versions WHERE NOT stands) AS old USING (numbering, id_key)
    JOIN (FROM versions WHERE stands) AS new USING (numbering, id_key)
)
UPDATE store.lines SET outcome = 'superseded'
WHERE line_id IN (
    SELECT line_id FROM pairs GROUP BY line_id HAVING bool_or(is_net) OR (bool_or(fits_old) AND NOT bool_or(fits_new))
);

-- name: cancel_by_id
-- A claim, or all the claims of an id, is reversed when its credits take back all its cost, or else all its
-- quantity. A reversal may itself be marked as cancelled; it then counts unless a line that it could be for does not.
CREATE OR REPLACE TEMP TABLE reversed_lines AS
WITH netted AS (
    FROM id_lines
    WHERE whole_id IN (SELECT whole_id FROM id_lines WHERE is_credit)
    QUALIFY counts OR (is_credit AND bool_and(counts OR is_credit) OVER (PARTITION BY whole_id))
),
totals AS (
    SELECT
        list(line_id) AS line_ids,
        sum(amount) AS net_cost,
        sum(CASE WHEN quantity < 0 THEN quantity WHEN is_credit THEN 0 ELSE greatest(quantity, 1) END) AS net_quantity,
        coalesce(bool_or(amount < 0) AND bool_or(amount > 0), false) AS by_cost
    FROM netted
    GROUP BY GROUPING SETS ((whole_id), (whole_id, claim))
    HAVING NOT bool_and(is_credit) AND bool_or(is_credit)
)
SELECT unnest(line_ids) AS line_id FROM totals
WHERE (by_cost AND abs(net_cost) < 0.005) OR (net_quantity <= 0 AND (NOT by_cost OR net_cost < 0))
UNION
-- The reversal of a claim that does not count has nothing left to do.
SELECT line_id FROM id_lines
WHERE claim IN (SELECT claim FROM id_lines WHERE quantity < 0)
QUALIFY counts AND quantity < 0 AND NOT bool_or(counts) FILTER (WHERE NOT is_credit) OVER (PARTITION BY claim);

UPDATE store.lines SET outcome = 'reversed' WHERE line_id IN (FROM reversed_lines);
DELETE FROM id_lines WHERE line_id IN (FROM reversed_lines);

-- name: alike
-- The credits that no id has placed and the claims alike with them, a group to a row and the earliest first.
WITH standing AS NOT MATERIALIZED (
    SELECT
        line_id, day, is_credit, coalesce(merged_cost, amount) AS cost,
        is_credit AND quantity > 0 AND $likeness = 'unit' AS is_rebate,
        CASE WHEN claim_id IS NULL OR quantity < 0 THEN abs(quantity) ELSE 1 END - coalesce(reversed, 0) AS claims,
        hash(
            product_key, sale_date, without_zeros(upper(serial)), foreign_currency,
            CASE WHEN $likeness = 'all facts' THEN hash(day, status_key, taken_as) END,
            CASE WHEN $likeness IN ('all facts', 'mode and cost') THEN mode_key END,
            CASE WHEN $likeness <> 'unit' THEN round(abs(coalesce(merged_cost, amount)) / claims, 2) END
        ) AS likeness
    FROM keyed_lines
    WHERE kind = 'claims' AND claims > 0
        AND (outcome = 'taken' OR (outcome = 'ignored status' AND (quantity < 0 OR $likeness = 'all facts')))
        -- A negative cost alone is a reversal when it mirrors a claim's, and else a rebate on one.
        AND (NOT is_credit OR quantity < 0 OR claims = 1)
)
SELECT list(
    {line_id: line_id, is_credit: is_credit, claims: claims, cost: cost, is_rebate: is_rebate}
    ORDER BY day, is_credit, cost, line_id
)
FROM standing
WHERE likeness IN (SELECT likeness FROM standing WHERE is_credit)
GROUP BY likeness;

-- name: store_netted
-- A rebate with a paid date of its own becomes a line of its claim, so that each is paid on its date.
UPDATE store.lines
SET
    outcome = CASE WHEN is_rebate THEN 'merged' WHEN netted.claims = 0 THEN 'reversed' ELSE outcome END,
    reversed = CASE WHEN netted.claims > 0 THEN quantity - netted.claims END,
    merged_cost = CASE WHEN netted.claims > 0 THEN netted.cost END,
    merged_into = CASE WHEN paid_date IS NOT NULL THEN rebate_on END
FROM (
    SELECT unnest($line_ids::BIGINT[]) AS line_id, unnest($claims::BIGINT[]) AS claims, unnest($costs::DOUBLE[]) AS cost,
        unnest($rebates::BOOLEAN[]) AS is_rebate, unnest($rebates_on::BIGINT[]) AS rebate_on
) AS netted
WHERE lines.line_id = netted.line_id;

-- name: any_open
SELECT EXISTS (FROM keyed_lines WHERE is_credit AND outcome IN ('taken', 'ignored status'));

-- name: set_aside_the_rest
-- A count of several claims may well have a net cost below 0.
UPDATE store.lines SET outcome = 'no original'
WHERE kind = 'claims' AND outcome = 'taken' AND (quantity < 0 OR (cost < 0 AND (quantity = 1 OR claim_id IS NOT NULL)));
