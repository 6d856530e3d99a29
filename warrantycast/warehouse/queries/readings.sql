-- What each file's reading took for granted, held against the other files.

-- name: forget
DELETE FROM store.readings WHERE file_id = $file_id;

-- name: premises
SELECT DISTINCT topic, file_id, name, sheet, value
FROM store.readings JOIN store.files USING (file_id)
WHERE state = 'in inbox'
ORDER BY name, sheet, value;

-- name: months_sold
SELECT DISTINCT month_number(day), file_id = $file_id AND coalesce(sheet, '') = $sheet
FROM store.lines
WHERE kind = 'sales' AND quantity > 0;

-- name: claims_by_sale_month
-- Of the other tables. An untraced claim has no month of sale, and its own month is the latest it could be.
SELECT month_number(coalesce(sale_date, day)), sale_date IS NOT NULL, sum(quantity)::BIGINT
FROM store.lines
WHERE kind = 'claims' AND NOT (file_id = $file_id AND coalesce(sheet, '') = $sheet)
GROUP BY ALL;

-- name: last_month_of_claims
SELECT month_number(max(day)) FROM store.lines WHERE kind = 'claims' AND day <= current_date;

-- name: negative_tables
-- Those in which nearly all units, claims or costs are negative, and were not netted against others.
WITH signs AS (
    SELECT
        file_id, coalesce(sheet, '') AS sheet, figure,
        CASE figure WHEN 'cost' THEN cost ELSE quantity END AS amount,
        outcome IN ('taken', 'no original') AS stands
    FROM store.lines
    JOIN (VALUES ('sales', 'units'), ('claims', 'claims'), ('claims', 'cost')) AS figures (of_kind, figure) ON kind = of_kind
    WHERE file_id IN (SELECT file_id FROM store.lines WHERE quantity < 0 OR cost < 0) AND outcome <> 'ignored status'
),
negative AS (
    SELECT file_id, sheet, figure FROM signs
    WHERE amount <> 0
        AND (figure <> 'units' OR (SELECT sum(quantity) <= 0 FROM store.lines WHERE kind = 'sales' AND outcome = 'taken'))
    GROUP BY ALL
    HAVING count(*) FILTER (WHERE amount < 0 AND stands) >= greatest($fewest, 0.8 * count(*) FILTER (WHERE stands OR amount < 0))
)
SELECT name, sheet, kinds, list(figure ORDER BY figure) AS figures
FROM negative JOIN store.files USING (file_id)
WHERE state = 'in inbox'
GROUP BY ALL
ORDER BY name, sheet;
