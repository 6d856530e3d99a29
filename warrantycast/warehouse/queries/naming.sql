-- name: gather_spellings
CREATE OR REPLACE TEMP TABLE file_spellings AS
SELECT DISTINCT file_id, 'product' AS subject, product AS spelling FROM store.lines
UNION SELECT file_id, 'product', product FROM store.entries
UNION ALL SELECT DISTINCT file_id, 'failure_mode', failure_mode FROM store.lines WHERE failure_mode IS NOT NULL
UNION ALL SELECT DISTINCT file_id, 'status', status FROM store.lines WHERE status IS NOT NULL;

-- name: spelling_counts
SELECT subject, count(DISTINCT spelling), mode(name) FROM file_spellings JOIN store.files USING (file_id) GROUP BY subject;

-- name: new_spellings
SELECT DISTINCT subject, spelling FROM file_spellings ANTI JOIN store.spellings USING (subject, spelling) WHERE spelling <> '';

-- name: codes_alike
-- Product codes that differ only in leading zeros and are never in one file together. The first of each list
-- is the one already in use, else the longest.
WITH used AS (SELECT file_id, spelling AS product FROM file_spellings WHERE subject = 'product')
SELECT list(product ORDER BY key IS NULL, length(product) DESC), arg_max(key, length(product))
FROM (
    SELECT product, list(file_id) FILTER (WHERE file_id IS NOT NULL) AS files, min(key) AS key
    FROM used FULL JOIN (SELECT spelling AS product, key FROM store.spellings WHERE subject = 'product') USING (product)
    WHERE product <> ''
    GROUP BY product
)
GROUP BY without_zeros(product)
HAVING count(*) > greatest(1, count(key)) AND len(flatten(list(files))) = list_unique(flatten(list(files)))
ORDER BY 1;

-- name: product_by_serial
-- For the serials that were sold as one product only.
UPDATE store.lines SET product = sold.product
FROM (
    SELECT without_zeros(upper(serial)) AS unit, min(product) AS product
    FROM store.lines JOIN store.spellings ON subject = 'product' AND spelling = product
    WHERE kind = 'sales' AND serial IS NOT NULL AND product <> ''
    GROUP BY unit
    HAVING min(key) = max(key)
) AS sold
WHERE lines.product = '' AND kind IN ('claims', 'retirements', 'production') AND without_zeros(upper(lines.serial)) = sold.unit;

-- name: serial_without_product
SELECT min(serial) FROM store.lines WHERE product = '' AND kind <> 'sales';

-- name: files_without_product
SELECT name FROM store.files
WHERE file_id IN (
    SELECT file_id FROM store.lines WHERE product = '' UNION SELECT file_id FROM store.entries WHERE product = ''
)
ORDER BY name;

-- name: named_products
-- Those with sales or production; failing that those with claims; failing that any.
SELECT min(spelling)
FROM (
    SELECT DISTINCT product, CASE kind WHEN 'claims' THEN 2 WHEN 'retirements' THEN 2 WHEN 'sales_plan' THEN 3 ELSE 1 END AS standing
    FROM store.lines
    UNION SELECT product, 3 FROM store.entries
)
JOIN store.spellings ON subject = 'product' AND spelling = product AND product <> ''
GROUP BY key
QUALIFY min(standing) = min(min(standing)) OVER ()
ORDER BY 1;

-- name: key_of_unnamed
SELECT key FROM store.spellings WHERE subject = 'product' AND spelling = '';

-- name: forget_unnamed
DELETE FROM store.spellings WHERE subject = 'product' AND spelling = '';

-- name: name
INSERT INTO store.names
SELECT $subject, $key, $name WHERE NOT EXISTS (FROM store.names WHERE subject = $subject AND key = $key);

-- name: any_key_without_name
SELECT count(*) > 0 FROM store.spellings ANTI JOIN store.names USING (subject, key) WHERE subject <> 'status';

-- name: choose_names
INSERT INTO store.names
WITH used AS (
    SELECT kind, product, failure_mode, date_trunc('month', coalesce(report_date, day)) AS month, sum(quantity) AS uses
    FROM store.lines
    WHERE outcome = 'taken'
    GROUP BY ALL
),
candidates AS (
    SELECT 'product' AS subject, product AS spelling, (kind IN ('claims', 'retirements'))::INTEGER AS place, month, sum(uses) AS uses
    FROM used GROUP BY ALL
    UNION ALL SELECT 'failure_mode', failure_mode, 0, month, sum(uses) FROM used GROUP BY ALL
    UNION ALL SELECT 'product', product, CASE kind WHEN 'products' THEN -1 ELSE 2 END, NULL, 0 FROM store.entries
)
SELECT subject, key, first(spelling ORDER BY place, month, uses DESC, spelling)
FROM candidates
JOIN store.spellings USING (subject, spelling)
ANTI JOIN store.names USING (subject, key)
WHERE spelling <> ''
GROUP BY subject, key;
