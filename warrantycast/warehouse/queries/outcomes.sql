-- name: reopen
UPDATE store.lines SET outcome = 'taken'
WHERE outcome <> 'taken'
    AND (NOT $only_additions OR file_id IN (SELECT DISTINCT file_id FROM store.lines WHERE outcome <> 'superseded'));

-- name: begin
UPDATE store.lines SET merged_cost = NULL, found_sale_date = NULL, reversed = NULL
WHERE merged_cost IS NOT NULL OR found_sale_date IS NOT NULL OR reversed IS NOT NULL;

UPDATE store.lines SET merged_into = NULL, sale_line_id = NULL, production_line_id = NULL, found_production_date = NULL
WHERE coalesce(merged_into, sale_line_id, production_line_id) IS NOT NULL;

-- A file is later than another when a later run first saw it; then when it reaches a later month.
CREATE OR REPLACE TEMP TABLE file_order AS
SELECT
    file_id,
    source,
    source AS numbering,
    row_number() OVER (ORDER BY first_run_id, last_month NULLS FIRST, file_id) AS place
FROM store.files
WHERE state <> 'gone';

-- `facts` is equal for rows that say the same, however they spell it. A serial is to a retirement what an id
-- is to a claim. A credit takes back all or part of a claim; its `amount` is negative, whichever figure has the sign.
CREATE OR REPLACE TEMP VIEW keyed_lines AS
SELECT
    line.*,
    products.key AS product_key,
    modes.key AS mode_key,
    statuses.key AS status_key,
    kind = 'claims' AND (quantity < 0 OR coalesce(cost < 0, false)) AS is_credit,
    CASE WHEN quantity < 0 THEN -abs(cost) ELSE cost END AS amount,
    CASE WHEN kind = 'retirements' AND quantity = 1 THEN serial END AS unit_id,
    hash(
        products.key, day, CASE WHEN kind <> 'sales' THEN sale_date END, report_date, production_date,
        without_zeros(serial), modes.key, nullif(concat(statuses.key, lower(claim_type)), ''), cost
    ) AS facts
FROM store.lines AS line
JOIN (FROM store.spellings WHERE subject = 'product') AS products ON products.spelling = product
LEFT JOIN (FROM store.spellings WHERE subject = 'failure_mode') AS modes ON modes.spelling = failure_mode
LEFT JOIN (FROM store.spellings WHERE subject = 'status') AS statuses ON statuses.spelling = status;

-- name: files_alike
SELECT list(file_id)
FROM (
    FROM store.files
    WHERE state <> 'gone'
    QUALIFY count(*) OVER (PARTITION BY rows_read, first_month, last_month, kinds) > 1
);

-- name: contents
-- Among files with the same content, first those with the details of the latest that has any.
WITH alike AS (SELECT unnest($alike::INTEGER[]) AS file_id),
attributes AS (
    SELECT line_id, concat_ws(',', *COLUMNS(* EXCLUDE (line_id, file_id))) AS attributes
    FROM (FROM store.written_attributes SEMI JOIN alike USING (file_id))
),
contents AS (
    SELECT
        file_id, place, sum(hash(kind, facts, claim_id, quantity, usage)::HUGEINT) AS content,
        sum(hash(facts, claim_id, quantity, detail)::HUGEINT) FILTER (WHERE detail <> '') AS details
    FROM (
        SELECT *, concat_ws(',', attributes, currency, paid_date, payment_status, recovery, recovery_date) AS detail
        FROM keyed_lines SEMI JOIN alike USING (file_id) LEFT JOIN attributes USING (line_id)
    )
    JOIN file_order USING (file_id)
    GROUP BY file_id, place
)
SELECT file_id, content FROM contents
ORDER BY content, details IS DISTINCT FROM arg_max(details, place) OVER (PARTITION BY content), place;

-- name: supersede_file
UPDATE store.lines SET outcome = 'superseded' WHERE file_id = $file_id;

-- name: set_aside_unknown_products
-- Pre-delivery repairs may come before a product's first sale.
WITH products AS (FROM store.spellings WHERE subject = 'product'),
known AS (
    SELECT key FROM products
    WHERE spelling IN (FROM store.known_products)
)
UPDATE store.lines SET outcome = 'unknown product'
WHERE outcome = 'taken' AND taken_as IS DISTINCT FROM 'pre-delivery'
    AND product IN (SELECT spelling FROM products ANTI JOIN known USING (key));

-- name: retire_once
-- A unit leaves once for each time that it was sold. The latest file says when, and there the earliest date.
WITH retired AS (
    SELECT line_id, file_id, place, day, product_key, without_zeros(upper(unit_id)) AS unit,
        date_trunc('month', coalesce(found_sale_date, sale_date)) AS sold
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE kind = 'retirements' AND outcome = 'taken' AND unit_id IS NOT NULL
),
sales AS (
    SELECT product_key, without_zeros(upper(serial)) AS unit, count(*) AS times FROM keyed_lines
    WHERE kind = 'sales' AND outcome = 'taken' AND quantity > 0 AND serial IS NOT NULL AND EXISTS (FROM retired)
    GROUP BY ALL
)
UPDATE store.lines SET outcome = 'superseded'
WHERE line_id IN (
    SELECT line_id FROM retired LEFT JOIN sales USING (product_key, unit)
    QUALIFY row_number() OVER (
        PARTITION BY product_key, unit, CASE WHEN times > 1 THEN sold END ORDER BY place DESC, day, line_id
    ) > 1
);

-- name: supersede_entries
-- A component is replaced by a later file's. A test that an earlier file holds too counts once.
-- The rows of products files all stand, as each column is taken from the latest that fills it.
WITH keyed AS (
    SELECT
        line_id, kind, file_id, place, key,
        lower(replace(component, ' ', '')) AS component,
        hash(test_date, lower(stage), tested, hours, failed, survived) AS facts
    FROM store.entries
    JOIN file_order USING (file_id)
    JOIN store.spellings ON subject = 'product' AND spelling = product
),
numbered AS (
    SELECT *, row_number() OVER (PARTITION BY kind, key, component, facts, file_id ORDER BY line_id) AS nth FROM keyed
),
decided AS (
    SELECT line_id, CASE kind
        WHEN 'components' THEN place < max(place) OVER (PARTITION BY kind, key, component)
        WHEN 'component_tests' THEN place > min(place) OVER (PARTITION BY kind, key, component, facts, nth)
        ELSE false
    END AS superseded
    FROM numbered
)
UPDATE store.entries SET superseded = decided.superseded FROM decided WHERE entries.line_id = decided.line_id;

-- name: supersede_bad_lines
-- A bad row is history once a later file has its claim id, or all the good rows of its file are superseded.
WITH later AS (
    SELECT without_zeros(claim_id) AS id_key, numbering, max(place) AS place
    FROM store.lines JOIN file_order USING (file_id)
    WHERE id_key IN (SELECT without_zeros(claim_id) FROM store.bad_lines) AND outcome <> 'superseded'
    GROUP BY ALL
),
spent AS (
    SELECT file_id FROM store.lines
    WHERE file_id IN (SELECT file_id FROM store.bad_lines)
    GROUP BY file_id
    HAVING bool_and(outcome = 'superseded')
)
UPDATE store.bad_lines AS bad
SET superseded = bad.file_id IN (FROM spent) OR EXISTS (
    FROM later JOIN file_order AS own ON own.numbering = later.numbering AND own.place < later.place
    WHERE own.file_id = bad.file_id AND later.id_key = without_zeros(bad.claim_id)
);
