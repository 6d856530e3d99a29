-- Lengths of warranty on sales rows.

-- name: any_sold
SELECT EXISTS (FROM store.lines WHERE kind = 'sales' AND warranty_months IS NOT NULL);

-- name: units
SELECT name, month_number(day), warranty_months, sum(quantity)::DOUBLE
FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE kind = 'sales' AND outcome = 'taken'
GROUP BY name, day, warranty_months
QUALIFY count(warranty_months) OVER (PARTITION BY name) > 0;

-- name: forget
DELETE FROM store.lot_lengths WHERE close_id = $close_id;

-- name: forget_found
UPDATE store.lines SET found_months = NULL, is_length_known = NULL WHERE found_months IS NOT NULL;

-- name: find
-- Among the sales of a claim's lot: those with its serial, else those with the length that it states, else those
-- that agree with it wherever both name a country, region or channel.
CREATE OR REPLACE TEMP TABLE found_lengths AS
WITH lines AS NOT MATERIALIZED (
    SELECT
        line_id, kind, name AS product, quantity, warranty_months, without_zeros(upper(serial)) AS serial,
        date_trunc('month', CASE kind WHEN 'sales' THEN day ELSE coalesce(found_sale_date, sale_date) END)::DATE AS month,
        lower(strip_accents(replace(COLUMNS(['country', 'region', 'channel']), ' ', '')))
    FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
    LEFT JOIN (SELECT line_id, country, region, channel FROM store.line_attributes) USING (line_id)
    WHERE kind IN ('sales', 'claims') AND outcome = 'taken'
),
mixed AS (FROM store.lots WHERE close_id = 0 AND shortest_months < longest_months),
sold AS (
    SELECT lines.* REPLACE (coalesce(lines.warranty_months, stated_months) AS warranty_months)
    FROM lines JOIN mixed USING (product, month)
    WHERE kind = 'sales' AND quantity > 0
),
claimed AS (FROM lines SEMI JOIN mixed USING (product, month) WHERE kind = 'claims'),
places AS (SELECT DISTINCT product, month, country, region, channel, warranty_months FROM sold),
candidates AS (
    SELECT claimed.line_id, 1 AS way, sold.warranty_months FROM claimed JOIN sold USING (product, month, serial)
    UNION ALL
    SELECT line_id, 2, warranty_months FROM claimed SEMI JOIN places USING (product, month, warranty_months)
    UNION ALL
    SELECT line_id, 3, place.warranty_months
    FROM claimed JOIN places AS place USING (product, month)
    WHERE coalesce(claimed.country = place.country, true) AND coalesce(claimed.region = place.region, true)
        AND coalesce(claimed.channel = place.channel, true)
)
SELECT line_id, max(warranty_months) AS months, min(warranty_months) = months AS is_known
FROM (FROM candidates QUALIFY way = min(way) OVER (PARTITION BY line_id))
GROUP BY line_id;

UPDATE store.lines SET found_months = months, is_length_known = is_known
FROM found_lengths AS found
WHERE lines.line_id = found.line_id;

-- name: unmatched
-- Counted claims on mixed lots whose own length is not known.
SELECT
    claim.product,
    sum(quantity) AS claims,
    coalesce(sum(quantity) FILTER (WHERE date_diff('month', sale_month, claim_month) > shortest_months), 0) AS old
FROM store.known_claims AS claim
JOIN store.lots AS lot ON lot.close_id = claim.close_id AND lot.product = claim.product AND lot.month = sale_month
WHERE claim.close_id = $close_id AND standing = 'counted' AND cover IS NULL AND shortest_months < longest_months
    AND is_length_known IS NOT true
GROUP BY ALL
ORDER BY ALL;

-- name: stated_by_claims_alone
-- needs: store.lines WHERE warranty_months IS NOT NULL
SELECT name AS product, list(DISTINCT line.warranty_months ORDER BY line.warranty_months) AS lengths, sum(quantity) AS claims
FROM store.claim_lines AS line
JOIN store.spelled ON subject = 'product' AND spelling = line.product
WHERE line.warranty_months IS NOT NULL AND day <= last_day(month_date($as_of)) AND NOT EXISTS (
    FROM (
        SELECT product, unnest([shortest_months, longest_months]) AS months FROM store.lots WHERE close_id = $close_id
        UNION SELECT product, warranty_months FROM store.lot_lengths WHERE close_id = $close_id
        UNION SELECT product, warranty_months FROM store.cover_lots WHERE close_id = $close_id
    ) AS sold
    WHERE sold.product = name AND months = line.warranty_months
)
GROUP BY name
ORDER BY name;
