-- name: trace
-- A unit that was sold again counts from its last sale before the claim. A sale in the claim's month that is
-- not known to be before it serves only if the unit was not in the field already. A serial that differs in its
-- leading zeros serves when none is the same.
CREATE OR REPLACE TEMP TABLE traced_lines AS
WITH with_serials AS NOT MATERIALIZED (
    SELECT * REPLACE (upper(serial) AS serial), CASE WHEN kind = 'sales' THEN coalesce(sale_date, day) ELSE day END AS dated
    FROM keyed_lines
    WHERE outcome = 'taken' AND serial IS NOT NULL
),
-- A file with every date on the first or on the last of its month has only months.
files AS (
    SELECT file_id, kind, bool_or(dayofmonth(dated) > 1) AND bool_or(dated < last_day(dated)) AS has_days
    FROM with_serials
    GROUP BY ALL
),
moves AS (FROM with_serials JOIN files USING (file_id, kind) WHERE kind = 'sales'),
candidates AS (
    SELECT
        claim.line_id, move.day AS month, move.dated, move.quantity > 0 AS is_sale, move.serial = claim.serial AS is_exact,
        move.has_days AND claim.has_days AND move.dated <> claim.day AS order_is_known,
        last_day(move.day) < claim.day OR (order_is_known AND move.dated < claim.day) AS is_before
    FROM (FROM with_serials JOIN files USING (file_id, kind)) AS claim
    JOIN moves AS move ON move.product_key = claim.product_key AND move.day <= claim.day
        AND without_zeros(move.serial) = without_zeros(claim.serial)
    WHERE claim.kind IN ('claims', 'retirements') AND claim.sale_date IS NULL AND claim.found_sale_date IS NULL
        AND move.quantity <> 0
    QUALIFY is_exact OR NOT bool_or(is_exact) OVER (PARTITION BY claim.line_id)
),
found AS (
    SELECT
        line_id,
        max(dated) FILTER (WHERE is_sale AND is_before) AS sold_before,
        max(month) FILTER (WHERE is_sale AND NOT is_before) AS sold_that_month,
        bool_or(is_sale AND NOT is_before AND NOT order_is_known) AS may_be_before,
        coalesce(max(dated) FILTER (WHERE NOT is_sale AND is_before) > sold_before, false) AS came_back
    FROM candidates
    GROUP BY line_id
)
SELECT
    line_id,
    CASE WHEN came_back AND may_be_before THEN sold_that_month ELSE coalesce(sold_before, sold_that_month) END AS sale_date,
    sold_before IS NOT NULL AND may_be_before AND NOT came_back AS is_a_guess
FROM found;

UPDATE store.lines SET found_sale_date = traced.sale_date FROM traced_lines AS traced WHERE lines.line_id = traced.line_id;

-- name: guesses
SELECT count(*) FROM traced_lines JOIN store.lines USING (line_id) WHERE is_a_guess AND kind = 'claims';

-- name: link
-- Gives a claim the sale of its serial, and both its production. Of several sales it is that of the claim's lot, else
-- the last before the claim. A text on more than five lines, such as "unknown", is no unit's own.
CREATE OR REPLACE TEMP TABLE serial_links AS
WITH with_serials AS MATERIALIZED (
    SELECT
        line_id, kind, day, quantity, production_date, hash(upper(serial)) AS exact,
        hash(product_key, without_zeros(upper(serial))) AS unit,
        date_trunc('month', coalesce(found_sale_date, sale_date)) AS lot
    FROM keyed_lines
    WHERE outcome = 'taken' AND serial IS NOT NULL
),
units AS MATERIALIZED (
    FROM with_serials
    ANTI JOIN (
        SELECT kind, unit FROM with_serials WHERE kind <> 'claims' AND quantity > 0 GROUP BY ALL HAVING count(*) > 5
    ) USING (kind, unit)
    WHERE kind IN ('sales', 'production') AND quantity > 0
),
pairs AS (
    SELECT
        own.line_id, other.kind, other.line_id AS other_id,
        CASE other.kind WHEN 'sales' THEN other.production_date ELSE other.day END AS produced,
        -- One number, which is quicker to compare than its parts.
        4e6 * (own.exact = other.exact)::INTEGER + 2e6 * coalesce(other.kind = 'sales' AND own.lot = other.day, false)::INTEGER
            + 1e6 * (other.day <= own.day)::INTEGER - abs(own.day - other.day) - 1 / (other.line_id + 2) AS fit
    FROM with_serials AS own JOIN units AS other USING (unit)
    WHERE own.kind = 'claims' OR (own.kind = 'sales' AND other.kind = 'production')
)
SELECT
    line_id,
    arg_max(other_id, fit) FILTER (WHERE kind = 'sales') AS sale_line_id,
    arg_max(other_id, fit) FILTER (WHERE kind = 'production') AS production_line_id,
    coalesce(
        arg_max(produced, fit) FILTER (WHERE kind = 'sales'), arg_max(produced, fit) FILTER (WHERE kind = 'production')
    ) AS produced
FROM pairs
GROUP BY line_id;

UPDATE store.lines
SET sale_line_id = link.sale_line_id, production_line_id = link.production_line_id, found_production_date = produced
FROM serial_links AS link
WHERE lines.line_id = link.line_id;

DROP TABLE serial_links;
