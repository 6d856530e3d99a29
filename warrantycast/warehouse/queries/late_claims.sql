-- name: remember
CREATE OR REPLACE TEMP VIEW claims_of_closed_months AS
SELECT line_id, source, claim_id, product, day AS claim_date, sale_date, report_date, failure_mode, cost, quantity,
    quantity AS whole  -- A reversal can change it, and the line is then matched as a new one
FROM store.claim_lines JOIN store.files USING (file_id)
WHERE day <= (SELECT last_day(max(as_of)) FROM store.closes);

CREATE OR REPLACE TEMP TABLE claims_before AS
SELECT
    claim.* EXCLUDE (report_date, quantity),
    coalesce(late.report_month, date_trunc('month', report_date)::DATE) AS late_month,
    coalesce(late.quantity, claim.quantity) AS quantity
FROM claims_of_closed_months AS claim LEFT JOIN store.late_claims AS late USING (line_id);

-- name: begin_matching
-- Lines that still stand keep what they have. The rest, and claims that left earlier, are matched to the new.
CREATE OR REPLACE TEMP TABLE old_claims AS
SELECT row_number() OVER () AS old_id, *
FROM (
    SELECT * EXCLUDE (quantity), sum(quantity)::BIGINT AS quantity
    FROM (
        SELECT * EXCLUDE (line_id, whole) FROM claims_before ANTI JOIN claims_of_closed_months USING (line_id, whole)
        UNION ALL BY NAME FROM store.departed_claims
    )
    GROUP BY ALL
);

CREATE OR REPLACE TEMP TABLE new_claims AS
SELECT *, true AS is_late FROM claims_of_closed_months ANTI JOIN claims_before USING (line_id, whole);

CREATE OR REPLACE TEMP TABLE matched_claims (line_id BIGINT, report_month DATE, quantity BIGINT);

DELETE FROM store.late_claims
WHERE line_id NOT IN (SELECT line_id FROM claims_of_closed_months) OR line_id IN (SELECT line_id FROM new_claims);

CREATE OR REPLACE TEMP MACRO claim_key(likeness, source, claim_id, product, claim_date, sale_date, mode, cost) AS
CASE
    WHEN likeness = 'all facts' THEN hash(product, claim_date, sale_date, lower(mode), cost)
    WHEN likeness = 'lot and month' THEN hash(product, month_number(claim_date), month_number(sale_date))
    WHEN likeness = 'month' THEN hash(product, month_number(claim_date))
    WHEN claim_id IS NULL THEN NULL
    WHEN likeness = 'id' THEN hash(without_zeros(claim_id), product, month_number(claim_date))
    ELSE hash(without_zeros(claim_id), source)
END;

-- name: any_to_match
SELECT EXISTS (FROM old_claims) AND EXISTS (FROM new_claims);

-- name: match
-- Both sides line up the claims that are alike, and pair them by their place in the queue.
CREATE OR REPLACE TEMP TABLE matches AS
WITH products AS (SELECT spelling AS product, key FROM store.spellings WHERE subject = 'product'),
new_keyed AS (
    SELECT *, claim_key($likeness, source, claim_id, key, claim_date, sale_date, failure_mode, cost) AS alike
    FROM new_claims JOIN products USING (product)
),
old_keyed AS (
    SELECT *, claim_key($likeness, source, claim_id, key, claim_date, sale_date, failure_mode, cost) AS alike
    FROM old_claims JOIN products USING (product)
),
new_queue AS (
    SELECT line_id, alike, quantity, claim_id IS NOT NULL AS has_id, sum(quantity) OVER (
        PARTITION BY alike ORDER BY claim_date, sale_date, failure_mode, cost, line_id
    ) AS upto
    FROM new_keyed WHERE alike IS NOT NULL
),
old_queue AS (
    SELECT old_id, alike, quantity, late_month, sum(quantity) OVER (
        PARTITION BY alike ORDER BY late_month NULLS FIRST, claim_date, sale_date, failure_mode, cost, old_id
    ) AS upto
    FROM old_keyed
    -- Two claims with different ids are different claims, however alike.
    WHERE alike IS NOT NULL AND (
        $likeness LIKE 'id%' OR claim_id IS NULL OR alike NOT IN (SELECT alike FROM new_queue WHERE has_id)
    )
)
SELECT
    line_id,
    old_id,
    late_month,
    (least(newer.upto, older.upto) - greatest(newer.upto - newer.quantity, older.upto - older.quantity))::BIGINT
        AS quantity
FROM new_queue AS newer JOIN old_queue AS older USING (alike)
WHERE newer.upto - newer.quantity < older.upto AND older.upto - older.quantity < newer.upto;

-- name: take_matches
INSERT INTO matched_claims SELECT line_id, late_month, quantity FROM matches;

CREATE OR REPLACE TEMP TABLE new_claims AS
SELECT * EXCLUDE (taken) REPLACE (quantity - coalesce(taken, 0) AS quantity)
FROM new_claims LEFT JOIN (SELECT line_id, sum(quantity)::BIGINT AS taken FROM matches GROUP BY ALL) USING (line_id)
WHERE quantity > coalesce(taken, 0);

CREATE OR REPLACE TEMP TABLE old_claims AS
SELECT * EXCLUDE (taken) REPLACE (quantity - coalesce(taken, 0) AS quantity)
FROM old_claims LEFT JOIN (SELECT old_id, sum(quantity)::BIGINT AS taken FROM matches GROUP BY ALL) USING (old_id)
WHERE quantity > coalesce(taken, 0);

-- name: excuse
UPDATE new_claims SET is_late = false WHERE line_id IN (
    SELECT line_id FROM store.lines WHERE file_id IN (SELECT unnest($files::INTEGER[]))
);

-- name: store
INSERT INTO store.late_claims
WITH parts AS (
    SELECT line_id, CASE WHEN report_month > day THEN report_month END AS report_month, awaits_close, sum(part) AS part
    FROM (
        SELECT line_id, report_month, false AS awaits_close, quantity AS part FROM matched_claims
        UNION ALL SELECT line_id, NULL, is_late, quantity FROM new_claims
    )
    JOIN store.lines USING (line_id)
    WHERE report_date IS NULL
    GROUP BY ALL
)
FROM parts WHERE line_id IN (SELECT line_id FROM parts WHERE awaits_close OR report_month IS NOT NULL);

DELETE FROM store.departed_claims;
INSERT INTO store.departed_claims BY NAME SELECT * EXCLUDE (old_id) FROM old_claims;

DROP TABLE claims_before;
DROP TABLE matched_claims;

-- name: awaiting
SELECT sum(late.quantity) AS claims, month_number(min(day)) AS first_month, month_number(max(day)) AS last_month
FROM store.late_claims AS late JOIN store.lines USING (line_id)
WHERE awaits_close
HAVING count(*) > 0;

-- name: settle
UPDATE store.late_claims AS late
SET report_month = CASE WHEN month_date($first_as_of) > day THEN month_date($first_as_of) END, awaits_close = false
FROM store.lines
WHERE lines.line_id = late.line_id AND awaits_close;
