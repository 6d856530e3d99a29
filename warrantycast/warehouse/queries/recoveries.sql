-- What suppliers give back on claims. It never touches a claim's cost.

-- name: forget
DELETE FROM store.recoveries;
UPDATE store.recovery_lines SET outcome = 'taken';

-- name: set_apart
-- A file of claims with recoveries and no costs is no later version of the claims that have a cost elsewhere.
CREATE OR REPLACE TEMP TABLE recovering_lines AS
WITH costless AS (
    SELECT file_id FROM store.lines
    WHERE kind = 'claims'
    GROUP BY file_id
    HAVING count(recovery) > 0 AND NOT bool_or(coalesce(cost, 0) <> 0)
)
SELECT line_id, file_id FROM store.lines SEMI JOIN costless USING (file_id)
WHERE without_zeros(claim_id) IN (SELECT without_zeros(claim_id) FROM store.lines WHERE cost <> 0 AND EXISTS (FROM costless));

UPDATE store.lines SET outcome = 'superseded' WHERE line_id IN (SELECT line_id FROM recovering_lines);

SELECT name FROM store.files SEMI JOIN recovering_lines USING (file_id) ORDER BY name;

-- name: statuses
SELECT DISTINCT status FROM store.recovery_lines WHERE status IS NOT NULL;

-- name: settle
-- A recovery finds its claim by the id: in its own folder first, and exactly rather than without leading zeros.
-- For a claim, a file of recoveries goes before the claims' column, and a later file before an earlier, unless
-- both date their recoveries and these dates differ.
-- A file without a positive figure writes recoveries as credits, unless each could take back one of another file.
CREATE OR REPLACE TEMP TABLE given_recoveries AS
WITH given AS MATERIALIZED (
    FROM (
        SELECT
            line_id AS row_id, true AS in_own_file, NULL::BIGINT AS claim, claim_id, recovery, recovery_date, currency,
            file_id, sheet, source_row, coalesce(status IN (SELECT unnest($ignored::VARCHAR[])), false) AS is_refused
        FROM store.recovery_lines
        WHERE recovery IS NOT NULL
        UNION ALL
        SELECT
            line_id, false, CASE outcome WHEN 'taken' THEN line_id ELSE merged_into END, claim_id, recovery, recovery_date,
            recovery_currency, file_id, sheet, source_row, false
        FROM store.lines
        WHERE recovery <> 0 AND (outcome IN ('taken', 'merged') OR line_id IN (SELECT line_id FROM recovering_lines))
    )
    JOIN file_order USING (file_id)
),
candidates AS (
    SELECT row_id, line_id, theirs.numbering, (theirs.numbering = given.numbering, line.claim_id = given.claim_id) AS fit
    FROM given
    JOIN store.claim_lines AS line ON without_zeros(line.claim_id) = without_zeros(given.claim_id)
    JOIN file_order AS theirs ON theirs.file_id = line.file_id
    WHERE given.claim IS NULL
    QUALIFY fit = max(fit) OVER (PARTITION BY row_id)
),
found AS (SELECT row_id, min(line_id) AS claim FROM candidates GROUP BY row_id HAVING min(numbering) = max(numbering)),
placed AS (
    SELECT
        given.* REPLACE (standing.line_id AS claim), (in_own_file, place) AS rank,
        CASE WHEN in_own_file THEN given.recovery_date END AS instalment
    FROM given
    LEFT JOIN found USING (row_id)
    LEFT JOIN store.claim_lines AS standing ON standing.line_id = coalesce(given.claim, found.claim)
),
signed AS (
    SELECT
        *,
        max(recovery) OVER (PARTITION BY in_own_file, file_id) <= 0 AS is_all_negative,
        claim IS NOT NULL AND recovery < 0 AND max(recovery) OVER (PARTITION BY in_own_file, claim) > 0 AS meets_positive
    FROM placed
),
flipped AS (
    SELECT
        *,
        is_all_negative AND bool_or(recovery < 0 AND NOT (meets_positive AND instalment IS NOT NULL))
            OVER (PARTITION BY in_own_file, file_id) AS is_flipped
    FROM signed
)
SELECT
    * REPLACE (CASE WHEN is_flipped THEN -recovery ELSE recovery END AS recovery),
    CASE
        WHEN claim IS NULL THEN 'no claim'
        WHEN rank < max(rank) FILTER (WHERE instalment IS NULL) OVER (PARTITION BY claim)
            OR rank < max(rank) OVER (PARTITION BY claim, instalment)
            OR (instalment IS NULL AND rank < max(rank) OVER (PARTITION BY claim)) THEN 'superseded'
        WHEN is_refused THEN 'ignored status'
        ELSE 'taken'
    END AS outcome
FROM flipped;

-- name: store
UPDATE store.recovery_lines SET outcome = given.outcome
FROM given_recoveries AS given
WHERE in_own_file AND line_id = row_id;

INSERT INTO store.recoveries BY NAME
SELECT claim AS line_id, recovery AS original_amount, currency, recovery_date, file_id, sheet, source_row
FROM given_recoveries
WHERE outcome = 'taken' AND recovery <> 0;

-- name: corrected
-- The files with a recovery that another's replaces, and does not repeat.
SELECT name, count(DISTINCT claim) AS claims
FROM (FROM given_recoveries WHERE outcome = 'superseded' AND recovery <> 0) AS earlier
ANTI JOIN (FROM given_recoveries WHERE outcome = 'taken') AS later USING (claim, recovery)
JOIN store.files USING (file_id)
GROUP BY name
ORDER BY name;

-- name: doubtful_signs
SELECT DISTINCT name, is_flipped FROM given_recoveries JOIN store.files USING (file_id)
WHERE is_all_negative AND meets_positive AND outcome = 'taken'
ORDER BY name;

-- name: without_currency
SELECT name, min(claim.foreign_currency) AS currency
FROM given_recoveries AS given
JOIN store.lines AS claim ON claim.line_id = given.claim
JOIN store.files ON files.file_id = given.file_id
WHERE given.outcome = 'taken' AND given.currency IS NULL AND claim.foreign_currency IS NOT NULL
GROUP BY name
ORDER BY name;

-- name: without_claim
SELECT name, count(*) AS rows, min(claim_id) AS example
FROM store.recovery_lines JOIN store.files USING (file_id)
WHERE outcome = 'no claim' AND recovery <> 0
GROUP BY name
ORDER BY name;
